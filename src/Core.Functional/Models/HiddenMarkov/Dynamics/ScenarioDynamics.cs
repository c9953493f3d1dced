using System.Runtime.CompilerServices;
using Credence.Filtering;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>The fast route for a regime-change chain: the count is binomial in the cumulative hazard, whose law is known.</summary>
/// <param name="chain">The scenarios.</param>
/// <param name="names">How many like names the pool began with.</param>
/// <param name="forMany">Whether to find the law of the count in each state. That costs a dozen tranches, and makes each one cheap.</param>
/// <param name="threads">The most to use on a chain of many scenarios, or 0 for every core.</param>
internal sealed class ScenarioDynamics(ScenarioChain chain, int names, bool forMany = false, int threads = 1) : IPoolDynamics
{
    private const int MostOnOneThread = 512;

    private readonly HazardPanels panels = new(names);
    private readonly Dictionary<int, double[][]> binomials = [];

    public static Resolution Graded { get; } = new(new GaussLegendre(4), 0.003, 0.5);

    /// <summary>The states by their recovery. Those with the same one share their tables.</summary>
    public int[][] Alike { get; } =
    [.. Enumerable.Range(0, 2 * chain.Items.Count).GroupBy(state => chain.Items[state / 2].Recovery).Select(same => same.ToArray())];

    public Resolution Resolution => Graded;

    public IReadOnlyList<double> Kinks => chain.Breaks;

    public IWeightedTimes Over(double[] times, double[] weights) => OverEach(times, [weights])[0];

    public IWeightedTimes[] OverEach(double[] times, double[][] weights) =>
        [.. Moments(times, weights).Select(moments => new WeightedTimes(this, moments, forMany))];

    public IEnumerable<(double Value, double Probability)> Outcomes(Pool pool, Belief belief, double years, Tally tally)
    {
        double[] once = [1];
        var moments = Moments([years], [once])[0];
        var binomial = Binomial(pool.Alive);
        var defaults = pool.Defaults;
        foreach (var states in Alike)
        {
            // The moments under the belief, times the table, give the probability of each count.
            var mixed = new double[binomial.Length];
            Array.ForEach(states, state => Vectors.AddScaled(mixed, belief[state], moments[state]));
            var counts = CountLaw(mixed, binomial);

            // The tables can miss a vanishing probability on the low side.
            var lossOnOne = pool.Groups[0].LossGivenDefault(states[0]) / pool.Names;
            foreach (var (n, probability) in counts.Index())
            {
                yield return (tally == Tally.Count ? defaults + n : pool.LossSoFar(states[0]) + (n * lossOnOne), Math.Max(probability, 0));
            }
        }
    }

    private static double[] CountLaw(double[] moments, double[][] binomial)
    {
        var counts = new double[binomial[0].Length];
        for (var row = 0; row < moments.Length; row++)
        {
            Vectors.AddScaled(counts, moments[row], binomial[row]);
        }

        return counts;
    }

    // By set of weights and by state.
    private double[][][] Moments(double[] times, double[][] weights)
    {
        double[][][] Of(ScenarioChain some) => new HazardMoments(some, panels, times, weights).ByState();
        if (threads == 1 || chain.Items.Count <= MostOnOneThread)
        {
            return Of(chain);
        }

        // Scenarios with one intensity after the change stay together, as they share their laws from then.
        int[][] jobs = [.. Enumerable.Range(0, chain.Items.Count).GroupBy(j => chain.Items[j].Later).Select(same => same.ToArray())];
        var parts = Jobs.Run(jobs, job => Of(chain with { Items = [.. Array.ConvertAll(job, j => chain.Items[j])] }), threads);
        var moments = Array.ConvertAll(weights, _ => new double[2 * chain.Items.Count][]);
        for (var job = 0; job < jobs.Length; job++)
        {
            for (var set = 0; set < weights.Length; set++)
            {
                for (var i = 0; i < jobs[job].Length; i++)
                {
                    Array.Copy(parts[job][set], 2 * i, moments[set], 2 * jobs[job][i], 2);
                }
            }
        }

        return moments;
    }

    // The table of the probability of each count.
    private double[][] Binomial(int alive) =>
        binomials.TryGetValue(alive, out var table)
            ? table
            : binomials[alive] = panels.Fit(alive + 1, (hazard, law) => CountLaws.Binomial(hazard, law));

    private sealed class WeightedTimes(ScenarioDynamics dynamics, double[][] moments, bool forMany) : IWeightedTimes
    {
        // By the number of survivors, the weighted chance of at least each count: by group of like states, then count, then state.
        private readonly Dictionary<int, double[][]> tails = [];

        // For each of the groups of states that are alike, how much of a table they can reach.
        private readonly int[] reaches = Array.ConvertAll(dynamics.Alike, states => states.Max(state => moments[state].Length));

        public double[] Survival(Pool pool, int group)
        {
            // One name survives if a pool of one has no default.
            var (table, values) = (Array.ConvertAll(dynamics.Binomial(1), row => row[0]), new double[moments.Length]);
            Array.ForEach(dynamics.Alike, states => Average(states, table, values));
            return values;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double[] Expect(Pool pool, PoolCurve curve)
        {
            var (values, scratch) = (new double[moments.Length], new double[pool.Alive + 1]);
            var byGroup = forMany ? TailsOf(pool.Alive) : null;
            for (var group = 0; group < reaches.Length; group++)
            {
                var states = dynamics.Alike[group];
                var (state, loss) = (states[0], pool.Groups[0].LossGivenDefault(states[0]));
                if (byGroup is not null)
                {
                    SumByParts(scratch.AsSpan(0, curve.FillByCount(state, loss, scratch)), byGroup[group], states, values);
                }
                else
                {
                    Average(states, GivenHazard(curve.ByCount(state, loss), dynamics.Binomial(pool.Alive), reaches[group]), values);
                }
            }

            return values;
        }

        // E f(N) = f(0)·P(N ≥ 0) + Σ (f(n) − f(n − 1))·P(N ≥ n). A tranche's f changes at only a few counts.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void SumByParts(ReadOnlySpan<double> f, double[] tails, int[] states, double[] values)
        {
            var sums = states.Length <= 256 ? stackalloc double[states.Length] : new double[states.Length];
            for (var n = 0; n < f.Length; n++)
            {
                if (f[n] - (n == 0 ? 0 : f[n - 1]) is not 0 and var change)
                {
                    Vectors.AddScaled(sums, change, tails.AsSpan(n * sums.Length, sums.Length));
                }
            }

            for (var i = 0; i < sums.Length; i++)
            {
                values[states[i]] = sums[i];
            }
        }

        // The first rows of the table of a curve's mean given the hazard.
        private static double[] GivenHazard(double[] byCount, double[][] binomial, int rows)
        {
            var table = new double[rows];
            for (var row = 0; row < table.Length; row++)
            {
                table[row] = Vectors.Dot(binomial[row], byCount);
            }

            return table;
        }

        // Scenarios that differ only after the last time share their moments, and so their values.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Average(int[] states, double[] table, double[] values)
        {
            for (var i = 0; i < states.Length; i++)
            {
                var (state, twin) = (states[i], states[Math.Max(i - 2, 0)]);
                values[state] = twin != state && moments[twin] == moments[state] ? values[twin] : Vectors.Dot(moments[state], table);
            }
        }

        private double[][] TailsOf(int alive) =>
            tails.GetValueOrDefault(alive) ?? (tails[alive] = Array.ConvertAll(dynamics.Alike, states => Tails(states, alive)));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private double[] Tails(int[] states, int alive)
        {
            var (table, laws) = (new double[(alive + 1) * states.Length], new double[2][]);
            for (var i = 0; i < states.Length; i++)
            {
                var isTwin = i >= 2 && moments[states[i]] == moments[states[i - 2]];
                var law = laws[i % 2] = isTwin ? laws[i % 2] : CountLaw(moments[states[i]], dynamics.Binomial(alive));
                for (var (n, tail) = (alive, 0.0); n >= 0; n--)
                {
                    table[(n * states.Length) + i] = tail += law[n];
                }
            }

            return table;
        }
    }
}
