using Credence.Filtering;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// The exact routes for any chain: independent names in each state if it is frozen, and otherwise a <see cref="CountLattice"/>.
/// </summary>
internal sealed class ChainDynamics(Generator generator, ValueList<NameGroup> groups) : IPoolDynamics
{
    public Resolution Resolution => Resolution.Fine;

    public IReadOnlyList<double> Kinks => [];

    public IWeightedTimes Over(double[] times, double[] weights) => new WeightedTimes(generator, groups, times, weights);

    public IEnumerable<(double Value, double Probability)> Outcomes(Pool pool, Belief belief, double years, Tally tally) =>
        generator.IsFrozen
            ? belief.Probabilities.SelectMany(
                (probability, state) =>
                    new IndependentNames(pool, state)
                        .Outcomes(Hazards(groups, state, years), tally)
                        .Select(outcome => (outcome.Value, probability * outcome.Probability))
            )
            : new CountLattice(generator, pool).Outcomes(belief, years, tally);

    private static double[] Hazards(ValueList<NameGroup> groups, int state, double years)
    {
        var hazards = new double[groups.Count];
        for (var group = 0; group < hazards.Length; group++)
        {
            hazards[group] = groups[group].Rates[state] * years;
        }

        return hazards;
    }

    private sealed class WeightedTimes(Generator generator, ValueList<NameGroup> groups, double[] times, double[] weights) : IWeightedTimes
    {
        // By survivors and state. One law of the count serves every tranche.
        private readonly Dictionary<ValueList<int>, double[]?[]> countLaws = [];

        public double[] Survival(Pool pool, int group) =>
            generator.IsFrozen
                ? [.. groups[group].Rates.Select(rate => times.Select((time, i) => weights[i] * Math.Exp(-rate * time)).Sum())]
                : generator.ToChain(groups[group].Rates).Backward([.. Enumerable.Repeat(1.0, generator.States)], times, weights);

        public double[] Expect(Pool pool, PoolCurve curve) =>
            generator.IsFrozen
                ? [.. Enumerable.Range(0, generator.States).Select(state => Frozen(pool, curve, state))]
                : new CountLattice(generator, pool).Expect(curve, times, weights);

        private double Frozen(Pool pool, PoolCurve curve, int state)
        {
            var names = new IndependentNames(pool, state);
            if (names.ByCount(curve) is { } byCount)
            {
                var laws = countLaws.GetValueOrDefault(pool.Survivors) ?? (countLaws[pool.Survivors] = new double[generator.States][]);
                return Vectors.Dot(laws[state] ??= names.CountLaw(times, weights, time => Hazards(groups, state, time)), byCount);
            }

            var mean = names.Mean(curve);
            return times.Select((time, i) => weights[i] == 0 ? 0 : weights[i] * mean(Hazards(groups, state, time))).Sum();
        }
    }
}
