using Credence.Claims;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Models;

/// <summary>
/// How a unit of notional, be it one name or a layer of a pool, is expected to wear away. This is all that a model must say for
/// claims to be priced on it. Derive from it, or use <see cref="FromFunction"/>.
/// </summary>
public abstract class SurvivalLaw
{
    /// <summary>
    /// The times at which the two curves have a kink. Integration starts afresh at each; between them they must be smooth.
    /// </summary>
    public virtual IReadOnlyList<double> Kinks => [];

    /// <summary>How finely to integrate.</summary>
    internal virtual Resolution Resolution => Resolution.Fine;

    /// <summary>The law of a name with a stepped hazard rate and a fixed recovery rate. Claims on it are integrated exactly.</summary>
    public static SurvivalLaw FromCurve(SurvivalCurve curve, double recovery) =>
        new SteppedHazardLaw(Check.NotNull(curve), Check.Fraction(recovery));

    /// <summary>The law of a name with a fixed recovery rate and any survival probability, as a function of years from today.</summary>
    public static SurvivalLaw FromFunction(Func<double, double> survival, double recovery, IEnumerable<double>? kinks = null) =>
        new FunctionLaw(Check.NotNull(survival), Check.Fraction(recovery), Check.Each(kinks ?? [], Check.NonNegative, nameof(kinks)));

    /// <summary>The expected share of the notional that is outstanding at a time: for one name, the probability that it is alive.</summary>
    public abstract double Survival(double years);

    /// <summary>The expected share of the notional that has been lost, net of recoveries, by a time.</summary>
    public abstract double ExpectedLoss(double years);

    /// <summary>Today's value of each leg. A law with an exact or faster route overrides this.</summary>
    internal virtual double[] Values(IReadOnlyList<ValueList<Payment>> legs, DiscountCurve discount)
    {
        var grid = new LegGrid(legs, discount, Kinks, Resolution);
        double[] survival = new double[grid.Times.Length],
            loss = new double[grid.Times.Length];
        Sample(grid.Times, survival, loss);
        return [.. grid.Legs.Select(leg => leg.Cash + Vectors.Dot(leg.OnSurvival, survival) + Vectors.Dot(leg.OnLoss, loss))];
    }

    /// <summary>The legs of a swap. A law that can price a schedule without expanding it into payments overrides this.</summary>
    internal virtual Legs SwapLegs(Schedule schedule, DiscountCurve discount)
    {
        var values = Values([SwapPayments.Protection(schedule), SwapPayments.Annuity(schedule)], discount);
        return new(values[0], values[1], discount.Factor(schedule.SettlementYears));
    }

    /// <summary>Both curves at rising times. A law that gets them more cheaply together overrides this.</summary>
    internal virtual void Sample(ReadOnlySpan<double> times, Span<double> survival, Span<double> loss)
    {
        for (var i = 0; i < times.Length; i++)
        {
            survival[i] = Check.Finite(Survival(times[i]), "the law's survival");
            loss[i] = Check.Finite(ExpectedLoss(times[i]), "the law's expected loss");
        }
    }

    private sealed class FunctionLaw(Func<double, double> probability, double recovery, ValueList<double> kinks) : SurvivalLaw
    {
        public override IReadOnlyList<double> Kinks => kinks;

        public override double Survival(double years)
        {
            var value = probability(Check.NonNegative(years));
            return value is > -1e-9 and < 1 + 1e-9
                ? Math.Clamp(value, 0, 1)
                : throw Check.Invalid("survival", $"survival must be a probability, but is {value} at {years} years.");
        }

        public override double ExpectedLoss(double years) => (1 - recovery) * (1 - Survival(years));

        internal override void Sample(ReadOnlySpan<double> times, Span<double> survival, Span<double> loss)
        {
            for (var i = 0; i < times.Length; i++)
            {
                survival[i] = Survival(times[i]);
                loss[i] = (1 - recovery) * (1 - survival[i]);
            }
        }
    }
}
