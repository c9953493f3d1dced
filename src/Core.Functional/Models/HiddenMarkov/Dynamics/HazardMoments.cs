using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// The law of the cumulative hazard from each state of a regime-change chain, summed over weighted times, as moments on each of
/// the <see cref="HazardPanels"/>. Given the time of the change the hazard is known, so this is one integral over that time; its
/// Gauss nodes lie across the lanes. Any tabulated function's expectation is then one dot product.
/// </summary>
internal sealed class HazardMoments<T>(ScenarioChain chain, HazardPanels panels)
    where T : unmanaged, ILanes<T>
{
    private const int Nodes = Lanes.MaxCount;
    private const int Terms = HazardPanels.Terms;

    private static readonly GaussLegendre Rule = new(Nodes);

    private readonly T[] nodes = MemoryMarshal.Cast<double, T>(Rule.Nodes.Span).ToArray();
    private readonly T[] nodeWeights = MemoryMarshal.Cast<double, T>(Rule.Weights.Span).ToArray();

    // Moments by panel and degree, with the lanes not yet added up.
    private readonly T[] laneSums = new T[panels.Count * Terms];

    /// <summary>For each state, the moments up to the last panel that it can reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[][] Over(double[] times, double[] weights)
    {
        var moments = new double[2 * chain.Items.Count][];
        var unchanged = Array.ConvertAll(times, time => Math.Exp(-chain.ChangeRate * time));
        foreach (var (j, scenario) in chain.Items.Index())
        {
            var clock = chain.Clock(scenario);
            var reach = panels.PanelOf(Math.Max(scenario.Now, scenario.Later) * clock.Integral(times[^1]));
            var length = Terms * Math.Min(reach + 2, panels.Count);
            double[] before = moments[2 * j] = new double[length],
                after = moments[(2 * j) + 1] = new double[length];
            int nowPanel = 0,
                laterPanel = 0;
            for (var i = 0; i < times.Length; i++)
            {
                if (weights[i] != 0)
                {
                    var elapsed = clock.Integral(times[i]);
                    AddPoint(before, ref nowPanel, scenario.Now * elapsed, weights[i] * unchanged[i]);
                    AddPoint(after, ref laterPanel, scenario.Later * elapsed, weights[i]);
                    AddChanges(scenario, clock, times[i], weights[i], scenario.Later * elapsed, laterPanel);
                }
            }

            for (var i = 0; i < length; i++)
            {
                before[i] += T.Sum(laneSums[i]);
                laneSums[i] = default;
            }
        }

        return moments;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddPoint(double[] moments, ref int panel, double hazard, double weight)
    {
        while (hazard >= panels.Edges[panel + 1])
        {
            panel++;
        }

        var x = ((hazard - panels.Edges[panel]) * panels.Scales[panel]) - 1;
        foreach (ref var moment in moments.AsSpan(panel * Terms, Terms))
        {
            moment += weight;
            weight *= x;
        }
    }

    // The hazard by `time` is linear in the time of the change between the clock's breaks. Follow it from panel to panel.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddChanges(Scenario scenario, LogLinearCurve clock, double time, double weight, double hazard, int panel)
    {
        var (edges, longest, change) = (panels.Edges, 4 / chain.ChangeRate, 0.0);
        for (var piece = 0; change < time; piece++)
        {
            var (end, slope) = (Math.Min(clock.EndOf(piece), time), (scenario.Now - scenario.Later) * clock.Rates[piece]);
            var (start, atStart, perHazard) = (change, hazard, 1 / slope);
            while (change < end)
            {
                var stop = end - change > longest ? change + longest : end;
                var crossing =
                    slope == 0 || (slope < 0 && panel == 0) ? stop : start + ((edges[slope > 0 ? panel + 1 : panel] - atStart) * perHazard);
                var crosses = crossing < stop;
                stop = crosses ? crossing : stop;
                AddSpell(panel, change, stop - change, atStart + (slope * (change - start)), slope, weight);
                (change, panel) = (
                    stop,
                    !crosses ? panel
                    : slope > 0 ? panel + 1
                    : panel - 1
                );
            }

            hazard = atStart + (slope * (end - start));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddSpell(int panel, double start, double length, double hazard, double slope, double weight)
    {
        var (rate, scale) = (chain.ChangeRate, panels.Scales[panel]);
        var sums = laneSums.AsSpan(panel * Terms, Terms);
        for (var i = 0; i < nodes.Length; i++)
        {
            var x = T.Fma(nodes[i], T.Of(slope * length * scale), T.Of(((hazard - panels.Edges[panel]) * scale) - 1));
            var mass =
                nodeWeights[i] * T.Of(weight * rate * length) * LaneMath.Exp(T.Fma(nodes[i], T.Of(-rate * length), T.Of(-rate * start)));
            var x2 = x * x;
            var (x3, x4) = (x2 * x, x2 * x2);
            var high = mass * x4;
            sums[0] += mass;
            sums[1] = T.Fma(mass, x, sums[1]);
            sums[2] = T.Fma(mass, x2, sums[2]);
            sums[3] = T.Fma(mass, x3, sums[3]);
            sums[4] += high;
            sums[5] = T.Fma(high, x, sums[5]);
            sums[6] = T.Fma(high, x2, sums[6]);
            sums[7] = T.Fma(high, x3, sums[7]);
        }
    }
}
