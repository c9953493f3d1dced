using Credence.Models.HiddenMarkov;
using Credence.Numerics;

namespace Credence.Bench.HiddenMarkov;

/// <summary>Filtered paths a second on one thread: the vector kernel against the same weekly scheme as a plain scalar loop.</summary>
internal sealed class FilterSimd : IRatio
{
    private const int Paths = 16_384;

    public string Name => "filter-simd";

    public double Measure()
    {
        var (batch, simulation) = (FilterCase.Batch(), new Simulation(Paths).WithThreads(1));
        Timing.MustAgree(Plain(batch), FilterCase.Simulate(batch, simulation));
        return Timing.Ratio(() => Plain(batch), () => FilterCase.Simulate(batch, simulation));
    }

    private static Estimate Plain(OptionBatch batch)
    {
        var model = batch.Model;
        var (states, names, steps) = (model.Belief.States, model.Survivors[0], ChainReceiverKernel<LanesNative>.Steps(model, batch.Expiry));
        var (step, random) = (batch.Expiry / steps, new Random());
        var half = Matrices.Exp(model.Generator.ToMatrix() * (step / 2));
        double[][] halfMove = half.ToColumnArrays(),
            wholeMove = (half * half).ToColumnArrays();
        double[] drifts = [.. model.SignalDrifts],
            rates = [.. model.Groups[0].Intensities],
            logRates = Array.ConvertAll(rates, Math.Log);
        double[] belief = new double[states],
            predicted = new double[states];
        var (sum, squares) = (0.0, 0.0);
        for (var path = 0; path < Paths; path++)
        {
            model.Belief.Span.CopyTo(belief);
            var (alive, clock) = (names, -Math.Log(1 - random.NextDouble()));
            for (var n = 0; n < steps; n++)
            {
                var total = Predict(belief, n == 0 ? halfMove : wholeMove, predicted);
                var state = 0;
                for (var target = (random.NextDouble() * total) - predicted[0]; target > 0 && state + 1 < states;)
                {
                    target -= predicted[++state];
                }

                var (left, exposure, defaults) = (step, 0.0, 0);
                for (; clock < alive * rates[state] * left; alive--, defaults++)
                {
                    var wait = clock / (alive * rates[state]);
                    (left, exposure, clock) = (left - wait, exposure + (alive * wait), -Math.Log(1 - random.NextDouble()));
                }

                (clock, exposure) = (clock - (alive * rates[state] * left), exposure + (alive * left));
                var signal = (drifts[state] * step) + MathNet.Numerics.Distributions.Normal.Sample(random, 0, Math.Sqrt(step));
                var scale = 1 / total;
                for (var k = 0; k < states; k++)
                {
                    belief[k] =
                        predicted[k]
                        * scale
                        * Math.Exp((drifts[k] * (signal - (0.5 * drifts[k] * step))) + (defaults * logRates[k]) - (rates[k] * exposure));
                }
            }

            var (weight, one) = (Predict(belief, halfMove, predicted), batch.AtExpiry[0]);
            double Mean(double[] byState) => Vectors.Dot(predicted, byState) / weight;
            var payoff = Math.Max(
                -batch.Exercise(0, new((names - alive) * Mean(one.Loss), alive * Mean(one.Protection), alive * Mean(one.Annuity))),
                0
            );
            (sum, squares) = (sum + payoff, squares + (payoff * payoff));
        }

        return Timing.MeanOf(sum, squares, Paths);
    }

    private static double Predict(double[] belief, double[][] columns, double[] predicted)
    {
        var total = 0.0;
        for (var l = 0; l < columns.Length; l++)
        {
            var (column, sum) = (columns[l], 0.0);
            for (var k = 0; k < belief.Length; k++)
            {
                sum += belief[k] * column[k];
            }

            total += predicted[l] = sum;
        }

        return total;
    }
}
