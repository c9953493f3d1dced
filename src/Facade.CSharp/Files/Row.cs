using System.Runtime.CompilerServices;

namespace Credence.Files;

/// <summary>
/// A data row of a <see cref="Table"/>. Each reading throws an <see cref="InputException"/> that names file, line, column and value.
/// The <c>Optional</c> forms give null for an absent column, an empty cell or a mark such as <c>#N/A</c>.
/// </summary>
internal sealed class Row(Table table, GridRow cells)
{
    /// <summary>The line or worksheet row, from 1.</summary>
    public int Line => cells.Line;

    internal GridRow Cells => cells;

    /// <summary>Whether the cell holds a value.</summary>
    public bool Has(Column column) => Position(column) is >= 0 and var position && !cells.IsMissing(position);

    /// <summary>The trimmed text. <c>NA</c> counts as text here, since it may be a ticker.</summary>
    public string Text(Column column) => OptionalText(column) ?? throw Missing(column);

    /// <summary>The same row with other text in one cell, for reading a part of that cell.</summary>
    public Row With(Column column, string text) =>
        new(table, cells with { Cells = [.. cells.Cells.Select((cell, i) => i == Position(column) ? text : cell)] });

    /// <summary>Whether the cell holds just a word, in any letter case.</summary>
    public bool Says(Column column, string word) => word.Equals(cells.Text(Position(column)), StringComparison.OrdinalIgnoreCase);

    /// <summary>A member of an enum, whatever its case, blanks and hyphens.</summary>
    public T Choice<T>(Column column)
        where T : struct, Enum => Choice(column, Words.Choices<T>());

    /// <summary>One of some named values, whatever its case, blanks and hyphens. Several names may share a value.</summary>
    public T Choice<T>(Column column, params (string Name, T Value)[] choices) =>
        Words.Find(Text(column), choices) is >= 0 and var found
            ? choices[found].Value
            : throw Error(Words.NoneOf(Text(column), choices), column);

    /// <summary>The text under the caller's own parser, whose FormatException or ArgumentException is placed at this cell.</summary>
    public T Parse<T>(Column column, Func<string, T> parse) => Build(() => parse(Text(column)), column);

    public int Integer(Column column) =>
        Number(column) is var value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue
            ? (int)value
            : throw Bad(column, "is not a whole number.");

    /// <summary>
    /// A finite number with no unit, as written. For money use <see cref="Amount"/>, for rates <see cref="Quantity(Column)"/>.
    /// </summary>
    public double Number(Column column) =>
        Read(column) is (var value, NumberUnit.Unstated, 1) ? value : throw Bad(column, "must be a plain number, with no unit.");

    /// <summary>Money: <c>10m</c> in the cell, or 10 under <c>Notional (mm)</c>, is ten million.</summary>
    public double Amount(Column column)
    {
        var (value, unit, multiple) = Read(column);
        if (cells[Position(column)] is string text && text.AsSpan().IndexOfAny("$€£¥") is >= 0 and var sign)
        {
            table.NoteCurrencySign(text[sign], this, column);
        }

        var amount = value * (multiple != 1 ? multiple : table.MultipleOf(TitleOf(column)));
        return unit == NumberUnit.Unstated && double.IsFinite(amount) ? amount : throw Bad(column, "is not an amount of money.");
    }

    /// <summary>
    /// A spread, rate or other quote as a decimal. The unit is the cell's, else the header's, else <c>--unit</c>; with none it is refused.
    /// </summary>
    public double Quantity(Column column) => Quantity(column, table.Options.Unit);

    /// <summary>
    /// The same where the layout fixes what a bare number means, as a <c>quote_type</c> column does.
    /// <paramref name="bare"/> takes the place of <c>--unit</c>.
    /// </summary>
    public double Quantity(Column column, NumberUnit bare)
    {
        var (value, unit, multiple) = Read(column);
        var titled = TitleOf(column).Unit;
        unit =
            unit != NumberUnit.Unstated ? unit
            : titled != NumberUnit.Unstated ? titled
            : bare;
        return multiple != 1 ? throw Bad(column, "is an amount, where a rate or share is needed.")
            : unit != NumberUnit.Unstated || value == 0 ? Units.ToDecimal(value, unit)
            : throw Bad(column, "has no unit. Add (bp), (%) or (decimal) to the header, or pass --unit bp, percent or decimal.");
    }

    /// <summary>A recovery, probability or share in [0, 1]. A bare number is a decimal, whatever <c>--unit</c> says.</summary>
    public double Fraction(Column column) =>
        Quantity(column, NumberUnit.Decimals) is >= 0 and <= 1 and var value
            ? value
            : throw Bad(column, "is not between 0 and 100%. If it is a percentage, add (%) to the header.");

    public DateOnly Date(Column column)
    {
        var position = Present(column);
        if (cells[position] is DateOnly date)
        {
            return date;
        }

        var text = DateText.Parse(cells.Text(position));
        return !text.IsDate
                ? Serial(position) ?? throw Bad(column, DateText.Excess(cells.Text(position)) ?? "is not a date; write it like 2024-05-14.")
            : text.DayFirst == text.MonthFirst ? text.DayFirst!.Value
            : (Order(column, text) == DateOrder.DayFirst ? text.DayFirst : text.MonthFirst)
                ?? throw Bad(column, "is not a date in the order of --date-order.");
    }

    /// <summary>Whether the cell is spelt as a date, for a column that takes either a date or a tenor.</summary>
    public bool IsDate(Column column) => IsDateAt(Position(column));

    /// <summary>The same for a column that is not yet claimed.</summary>
    public bool IsDateAt(int position) => DateText.Parse(cells.Text(position)).IsDate || Serial(position) is not null;

    public string? OptionalText(Column column) => Position(column) is >= 0 and var position ? TextAt(position, column) : null;

    public T? OptionalChoice<T>(Column column)
        where T : struct, Enum => Has(column) ? Choice<T>(column) : null;

    public int? OptionalInteger(Column column) => Has(column) ? Integer(column) : null;

    public double? OptionalNumber(Column column) => Has(column) ? Number(column) : null;

    public double? OptionalAmount(Column column) => Has(column) ? Amount(column) : null;

    public double? OptionalQuantity(Column column) => Has(column) ? Quantity(column) : null;

    public double? OptionalFraction(Column column) => Has(column) ? Fraction(column) : null;

    /// <summary>Makes a value from this row, placing a constructor's ArgumentException at this line.</summary>
    public T Build<T>(Func<T> make, Column? column = null)
    {
        try
        {
            return make();
        }
        catch (Exception e) when (e is ArgumentException or FormatException)
        {
            throw Error(e is ArgumentException argument ? Words.Cause(argument) : e.Message, column);
        }
    }

    /// <summary>A fault of this row, or of one of its cells, for the caller to throw.</summary>
    public InputException Error(string cause, Column? column = null) =>
        new(
            table.Path,
            cause,
            Line,
            column is null ? ""
                : table.Has(column) ? TitleOf(column).Written
                : column.Names[0]
        );

    /// <summary>A fault that starts with the cell's text: <c>row.Bad(spread, "must not be negative.")</c>.</summary>
    public InputException Bad(Column column, string complaint) => Error($"{Words.Quote(cells.Text(Position(column)))} {complaint}", column);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Position(Column column)
    {
        table.Account();
        var position = table.Position(column);
        return table.IsSheet && cells[position] is FormulaCell formula ? throw Unstored(formula, position) : position;
    }

    private InputException Unstored(FormulaCell formula, int position) =>
        new(
            table.Path,
            $"the formula {Words.Quote($"{formula}")} has no stored value. Open the workbook in a spreadsheet and save it again.",
            Line,
            table.Titles[position].Written
        );

    private string? TextAt(int position, Column column)
    {
        var text = cells.Text(position);
        if (cells.IsError(position))
        {
            table.Checks.WarnOfRow(
                "errors",
                cells,
                $"{Words.Quote(TitleOf(column).Written)} holds the error {Words.Quote(text)}, not a value."
            );
        }

        return text.Length > 0 && (!cells.IsMissing(position) || text == "NA") ? text : null;
    }

    private Title TitleOf(Column column) => table.Titles[Position(column)];

    private int Present(Column column) => Position(column) is var position && !cells.IsMissing(position) ? position : throw Missing(column);

    private InputException Missing(Column column) =>
        !table.Has(column) ? Error("this row needs that column, but the header lacks it.", column)
        : cells[Position(column)] is "" ? Error("the cell is empty, but a value is needed.", column)
        : Bad(column, "marks a missing value, but one is needed.");

    private DateOnly? Serial(int position) =>
        NumberText.Split(cells.Text(position)) is { Unit: NumberUnit.Unstated, Multiple: 1 } number
        && number.Digits.AsSpan().IndexOfAnyExceptInRange('0', '9') is -1 or 5
            ? DateText.FromSerial((number.Value(number.Evidence) ?? 0) + (cells[position] is string ? 0 : table.SerialOffset))
            : null;

    private DateOrder Order(Column column, DateText text)
    {
        var position = Position(column);
        return table.Options.DateOrder != DateOrder.Detect
            ? table.Options.DateOrder
            : table.Survey.Order(position) switch
            {
                null => throw Bad(
                    column,
                    "is among dates of which some put the day first and some the month. Correct them, or pass --date-order."
                ),
                DateOrder.Detect when cells.Text(position).AsSpan().Count('.') == 2 => DateOrder.DayFirst,
                DateOrder.Detect => throw Bad(column, $"could be {text.DayFirst:O} or {text.MonthFirst:O}. Pass --date-order dmy or mdy."),
                var proved => proved.Value,
            };
    }

    private (double Value, NumberUnit Unit, double Multiple) Read(Column column) =>
        cells[Present(column)] switch
        {
            double value when double.IsFinite(value) => (value, NumberUnit.Unstated, 1),
            NumberCell number => (number.Under(TitleOf(column).Multiple), number.Unit, number.Multiple),
            string text when NumberText.Split(text) is { } number => (Value(column, number), number.Unit, number.Multiple),
            _ => throw Bad(column, cells.IsError(Position(column)) ? "is a spreadsheet's error, not a number." : "is not a number."),
        };

    private double Value(Column column, NumberText number)
    {
        if (table.Options.DecimalMark is not DecimalMark.Detect and var given)
        {
            return number.Value(given) ?? throw Bad(column, $"is not a number under --decimal {Words.Kebab(given.ToString())}.");
        }

        var point = number.Value(DecimalMark.Point);

        // Under a decimal comma, a point can only stand before the last three digits, or before a comma.
        var comma = number.Digits is [.., '.', _, _, _] || number.Digits.Contains(',') ? number.Value(DecimalMark.Comma) : null;
        if (point is null || comma is null)
        {
            return point ?? comma ?? throw Bad(column, "is not a finite number.");
        }

        return table.Survey.Mark(Position(column)) switch
        {
            DecimalMark.Point => point.Value,
            DecimalMark.Comma => comma.Value,
            DecimalMark.Detect when table.Delimiter == "," && number.Digits.Contains('.') => point.Value,
            _ => throw Bad(column, FormattableString.Invariant($"could be {point} or {comma}. Pass --decimal point or comma.")),
        };
    }
}
