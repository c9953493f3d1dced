using Credence.Files;
using Credence.Market;
using Credence.Models.Standard;

namespace Credence;

/// <summary>The columns that files of CDS quotes and of CDS trades share.</summary>
internal sealed class QuoteColumns
{
    public Column Name { get; } = Column.Optional("name", "ticker", "company", "entity", "reference entity", "issuer");

    public Column Date { get; } = Column.Optional("trade date", "valuation date", "date", "as of", "as of date", "timestamp");

    public Column Maturity { get; } = Column.Optional("maturity", "maturity date", "tenor", "term", "years");

    public Column Coupon { get; } = Column.Optional("coupon", "fixed coupon", "running coupon", "fixed rate");

    public Column Recovery { get; } = Column.Optional("recovery", "recovery rate");

    private Column Quoted { get; } = Column.Optional("quoted spread", "conventional spread", "flat spread");

    private Column Par { get; } = Column.Optional("par spread");

    private Column Bare { get; } = Column.Optional("spread", "cds spread", "mid spread");

    private Column Points { get; } = Column.Optional("points upfront", "upfront points", "points");

    private Column Upfront { get; } = Column.Optional("upfront");

    private Column Price { get; } = Column.Optional("price", "clean price");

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
    public static CdsQuote SpreadQuote(CdsMaturity maturity, Spread spread, Spread? coupon) =>
        coupon is { } running ? CdsQuote.FromQuotedSpread(maturity, spread, running) : CdsQuote.FromParSpread(maturity, spread);

    /// <summary>A date, a tenor, or a number of years.</summary>
    public CdsMaturity MaturityOf(Row row, RollRule rule)
    {
        if (row.IsDate(Maturity))
        {
            return row.Build(() => CdsMaturity.FromDate(row.Date(Maturity)), Maturity);
        }

        var text = row.Text(Maturity);
        var tenor = Tenor.TryParse(text) ?? Tenor.TryParse(text.Replace(',', '.') + "Y");
        return CdsMaturity.FromTenor(tenor ?? throw row.Bad(Maturity, "is not a date such as 2029-06-20 or a tenor such as 5Y."), rule);
    }

    public Spread CouponOf(Row row) => SpreadAt(row, Coupon, most: 1);

    public double RecoveryOf(Row row) =>
        row.Fraction(Recovery) is < 1 and var recovery ? recovery : throw row.Bad(Recovery, "must be below 100%.");

    /// <summary>The row's quote; null if it has none.</summary>
    public CdsQuote? QuoteOf(Row row, CdsMaturity maturity, Spread? coupon) =>
        Array.Find(Levels, row.Has) switch
        {
            null => null,
            var level when level == Par || level == Bare => SpreadQuote(maturity, SpreadAt(row, level), level == Par ? null : coupon),
            var level when level == Quoted => SpreadQuote(maturity, SpreadAt(row, level), coupon ?? CouponOf(row)),
            var level when level == Price => row.Build(
                () => CdsQuote.FromPrice(maturity, row.Number(level), coupon ?? CouponOf(row)),
                level
            ),
            var level => (level == Points ? row.Quantity(level, NumberUnit.Percent) : row.Quantity(level)) is > -10 and < 10 and var upfront
                ? CdsQuote.FromUpfront(maturity, upfront, coupon ?? CouponOf(row))
                : throw row.Bad(level, "is too large for an upfront, which is a share of the notional. Check its unit."),
        };
}
