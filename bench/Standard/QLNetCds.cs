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
        var discount = new InterpolatedDiscountCurve<LogLinear>(
            [today, .. CdsMarket.Factors.Select(node => ToDate(node.Date))], [1, .. CdsMarket.Factors.Select(node => node.Factor)], new Actual365Fixed(), new LogLinear());
        var credit = new InterpolatedHazardRateCurve<BackwardFlat>(
            [today, .. CdsMarket.Hazards.Select(node => ToDate(node.Date))],
            [CdsMarket.Hazards[0].Rate, .. CdsMarket.Hazards.Select(node => node.Rate)],
            new Actual365Fixed());
        var schedule = new Schedule(
            today, ToDate(CdsMarket.Maturity), new Period(Frequency.Quarterly), new WeekendsOnly(),
            BusinessDayConvention.Following, BusinessDayConvention.Unadjusted, DateGeneration.Rule.CDS, false);
        var cds = new CreditDefaultSwap(
            Protection.Side.Buyer, CdsMarket.Notional, CdsMarket.Coupon, schedule, BusinessDayConvention.Following, new Actual360(),
            true, true, today + 1, null, new Actual360(true), true);
        cds.setPricingEngine(new IsdaCdsEngine(new Handle<DefaultProbabilityTermStructure>(credit), CdsMarket.Recovery, new Handle<YieldTermStructure>(discount)));
        return () =>
        {
            cds.recalculate();
            return cds.NPV();
        };
    }

    private static Date ToDate(DateOnly day) => new(day.Day, day.Month, day.Year);
}
