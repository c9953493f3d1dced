using System.Text.RegularExpressions;
using Credence.Files;
using Credence.Market;
using Credence.Models.Standard;

namespace Credence;

/// <summary>How to turn a file of quotes into curves.</summary>
/// <param name="Options">How to read the table.</param>
/// <param name="Recovery">Takes the place of the file's recoveries.</param>
/// <param name="Roll">For tenors.</param>
/// <param name="Calendar">Null for weekends only.</param>
/// <param name="Warn">Is told of what is skipped or overridden.</param>
internal sealed record CurveSettings(
    ReadOptions? Options,
    double? Recovery = null,
    RollRule Roll = RollRule.ByTradeDate,
    BusinessCalendar? Calendar = null,
    Action<string>? Warn = null
);

/// <summary>One name's quotes on one day, each with its line. <see cref="Gaps"/> has a message for each that is missing.</summary>
internal sealed record NameQuotes(int Line, DateOnly? Day, string Name, double Recovery)
{
    public List<(CdsQuote Quote, int Line)> Quotes { get; } = [];

    public List<string> Gaps { get; } = [];
}

/// <summary>Reads CDS quotes: a row for each maturity, or a row for each name with a column for each tenor.</summary>
internal sealed partial class CurveFile
{
    private readonly QuoteColumns columns = new();
    private readonly Table table;
    private readonly CurveSettings settings;

    public CurveFile(string path, CurveSettings settings)
    {
        this.settings = settings;
        table = Table.Open(path, settings.Options, [.. columns.All, Column.Optional("5Y", "1Y", "3Y", "10Y")]);
        if (settings.Recovery is not null && table.Has(columns.Recovery))
        {
            settings.Warn?.Invoke(
                FormattableString.Invariant($"The recoveries in {path} are replaced by {settings.Recovery * 100:0.##}%.")
            );
        }
    }

    public List<NameQuotes> Read() => table.Has(columns.Maturity) && columns.Levels.Any(table.Has) ? ReadLong() : ReadWide();

    [GeneratedRegex(@"(?<![\d.])\d+(\.\d+)? ?(y|(months?|mo|m)(?![a-z]))", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TenorInTitle();

    [GeneratedRegex("upfront|price|points(?<!basis points)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NoSpread();

    private List<NameQuotes> ReadLong()
    {
        Dictionary<(DateOnly?, string), NameQuotes> names = [];
        foreach (var row in table.Rows)
        {
            var head = Head(row, row.Has(columns.Recovery) ? null : names);
            var name = names.TryAdd((head.Day, head.Name), head) ? head : names[(head.Day, head.Name)];
            if (head.Recovery != name.Recovery)
            {
                throw row.Bad(columns.Recovery, $"differs from the recovery on line {name.Line}. A curve has only one.");
            }

            var maturity = columns.MaturityOf(row, settings.Roll);
            Add(name, row, maturity, columns.QuoteOf(row, maturity, Coupon(row)));
        }

        return [.. names.Values];
    }

    private List<NameQuotes> ReadWide()
    {
        var tenors = table
            .Titles.Index()
            .Select(title => (title.Index, Tenor: Tenor.TryParse(TenorInTitle().Match(title.Item.Text).Value)))
            .Where(title => title.Tenor is not null)
            .Select(title => (Column: table.At(title.Index), Maturity: CdsMaturity.FromTenor(title.Tenor!.Value, settings.Roll)))
            .ToList();
        if (tenors.Count == 0)
        {
            throw table.Error(
                "quotes need a column 'tenor' or 'maturity' with one of 'spread', 'quoted spread', 'upfront' and 'price', or a column for each tenor, "
                    + $"such as '5Y'. The header has {Words.List(table.Titles.Select(title => title.Text))}."
            );
        }

        if (tenors.Find(tenor => NoSpread().IsMatch(tenor.Column.Names[0])).Column is { } other)
        {
            throw table.Error(
                $"{Words.Quote(other.Names[0])} is not a spread. Upfronts and prices need a row for each maturity, with a coupon."
            );
        }

        List<NameQuotes> names = [];
        foreach (var row in table.Rows)
        {
            names.Add(Head(row, null));
            foreach (var (column, maturity) in tenors)
            {
                var quote = row.Has(column) ? QuoteColumns.SpreadQuote(maturity, QuoteColumns.SpreadAt(row, column), Coupon(row)) : null;
                Add(names[^1], row, maturity, quote);
            }
        }

        return names;
    }

    // A name's later rows may leave its recovery out, so an earlier row stands in for them.
    private NameQuotes Head(Row row, Dictionary<(DateOnly?, string), NameQuotes>? earlier)
    {
        var (day, name) = (
            table.Has(columns.Date) ? row.Date(columns.Date) : (DateOnly?)null,
            table.Has(columns.Name) ? row.Text(columns.Name) : ""
        );
        return earlier?.GetValueOrDefault((day, name))
            ?? new(
                row.Line,
                day,
                name,
                settings.Recovery ?? (table.Has(columns.Recovery) ? columns.RecoveryOf(row) : StandardModel.SeniorRecovery)
            );
    }

    private Spread? Coupon(Row row) => row.Has(columns.Coupon) ? columns.CouponOf(row) : null;

    private static void Add(NameQuotes name, Row row, CdsMaturity maturity, CdsQuote? quote)
    {
        if (quote is null)
        {
            var whose = name.Name.Length > 0 ? $" of {Words.Quote(name.Name)}" : "";
            name.Gaps.Add(row.Error($"the {maturity} quote{whose} is missing, and is skipped.").Message);
        }
        else
        {
            name.Quotes.Add((quote, row.Line));
        }
    }
}
