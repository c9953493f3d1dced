using Credence.Claims;
using Credence.Filtering;
using Credence.Market;
using Credence.Models.HiddenMarkov;

namespace Credence.Bench.Filtering;

/// <summary>The time a step over a series of 2,000 days, over that on one of 200,000. It is 1 if time is linear in the length.</summary>
internal sealed class FilterLength : IRatio
{
    public string Name => "filter-length";

    public double Measure()
    {
        var model = new HiddenMarkovModel(
            Generator.NearestNeighbour(3, 0.2, 0.4),
            [new(25, [0.004, 0.02, 0.08])],
            Belief.Uniform(3),
            DiscountCurve.Flat(default)
        ).WithSignal(1);
        var filter = new QuoteFilter(
            model,
            [QuotedInstrument.ParSpread(new CreditIndex(Schedule.Quarterly(5)), Spread.FromBasisPoints(1))]
        );
        void Run(int days) =>
            filter.Run(
                QuoteBelief.Unknown(model),
                Enumerable.Range(0, days).Select(day => new QuoteObservation(0.004, new(0.012 + (0.002 * Math.Sin(day / 20.0)))))
            );
        var seconds = Timing.Seconds(4, () => Run(2_000), () => Run(200_000));
        return Timing.Report(100 * seconds[0], seconds[1]);
    }
}
