using System.Globalization;
using System.Runtime.CompilerServices;

namespace Credence.Files;

/// <summary>One way to see a file as rows of cells: a worksheet, or text split at one delimiter. Empty rows are left out.</summary>
/// <param name="Rows">Reads the file afresh on each enumeration.</param>
/// <param name="Delimiter">Empty for a worksheet.</param>
/// <param name="Sheet">Empty for text.</param>
internal sealed record Grid(IEnumerable<GridRow> Rows, string Delimiter = "", string Sheet = "")
{
    public IReadOnlyList<MergedCells> Merges { get; init; } = [];

    public IReadOnlyList<int> HiddenColumns { get; init; } = [];

    public bool CountsFrom1904 { get; init; }

    /// <summary>
    /// The rows below a line. Merged cells there all hold what they show together, but text is not spread sideways, as it is a heading.
    /// </summary>
    public IEnumerable<GridRow> Below(int line) => Merges.Count == 0 ? Rows.Where(row => row.Line > line) : Unmerged(line);

    private IEnumerable<GridRow> Unmerged(int line)
    {
        var starting = Merges.Where(merge => merge.FirstLine > line).ToLookup(merge => merge.FirstLine);
        Dictionary<int, (int LastLine, object Cell)> open = [];
        foreach (var row in Rows.Where(row => row.Line > line))
        {
            foreach (var merge in starting[row.Line].Where(merge => row[merge.FirstColumn] is not ""))
            {
                var last = row[merge.FirstColumn] is string ? merge.FirstColumn : Math.Min(merge.LastColumn, row.Cells.Length - 1);
                for (var column = merge.FirstColumn; column <= last; column++)
                {
                    open[column] = (merge.LastLine, row[merge.FirstColumn]);
                }
            }

            int[] shared = open.Count == 0 ? [] : [.. open.Keys.Where(column => open[column].LastLine >= row.Line && row[column] is "")];
            Array.ForEach(shared, column => row.Cells[column] = open[column].Cell);
            yield return row with
            {
                Shared = shared,
            };
        }
    }
}

/// <summary>A row whose cells are trimmed strings or, from a worksheet, doubles, dates and the records of Cells.cs.</summary>
internal sealed record GridRow(int Line, object[] Cells)
{
    public bool IsHidden { get; init; }

    /// <summary>Whether it is text with a quote, so that a cell may span lines.</summary>
    public bool IsQuoted { get; init; }

    /// <summary>About how much of the file has been read by the end of this row, from 0 to 1.</summary>
    public float Progress { get; init; }

    /// <summary>The columns whose cells are merged with one above or to the left.</summary>
    public int[] Shared { get; init; } = [];

    /// <summary>The columns of an xls file that hold empty text, as programs store for a formula that they cannot work out.</summary>
    public int[] EmptyFormulas { get; init; } = [];

    public object this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => index >= 0 && index < Cells.Length ? Cells[index] : "";
    }

    public int Filled => Cells.Count(cell => cell is not "");

    public IEnumerable<string> Texts => Cells.Select(Show);

    public string Text(int index) => this[index] as string ?? Show(this[index]);

    /// <summary>
    /// The cell's number with any multiple, but not scaled by its unit. It serves checks and never a result, so where the decimal mark is
    /// in doubt it takes the one given.
    /// </summary>
    public double? Glance(int index, DecimalMark mark = DecimalMark.Point) =>
        this[index] switch
        {
            double value => value,
            NumberCell number => number.Value * (number.IsPercentage ? 100 : number.Multiple),
            string text when NumberText.Split(text) is { } number => number.Multiple
                * (number.Value(mark) ?? number.Value(number.Evidence)),
            _ => null,
        };

    /// <summary>Whether the cell is empty or holds one of the usual marks for a missing value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsMissing(int index) =>
        this[index] is string text
        && (text.Length == 0 || (!char.IsAsciiDigit(text[0]) && !char.IsAsciiDigit(text[^1]) && IsMissingMark(text)));

    /// <summary>Whether the cell shows a spreadsheet's error, such as <c>#REF!</c>. <c>#N/A</c> is not one, but a missing value.</summary>
    public bool IsError(int index) =>
        this[index] is string and ['#', >= 'A' and <= 'Z', .., '!' or '?'] and string text && !text.Contains(' ');

    private static bool IsMissingMark(string text) =>
        text.StartsWith("#N/A", StringComparison.OrdinalIgnoreCase)
        || (text.Length <= "NULL".Length ? text.ToUpperInvariant() : "")
            is "NA"
                or "N/A"
                or "N.A."
                or "#NA"
                or "#N/D"
                or "#NV"
                or "#N/B"
                or "#Н/Д"
                or "NAN"
                or "NULL"
                or "-"
                or "--"
                or "–"
                or "—"
                or ".";

    private static string Show(object cell) =>
        cell switch
        {
            DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
        };
}
