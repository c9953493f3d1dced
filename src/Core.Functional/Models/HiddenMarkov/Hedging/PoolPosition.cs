using Credence.Claims;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>Protection bought on some notional of an underlying of the pool, against a running premium in the same units.</summary>
internal sealed record HeldSwap(Underlying Underlying, Schedule Schedule, double Notional, double Premium);

/// <summary>Any number of swaps on a pool, netted by schedule and underlying, for questions about them all. It serves one thread.</summary>
/// <param name="model">Today's.</param>
/// <param name="swaps">The swaps.</param>
/// <param name="threads">How many schedules to value at once, or 0 for one on every core.</param>
internal sealed class PoolPosition(HiddenMarkovModel model, IEnumerable<HeldSwap> swaps, int threads = 1)
{
    private readonly List<List<HeldSwap>> bySchedule =
    [
        .. swaps.GroupBy(swap => swap.Schedule).Select(same => same.GroupBy(swap => swap.Underlying).Select(Netted).ToList()),
    ];

    public double Value => model.Belief.Expect(Today);

    private double[] Today => field ??= ByState(model);

    /// <summary>The gain from today's model to another.</summary>
    public double GainOn(HiddenMarkovModel other) =>
        other.Belief.Expect(ReferenceEquals(other.Pool, model.Pool) ? Today : ByState(other)) - Value;

    /// <summary>What is paid at once when a name of a group defaults and recovers a given share, from any model on the chain.</summary>
    public double PaidOn(HiddenMarkovModel from, int group, double recovery)
    {
        var after = from.Pool.Settle(group, 1, recovery);
        double Paid(HeldSwap swap)
        {
            double Change(bool isLoss) =>
                new PoolCurve(swap.Underlying, isLoss, after).At(0, 0, 0) - new PoolCurve(swap.Underlying, isLoss, from.Pool).At(0, 0, 0);
            var writtenOff = -Change(isLoss: false);
            var lost = swap.Underlying is Layer ? Change(isLoss: true) : writtenOff * (1 - recovery);
            double On(ValueList<Payment> leg) => Risk.PaidNow(leg, model.Discount, writtenOff, lost);
            return (swap.Notional * On(SwapPayments.Protection(swap.Schedule))) - (swap.Premium * On(SwapPayments.Annuity(swap.Schedule)));
        }

        return bySchedule.Sum(same => same.Sum(Paid));
    }

    /// <summary>For each surviving member, the gain with the belief fixed when it alone takes other intensities.</summary>
    public double[] Changes(MemberSet bumped)
    {
        // The index has a closed form. Layers share one pass over the names, and n-th defaults another.
        var (total, parts) = (
            new double[model.Pool.Alive],
            bySchedule.SelectMany(same => Parts(same, model)).ToLookup(part => part.Underlying == Layer.Whole)
        );
        var terms = parts[false].SelectMany(part => part.Terms);
        var sums = parts[true]
            .Select(part => part.IndexChanges(model, bumped))
            .Concat(terms.GroupBy(term => term.Underlying is Layer).Select(alike => new NameRisks(model, [.. alike]).Change(bumped)));
        sums.ToList().ForEach(byName => Vectors.AddScaled(total, 1, byName));
        return total;
    }

    private static HeldSwap Netted(IEnumerable<HeldSwap> same) =>
        same.Aggregate((x, y) => x with { Notional = x.Notional + y.Notional, Premium = x.Premium + y.Premium });

    // A pricer can be large, so each is made when it is needed, and not kept.
    private static IEnumerable<HeldLegs> Parts(List<HeldSwap> same, HiddenMarkovModel model)
    {
        var pricer = SwapPricer.For(model, same[0].Schedule, same.Count);
        return same.Select(swap => pricer.Holding(swap.Underlying, swap.Notional, swap.Premium));
    }

    private double[] ByState(HiddenMarkovModel other)
    {
        double[] Sum(IEnumerable<double[]> parts)
        {
            var values = new double[other.Belief.States];
            foreach (var part in parts)
            {
                Vectors.AddScaled(values, 1, part);
            }

            return values;
        }

        return Sum(Jobs.Run(bySchedule, same => Sum(Parts(same, other).Select(part => part.ByState(other.Pool))), threads));
    }
}
