using Credence.Claims;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Models;

/// <summary>A stepped hazard rate against stepped forward rates, for which every payment has a closed form piece by piece.</summary>
internal sealed class SteppedHazardLaw(SurvivalCurve curve, double recovery) : SurvivalLaw
{
    public override IReadOnlyList<double> Kinks => curve.Breaks;

    public override double Survival(double years) => curve.Survival(years);

    public override double ExpectedLoss(double years) =>
        (1 - recovery) * -Elementary.ExpM1(-curve.Curve.Integral(Check.NonNegative(years)));

    internal override double[] Values(IReadOnlyList<ValueList<Payment>> legs, DiscountCurve discount) =>
        [.. legs.Select(leg => leg.Sum(payment => Value(payment, discount.Curve)))];

    internal override Legs SwapLegs(Schedule schedule, DiscountCurve discount)
    {
        var walk = new LegWalk(schedule, discount);
        for (var piece = 0; piece < curve.Curve.Rates.Count; piece++)
        {
            walk.Advance(curve.Curve.Rates[piece], curve.Curve.EndOf(piece));
        }

        return walk.ToLegs(recovery);
    }

    private double Value(Payment payment, LogLinearCurve rates) =>
        payment.Kind switch
        {
            PaymentKind.Cash => payment.Amount * Math.Exp(-rates.Integral(payment.End)),
            PaymentKind.IfAlive => payment.Amount * Math.Exp(-rates.Integral(payment.End) - curve.Curve.Integral(payment.Start)),
            PaymentKind.AtDefault => AtDefault(payment, rates),
            _ => (1 - recovery) * AtDefault(payment, rates),
        };

    private double AtDefault(Payment payment, LogLinearCurve rates)
    {
        var (hazards, value) = (curve.Curve, 0.0);
        for (var time = payment.Start; time < payment.End;)
        {
            int h = hazards.PieceAfter(time),
                r = rates.PieceAfter(time);
            var end = Math.Min(payment.End, Math.Min(hazards.EndOf(h), rates.EndOf(r)));
            var (length, decay) = (end - time, (hazards.Rates[h] + rates.Rates[r]) * (end - time));
            var weight = hazards.Rates[h] * length * Math.Exp(-hazards.Integral(time, h) - rates.Integral(time, r));
            value +=
                weight * ((payment.AmountAt(time) * Elementary.MeanDecay(decay)) + (payment.Growth * length * Decay.Of(decay).FirstMoment));
            time = end;
        }

        return value;
    }
}
