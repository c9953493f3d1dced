using Credence.Claims;
using Credence.Filtering;
using Credence.Market;
using Credence.Models.HiddenMarkov;
using Credence.Numerics;

namespace Credence.Bench.Filtering;

/// <summary>
/// A plain scalar particle filter's time over ours: the same algorithm and number of particles, on one thread, for a year of weekly
/// spreads.
/// </summary>
internal sealed class ParticleSimd : IRatio
{
    private const int Count = 2000;
    private const double Step = 0.02;
    private const double Noise = 7e-4;

    private static readonly CreditIndex Index = new(Schedule.Quarterly(5));

    private static readonly HiddenMarkovModel Model = new HiddenMarkovModel(
        Generator.NearestNeighbour(3, 0.2, 0.4),
        [new(125, [0.004, 0.02, 0.08])],
        new([0.5, 0.4, 0.1]),
        DiscountCurve.Flat(Rate.FromPercent(3))
    ).WithSignal(1);

    private static readonly double[] Spreads = [.. Enumerable.Range(0, 50).Select(week => 0.011 + (0.002 * Math.Sin(week / 4.0)))];

    public string Name => "particle-simd";

    public double Measure()
    {
        var filter = new QuoteParticleFilter(Model, [QuotedInstrument.ParSpread(Index, Spread.FromDecimal(Noise))]);
        var (observations, plain) = (Array.ConvertAll(Spreads, spread => new QuoteObservation(Step, new(spread))), new Plain());
        double[] Ours(long seed)
        {
            var path = filter
                .Scan(BeliefParticles.Start(Model, Count, seed), observations)
                .Select(step => (step.Belief.Mean, step.LogLikelihood))
                .ToList();
            return [path[^1].LogLikelihood, .. path[^1].Mean.Probabilities];
        }

        foreach (var (theirs, ours) in Particles.Replicate(new(30), plain.Run).Zip(Particles.Replicate(new(30), Ours)))
        {
            Timing.MustAgree(theirs, ours);
        }

        return Timing.Ratio(() => plain.Run(1), () => Ours(1));
    }

    private sealed class Plain
    {
        private readonly double[][] move = Matrices.Exp(Model.Generator.ToMatrix() * Step).ToRowArrays();
        private readonly double[] quiet = [.. Model.Groups[0].Intensities.Select(rate => Math.Exp(-125 * rate * Step))];
        private readonly double[] drifts = [.. Model.SignalDrifts];
        private readonly double[] protection = [.. Model.LegsByState(Index).Protection.Values];
        private readonly double[] annuity = [.. Model.LegsByState(Index).Annuity.Values];

        public double[] Run(long seed)
        {
            var (random, states, logLikelihood) = (new Random((int)seed), drifts.Length, 0.0);
            double[] particles = [.. Enumerable.Range(0, Count).SelectMany(_ => Model.Belief.Probabilities)];
            var (moved, weights, mean) = (new double[Count * states], new double[Count], new double[states]);
            foreach (var spread in Spreads)
            {
                var total = 0.0;
                Array.Clear(mean);
                for (var i = 0; i < Count; i++)
                {
                    total += weights[i] = Advance(particles.AsSpan(i * states, states), moved.AsSpan(i * states, states), spread, random);
                    for (var k = 0; k < states; k++)
                    {
                        mean[k] += weights[i] * moved[(i * states) + k];
                    }
                }

                Vectors.Scale(mean, 1 / total);
                logLikelihood += Math.Log(total / Count / (Noise * Math.Sqrt(2 * Math.PI)));
                var (parent, reached, offset) = (0, weights[0], random.NextDouble());
                for (var i = 0; i < Count; i++)
                {
                    while (reached < (i + offset) * total / Count && parent < Count - 1)
                    {
                        reached += weights[++parent];
                    }

                    moved.AsSpan(parent * states, states).CopyTo(particles.AsSpan(i * states));
                }
            }

            return [logLikelihood, .. mean];
        }

        private double Advance(ReadOnlySpan<double> old, Span<double> belief, double spread, Random random)
        {
            var weight = 0.0;
            for (var k = 0; k < belief.Length; k++)
            {
                var reached = 0.0;
                for (var l = 0; l < belief.Length; l++)
                {
                    reached += old[l] * move[l][k];
                }

                weight += belief[k] = reached * quiet[k];
            }

            var (state, target) = (0, random.NextDouble() * weight);
            while (state < belief.Length - 1 && (target -= belief[state]) > 0)
            {
                state++;
            }

            var signal = MathNet.Numerics.Distributions.Normal.Sample(random, drifts[state] * Step, Math.Sqrt(Step));
            var (total, paid, earned) = (0.0, 0.0, 0.0);
            for (var k = 0; k < belief.Length; k++)
            {
                total += belief[k] *= Math.Exp(drifts[k] * (signal - (0.5 * drifts[k] * Step)));
                (paid, earned) = (paid + (belief[k] * protection[k]), earned + (belief[k] * annuity[k]));
            }

            Vectors.Scale(belief, 1 / total);
            var error = (spread - (paid / earned)) / Noise;
            return weight * Math.Exp(-0.5 * error * error);
        }
    }
}
