using Credence.Numerics;

namespace Credence.Bench.HiddenMarkov;

/// <summary>The same filtered paths on one thread and on two, which must give the same bits.</summary>
internal sealed class Threads : IRatio
{
    public string Name => "threads";

    public double Measure()
    {
        var batch = FilterCase.Batch();
        Estimate On(int threads) => FilterCase.Simulate(batch, new Simulation(200_000).WithThreads(threads));
        return On(1) == On(2)
            ? Timing.Ratio(() => On(1), () => On(2), 12)
            : throw new InvalidOperationException($"The threads changed the answer: {On(1)} against {On(2)}.");
    }
}
