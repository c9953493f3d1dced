using Credence.Counterparty;
using Credence.Numerics;

namespace Credence.Bench.Counterparty;

/// <summary>
/// The time to a standard error of 0.1 bp on the Base CVA, on one thread and the same steps. Ours is run to that error, set-up included.
/// The thesis's direct simulation, which filters only the paths that end in a loss, is scaled from a short run by the square of its error.
/// </summary>
internal sealed class CvaEstimator : IRatio
{
    private const double Target = 0.1e-4;

    public string Name => "cva-estimator";

    public double Measure()
    {
        static Estimate Direct() => BaseCase.Risk.CompareDirectly([CollateralStrategy.None], new Simulation(100_000).WithThreads(1))[0].Cva;
        static Estimate Weighted(long paths) => BaseCase.Risk.Adjust(CollateralStrategy.None, new Simulation(paths).WithThreads(1)).Cva;

        var ours = Enumerable.Range(1, 100).Select(blocks => Weighted(512L * blocks)).First(estimate => estimate.StandardError <= Target);
        var direct = Direct();
        Timing.MustAgree(direct, ours);
        var scale = Math.Pow(direct.StandardError / Target, 2);
        Console.Error.WriteLine($"  {direct.Paths * scale:N0} direct paths against {ours.Paths:N0} weighted ones");
        var seconds = Timing.Seconds(6, () => Direct(), () => Weighted(ours.Paths));
        return Timing.Report(seconds[0] * scale, seconds[1]);
    }
}
