using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>The beliefs of some direct paths at the nodes of a grid, each until its first default.</summary>
internal interface IQuietBeliefs
{
    /// <summary>How many paths are filtered together.</summary>
    int Paths { get; }

    /// <summary>Filters the paths of a block from one on, using a path as scratch.</summary>
    void Filter(PathBlock block, int first, DirectPath path);

    /// <summary>One of those paths' beliefs, node after node, and how many normal numbers they took.</summary>
    (ArraySegment<double> Beliefs, int Normals) Of(int lane);
}

/// <summary>
/// Until a default, all direct paths have the same moves, and differ only in their signals. So they are filtered a register at a time,
/// by the step of <see cref="DirectPath"/> and from its random numbers. Each path goes on alone from there.
/// </summary>
internal sealed class QuietBeliefs<T> : IQuietBeliefs
    where T : unmanaged, ILanes<T>
{
    // Of beliefs and signals, on each path. It bounds the memory.
    private const int MostNumbers = 1 << 16;

    private readonly double[] prior;
    private readonly double[][] drifts;
    private readonly GridNode[] nodes;

    // For each node, the years since the last, and the chain's move over half of them. There is none from one side of a cut to the other.
    private readonly (double Years, LaneTransition<T>? Half)[] steps;
    private readonly int[] normalsBefore;

    // By node, dimension and lane, the integral of the drift. By lane, node and state, the belief.
    private readonly double[] signals;
    private readonly double[] beliefs;

    private readonly int[] quietNodes = new int[T.Count];
    private readonly RandomStream[] streams = new RandomStream[T.Count];
    private readonly LaneBuffer<T> weights;
    private readonly LaneBuffer<T> moved;
    private readonly LaneBuffer<T> logs;
    private bool hasFiltered;

    public QuietBeliefs(CounterpartyRisk risk, GridNode[] grid)
    {
        var (model, states) = (risk.Model, risk.Model.States);
        prior = [.. model.Belief.Span];
        drifts = risk.SeenDrifts();

        // A gap between two nodes that is no step of the grid needs a move of its own, which is left to the path.
        double Years(int n) => grid[n].Years - (n == 0 ? 0 : grid[n - 1].Years);
        nodes =
        [
            .. grid.Take(MostNumbers / (states + drifts.Length)).TakeWhile((node, n) => node.Step > 0 || !DirectPath.IsStep(Years(n))),
        ];
        var (halves, made) = (new HalfMoves(model, CounterpartyModel.Parties), new Dictionary<double, LaneTransition<T>>());
        (steps, normalsBefore) = (new (double, LaneTransition<T>?)[nodes.Length], new int[nodes.Length + 1]);
        for (var n = 0; n < steps.Length; n++)
        {
            var step = nodes[n].Step;
            steps[n] = (Years(n), DirectPath.IsStep(Years(n)) ? made.GetValueOrDefault(step) ?? (made[step] = new(halves.Of(step))) : null);
            normalsBefore[n + 1] = normalsBefore[n] + (steps[n].Half is null ? 0 : drifts.Length);
        }

        (signals, beliefs) = (new double[nodes.Length * drifts.Length * T.Count], new double[T.Count * nodes.Length * states]);
        (weights, moved, logs) = (new(states + 2), new(states + 2), new(states));
    }

    public int Paths => T.Count;

    public void Filter(PathBlock block, int first, DirectPath path)
    {
        for (var lane = 0; lane < T.Count; lane++)
        {
            path.Start(block.Random(first + lane));
            (quietNodes[lane], streams[lane]) = (path.DriftWhileQuiet(nodes, signals, lane, T.Count), path.Random);
        }

        // Without a signal the beliefs are the same for all paths, and are found once.
        if (drifts.Length > 0 || !hasFiltered)
        {
            Filter(new RandomLanes<T>(streams));
            hasFiltered = true;
        }
    }

    public (ArraySegment<double> Beliefs, int Normals) Of(int lane) =>
        (new(beliefs, lane * nodes.Length * prior.Length, quietNodes[lane] * prior.Length), normalsBefore[quietNodes[lane]]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Normalise(Span<T> belief)
    {
        T total = default;
        foreach (var weight in belief)
        {
            total += weight;
        }

        var scale = MarketView.Ratio(T.Of(1), total, T.Of(1));
        foreach (ref var weight in belief)
        {
            weight *= scale;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter(RandomLanes<T> random)
    {
        var belief = weights.Span[..prior.Length];
        for (var k = 0; k < belief.Length; k++)
        {
            belief[k] = T.Of(prior[k]);
        }

        for (var n = 0; n < steps.Length; n++)
        {
            if (steps[n] is (var years, { } half))
            {
                half.Apply(belief, moved.Span);
                Observe(moved.Span[..prior.Length], signals.AsSpan(n * drifts.Length * T.Count), years, ref random);
                half.Apply(moved.Span, weights.Span);
                Normalise(belief);
            }

            Keep(MemoryMarshal.Cast<T, double>(belief), n);
        }
    }

    // As PathBelief.Observe. The likelihoods are relative to the largest among the states that are believed possible.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Observe(Span<T> belief, ReadOnlySpan<double> signal, double years, ref RandomLanes<T> random)
    {
        var log = logs.Span;
        log.Clear();
        for (var d = 0; d < drifts.Length; d++)
        {
            var increment = T.Fma(T.Of(Math.Sqrt(years)), random.StreamNormal(), T.Load(signal[(d * T.Count)..]));
            for (var k = 0; k < log.Length; k++)
            {
                var drift = T.Of(drifts[d][k]);
                log[k] = T.Fma(drift, T.Fma(drift, T.Of(-years / 2), increment), log[k]);
            }
        }

        var largest = T.Of(double.MinValue);
        for (var k = 0; k < log.Length; k++)
        {
            largest = T.Select(T.Less(default, belief[k]), T.Max(largest, log[k]), largest);
        }

        for (var k = 0; k < log.Length; k++)
        {
            belief[k] *= LaneMath.Exp(log[k] - largest);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(ReadOnlySpan<double> byStateAndLane, int node)
    {
        for (var lane = 0; lane < T.Count; lane++)
        {
            var kept = beliefs.AsSpan(((lane * nodes.Length) + node) * prior.Length, prior.Length);
            for (var k = 0; k < kept.Length; k++)
            {
                kept[k] = byStateAndLane[(k * T.Count) + lane];
            }
        }
    }
}
