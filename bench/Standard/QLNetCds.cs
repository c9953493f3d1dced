using QLNet;

namespace Credence.Bench.Standard;

/// <summary>The contract of <see cref="CdsPriceRatio"/> in QLNet's ISDA engine.</summary>
internal static class QLNetCds
{
    /// <summary>Each call values the contract afresh.</summary>
    public static Func<double> Pricer()
    {
        var today = ToDate(CdsMarket.Today);
        Settings.setEvaluationDate(today);
        var forwards = CdsMarket.Discount.Curve.Rates;
        var discount = new InterpolatedForwardCurve<BackwardFlat>(
            [today, .. CdsMarket.Factors.Select(node => ToDate(node.Date))],
            [forwards[0], .. forwards],
            new Actual365Fixed()
        );
        var credit = new InterpolatedHazardRateCurve<BackwardFlat>(
            [today, .. CdsMarket.Hazards.Select(node => ToDate(node.Date))],
            [CdsMarket.Hazards[0].Rate, .. CdsMarket.Hazards.Select(node => node.Rate)],
            new Actual365Fixed()
        );
        var schedule = new Schedule(
            today,
            ToDate(CdsMarket.Maturity),
            new Period(Frequency.Quarterly),
            new WeekendsOnly(),
            BusinessDayConvention.Following,
            BusinessDayConvention.Unadjusted,
            DateGeneration.Rule.CDS,
            false
        );
        var cds = new CreditDefaultSwap(
            Protection.Side.Buyer,
            CdsMarket.Notional,
            CdsMarket.Coupon,
            schedule,
            BusinessDayConvention.Following,
            new Actual360(),
            true,
            true,
            today + 1,
            null,
            new Actual360(true),
            true
        );
        cds.setPricingEngine(
            new IsdaCdsEngine(
                new Handle<DefaultProbabilityTermStructure>(credit),
                CdsMarket.Recovery,
                new Handle<YieldTermStructure>(discount)
            )
        );
        return () =>
        {
            cds.recalculate();
            return cds.NPV();
        };
    }

    private static Date ToDate(DateOnly day) => new(day.Day, day.Month, day.Year);
}
