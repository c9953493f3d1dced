using Credence.Market;
using Credence.Models.Structural;
using Credence.Numerics;

namespace Credence.Bench.Structural;

/// <summary>
/// Filtered paths side by side in registers, against one at a time. Both sides have the same grid, banded kernel, paths and thread.
/// </summary>
internal sealed class AssetFilterSimd : IRatio
{
    private const double Strike = 16;

    public string Name => "asset-filter-simd";

    public double Measure()
    {
        var belief = AssetBelief.DisplacedLognormal(new(20, 0.2, Rate.FromPercent(3), 0.02), Math.Log(10), 0.3);
        var grid = new PathGrid(belief, new(signalStrength: 4, stepYears: 0.04), years: 1);
        var call = new PathPayoff(1, 0, (in path, values) => values[0] = Math.Max(path.FinalEquity - Strike, 0));
        Estimate Baseline(long paths) => MonteCarlo.Run(new Simulation(paths).WithThreads(1), () => new ScalarPaths(grid))[0];
        Estimate Ours(long paths) => MonteCarlo.Run(new Simulation(paths).WithThreads(1), FilteredPaths.Kernels(grid, [], -1, call))[0];

        Timing.MustAgree(Baseline(30_000), Ours(30_000));
        return Timing.Ratio(() => Baseline(1024), () => Ours(1024));
    }

    private sealed class ScalarPaths(PathGrid grid) : IPathKernel
    {
        private readonly double[] density = new double[grid.X.Length + grid.Band];
        private readonly double[] next = new double[grid.X.Length];

        public int Outputs => 1;

        public void Run(PathBlock block)
        {
            for (var path = 0; path < block.Count; path++)
            {
                var random = block.Random(path);
                block.Output(0)[path] = Math.Max(FinalEquity(ref random) - Strike, 0);
            }
        }

        private double FinalEquity(ref RandomStream random)
        {
            var (dt, strength, sd) = (grid.StepYears, grid.Market.SignalStrength, grid.Firm.Volatility * Math.Sqrt(grid.StepYears));
            var (x, equity) = (grid.Start.Draw(ref random), 0.0);
            for (var step = 0; step < grid.Steps; step++)
            {
                var moved = x + (grid.Firm.LogDrift * dt) + (sd * random.Normal());
                if (random.Uniform() < Math.Exp(-2 * x * moved / (sd * sd)))
                {
                    return 0;
                }

                x = moved;
                equity = Update(step, (strength * x * dt) + (Math.Sqrt(dt) * random.Normal()));
            }

            return equity;
        }

        private double Update(int step, double increment)
        {
            var (kernel, nodes, band, dt, strength) = (grid.Kernel, grid.X, grid.Band, grid.StepYears, grid.Market.SignalStrength);
            double mass = 0,
                equity = 0;
            for (var i = 0; i < next.Length; i++)
            {
                var sum = step == 0 ? grid.FirstDensity[i] : 0;
                for (var k = 0; step > 0 && k < band; k++)
                {
                    sum += kernel[(i * band) + k] * density[i + k];
                }

                var drift = strength * nodes[i];
                next[i] = sum * Math.Exp(drift * (increment - (drift * dt / 2)));
                mass += grid.Weight[i] * next[i];
                equity += grid.Weight[i] * next[i] * grid.Equity[i];
            }

            var scale = 1 / mass;
            for (var i = 0; i < next.Length; i++)
            {
                density[i + (band / 2)] = next[i] * scale;
            }

            return equity * scale;
        }
    }
}
