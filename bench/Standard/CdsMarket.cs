using Credence.Market;

namespace Credence.Bench.Standard;

/// <summary>The market of both CDS ratios. Peers/cds.cpp builds the same one.</summary>
internal static class CdsMarket
{
    public const double Recovery = 0.4,
        Coupon = 0.01,
        Notional = 1e7;

    public static DateOnly Today { get; } = new(2024, 5, 21);

    public static DateOnly Maturity { get; } = new(2029, 6, 20);

    public static Tenor[] Tenors { get; } = Array.ConvertAll([6, 12, 24, 36, 48, 60, 84, 120], Tenor.FromMonths);

    public static (DateOnly Date, double Factor)[] Factors { get; } =
        Array.ConvertAll(
            [1, 2, 3, 6, 9, 12, 24, 36, 48, 60, 72, 84, 96, 108, 120, 144, 180, 240, 360],
            months => (Today.AddMonths(months), Math.Exp(-(0.03 + (0.00002 * months)) * Years(Today.AddMonths(months))))
        );

    public static (DateOnly Date, double Rate)[] Hazards { get; } =
    [.. Tenors.Select((tenor, i) => (CdsDates.Maturity(Today, tenor), 0.02 + (0.003 * i)))];

    public static DiscountCurve Discount { get; } =
        DiscountCurve.FromFactors(Factors.Select(node => Years(node.Date)), Factors.Select(node => node.Factor));

    public static double Years(DateOnly date) => CdsDates.YearsBetween(Today, date);
}
