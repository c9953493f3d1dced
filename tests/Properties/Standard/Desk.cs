using System.Globalization;
using Credence.Market;
using Credence.Models.Standard;

namespace Credence.Tests.Properties.Standard;

/// <summary>Short ways to write down a market, and random ones.</summary>
internal static class Desk
{
    public static DateOnly Today { get; } = new(2024, 5, 14);

    public static DateOnly Day(string text) => DateOnly.Parse(text, CultureInfo.InvariantCulture);

    public static Spread Bp(double level) => Spread.FromBasisPoints(level);

    public static DiscountCurve Flat(double percent) => DiscountCurve.Flat(Rate.FromPercent(percent));

    public static CdsQuote Par(string maturity, double bp) => CdsQuote.FromParSpread(CdsMaturity.Parse(maturity), Bp(bp));

    public static StandardCds Trade(DateOnly date, string maturity, ProtectionSide side = ProtectionSide.Buyer) =>
        new(date, CdsMaturity.Parse(maturity), Bp(100), 1e7, side);

    public static DateOnly Date(this Draw draw) => new DateOnly(2005, 1, 1).AddDays(draw.Whole(0, 9000));

    public static DiscountCurve Discount(this Draw draw)
    {
        double[] years = [.. Draw.Many(draw.Whole(1, 12), () => draw.Whole(30, 4000) / 365.0).Distinct().Order()];
        var integral = 0.0;
        return DiscountCurve.FromFactors(
            years,
            years.Select((time, i) => Math.Exp(-(integral += draw.Between(-0.02, 0.1) * (time - years.ElementAtOrDefault(i - 1)))))
        );
    }

    /// <summary>Quotes of every kind, made from hazard rates so that some curve meets them.</summary>
    public static CreditCurve Curve(this Draw draw)
    {
        var (today, discount, recovery, level) = (draw.Date(), draw.Discount(), draw.Between(0.1, 0.7), draw.Scale(0.003, 0.5));
        CdsMaturity[] ends = [.. new[] { "6M", "1Y", "3Y", "5Y", "7Y", "10Y" }.Select(CdsMaturity.Parse)];
        var hazards = SurvivalCurve.FromHazardRates(
            ends.Select(end => CdsDates.YearsBetween(today, end.Resolve(today))),
            ends.Select(_ => level * draw.Between(0.5, 1.5))
        );
        CdsQuote Quote(CdsMaturity end)
        {
            var value = new StandardCds(today, end, Bp(500), 1).ValueOn(new HazardCurveModel(hazards, recovery, discount));
            var quoted = QuotedSpread.FromUpfront(value.Upfront, Bp(500), value.Trade.Contract.Schedule, recovery, discount).OrThrow();
            CdsQuote[] kinds =
            [
                CdsQuote.FromParSpread(end, value.ParSpread),
                CdsQuote.FromPrice(end, value.Price, Bp(500)),
                CdsQuote.FromQuotedSpread(end, quoted, Bp(500)),
            ];
            return kinds[draw.Whole(0, 2)];
        }

        var curve = StandardModel.Bootstrap(today, ends.Select(Quote), discount, recovery);
        Assert.Equal(hazards.HazardRates, curve.Curve.HazardRates, (expected, actual) => Math.Abs(expected - actual) < 1e-9);
        return curve;
    }

    public static void AssertReprices(CreditCurve curve) =>
        Assert.All(
            curve.Nodes,
            node =>
            {
                var value = new StandardCds(curve.TradeDate, node.Quote.Maturity, node.Quote.Coupon, 1).ValueOn(curve);
                var level = node.Quote.Kind switch
                {
                    CdsQuoteKind.ParSpread => value.ParSpread.Value,
                    CdsQuoteKind.Upfront => value.Upfront,
                    _ => QuotedSpread
                        .FromUpfront(value.Upfront, node.Quote.Coupon, value.Trade.Contract.Schedule, curve.Recovery, curve.Discount)
                        .OrThrow()
                        .Value,
                };
                Assert.Equal(node.Quote.Level, level, 1e-11);
            }
        );
}
