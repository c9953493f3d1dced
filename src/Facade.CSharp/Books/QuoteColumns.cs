using Credence.Files;
using Credence.Market;

namespace Credence;

/// <summary>The columns that files of CDS quotes and books share.</summary>
internal sealed class QuoteColumns
{
    public Column Name { get; } =
        Column
            .Optional("name", "ticker", "company", "entity", "reference entity", "issuer")
            .Holding(Content.Text, "obligor", "underlying", "reference", "credit")
            .OnRequest();

    public Column Date { get; } =
        Column
            .Optional("trade date", "valuation date", "date", "as of", "as of date", "timestamp")
            .Holding(Content.Dates, "dt", "day", "cob", "traded")
            .OnRequest();

    public Column Maturity { get; } =
        Column
            .Optional("maturity", "maturity date", "tenor", "term", "years")
            .Holding(Content.Terms, "end date", "termination", "expiration")
            .OnRequest();

    public Column Coupon { get; } =
        Column
            .Optional("coupon", "fixed coupon", "running coupon", "fixed rate", "running")
            .Holding(Content.Coupons, "premium", "deal spread", "strike")
            .OnRequest();

    public Column Recovery { get; } =
        Column.Optional("recovery", "recovery rate").Holding(Content.Fractions(0.05, 0.8), "rr", "lgd", "severity").OnRequest();

    private Column Quoted { get; } = Level("quoted spread", "conventional spread", "flat spread");

    private Column Par { get; } = Level("par spread");

    private Column Bare { get; } = Level("spread", "cds spread", "mid spread");

    private Column Points { get; } = Level("points upfront", "upfront points", "points");

    private Column Upfront { get; } = Level("upfront");

    private Column Price { get; } = Level("price", "clean price");

    /// <summary>The ways to quote. Where a row has several, the first counts.</summary>
    public Column[] Levels => field ??= [Quoted, Par, Bare, Points, Upfront, Price];

    public Column[] All => [Name, Date, Maturity, Coupon, Recovery, .. Levels];

    /// <summary>A spread that has evidently lost its unit is refused.</summary>
    public static Spread SpreadAt(Row row, Column column, double most = 50) =>
        row.Quantity(column) switch
        {
            < 0 => throw row.Bad(column, "must not be negative."),
            var value when value > most => throw row.Bad(
                column,
                FormattableString.Invariant($"would be {value * 1e4:N0} bp. Check its unit.")
            ),
            var value => Spread.FromDecimal(value),
        };

    /// <summary>A spread is a quoted spread if it comes with a coupon, and otherwise a par spread.</summary>
    public static Quote SpreadQuote(Spread spread, Spread? coupon) =>
        coupon is { } running ? Quote.QuotedSpread(spread, running) : Quote.ParSpread(spread);

    /// <summary>A date or a tenor; in a column of maturities, also a bare number of years.</summary>
    public static CdsMaturity DateOrTenor(Row row, Column column, RollRule rule, bool takesYears = false)
    {
        if (row.IsDate(column))
        {
            return row.Build(() => CdsMaturity.FromDate(row.Date(column)), column);
        }

        var text = row.Text(column).Replace(',', '.');
        var tenor = Tenor.TryParse(text) ?? (takesYears ? Tenor.TryParse(text + "Y") : null);
        return tenor is { } length
            ? CdsMaturity.FromTenor(length, rule)
            : throw row.Bad(
                column,
                Tenor.Excess(text)
                    ?? DateText.Excess(text)
                    ?? (takesYears && text.Length < 4 ? Tenor.Excess(text + "Y") : null)
                    ?? "is not a date such as 2029-06-20 or a tenor such as 5Y."
            );
    }

    public CdsMaturity MaturityOf(Row row, RollRule rule) => DateOrTenor(row, Maturity, rule, takesYears: true);

    public Spread CouponOf(Row row) => SpreadAt(row, Coupon, most: 1);

    public double RecoveryOf(Row row) =>
        row.Fraction(Recovery) is < 1 and var recovery ? recovery : throw row.Bad(Recovery, "must be below 100%.");

    /// <summary>The row's price, with no contract; null if it has none.</summary>
    public Quote? QuoteOf(Row row, Spread? coupon) =>
        FirstFilled(row) switch
        {
            null => null,
            var level when level == Par => Quote.ParSpread(SpreadAt(row, level)),
            var level when level == Bare => SpreadQuote(SpreadAt(row, level), coupon),
            var level when level == Quoted => Quote.QuotedSpread(SpreadAt(row, level), coupon ?? CouponOf(row)),
            var level => Quote.Upfront(UpfrontAt(row, level), coupon ?? CouponOf(row)),
        };

    private static Column Level(string name, params string[] aliases) =>
        Column.Optional(name, aliases).Holding(Content.Numbers).OnRequest();

    private Column? FirstFilled(Row row)
    {
        foreach (var level in Levels)
        {
            if (row.Has(level))
            {
                return level;
            }
        }

        return null;
    }

    private double UpfrontAt(Row row, Column level)
    {
        if (level == Price)
        {
            return row.Number(level) > 0 ? 1 - (row.Number(level) / 100) : throw row.Bad(level, "must be a positive price per 100.");
        }

        var upfront = level == Points ? row.Quantity(level, NumberUnit.Percent) : row.Quantity(level);
        return Math.Abs(upfront) < 10
            ? upfront
            : throw row.Bad(level, "is too large for an upfront, which is a share of the notional. Check its unit.");
    }
}
