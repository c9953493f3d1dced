using Credence.Claims;
using Credence.Market;
using Credence.Models.Structural;
using Credence.Numerics;

namespace Credence.Bench.Structural;

/// <summary>
/// The thesis's simulation over our quadrature, in time to price the Deutsche Bank note within 0.0002 on one thread. The simulation is
/// timed on a short run and scaled to the paths at which its standard error, not even a confidence bound, is that small.
/// </summary>
internal sealed class CocoQuadrature : IRatio
{
    private const double Accuracy = 2e-4;

    public string Name => "coco-quadrature";

    public double Measure()
    {
        var firm = new Firm(0.0473 * 1.6426 / 1.709, 0.0121, Rate.FromPercent(0.3), 0.00065);
        var note = Coco.Dated(
            new(2014, 12, 1),
            new(2022, 4, 30),
            Rate.FromPercent(6),
            CocoTrigger.Accounting(0.05125),
            CocoConversion.WriteDown()
        );
        var run = new Simulation(100_000).WithThreads(1);
        CocoModel Model() => new CocoModel(AssetBelief.Known(firm, 0.0473)).WithCapitalRatio(new(2.242, 1.3563, 0.01));

        var simulated = Model().Simulate(note, run).Price;
        Timing.MustAgree(simulated, Model().Price(note).Price);
        var seconds = Timing.Seconds(5, () => Model().Simulate(note, run), () => Model().Price(note));
        var scale = Math.Pow(simulated.StandardError / Accuracy, 2);
        Console.Error.WriteLine($"  the simulation needs {run.Paths * scale:N0} paths");
        return Timing.Report(seconds[0] * scale, seconds[1]);
    }
}
