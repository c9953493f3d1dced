using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// The law of the cumulative hazard H from each state of a regime-change chain, summed over weighted times. It is held as the moments
/// E[xᵈ; H in the panel] on each of the <see cref="HazardPanels"/>, so a tabulated function's expectation is one dot product.
/// With the scenario's clock C and the change at τ, H(t) = now·C(τ) + later·(C(t) − C(τ)). So H(t) is later·C(t) if the change has come,
/// now·C(t) with probability e^(−κt), and otherwise needs an integral over τ, which is taken by parts on each piece of the clock.
/// </summary>
/// <param name="chain">The scenarios. Neighbours that are the same up to some break share the work up to it.</param>
/// <param name="panels">The panels.</param>
/// <param name="times">In rising order.</param>
/// <param name="weights">Several sets of weights on those, which share the work too.</param>
internal sealed class HazardMoments(ScenarioChain chain, HazardPanels panels, double[] times, double[][] weights)
{
    private const int Terms = HazardPanels.Terms;
    private const int Powers = HazardAtoms.Powers;

    // See ByParts. On either side of this its error is 3e-11 at most, in the highest moment, which matters least.
    private const double MostUpwards = 1.8;

    private readonly double[] clockAt = new double[times.Length];
    private readonly double[] flux = new double[weights.Length];
    private readonly double[] atEnds = new double[Powers];

    // The weights times the chance e^(−κτ) of no change by τ: first for τ at each break, and last for τ = t.
    private readonly double[][][] unchanged =
    [
        .. chain.Breaks.Select(end => Unchanged(chain, times, weights, end)),
        Unchanged(chain, times, weights, null),
    ];

    // The moments from after the change do not depend on the intensity before it. These are by period, later intensity and factors.
    private readonly Dictionary<(int, double, ValueList<double>), double[][]> afterChange = [];

    // H for a change at the start of a piece, and for one at its end.
    private HazardAtoms atStart = new(panels, times.Length, weights.Length);
    private HazardAtoms atEnd = new(panels, times.Length, weights.Length);

    /// <summary>For each set of weights and each state, the moments up to the last panel that the state can reach.</summary>
    public double[][][] ByState()
    {
        // Period p has the times after break p − 1, up to break p. Its sums include those of the earlier periods.
        int[] ends = [.. chain.Breaks.Where(end => end < times[^1]).Select(end => times.Count(time => time <= end)), times.Length];
        var sums = new Sums[ends.Length];
        var moments = Array.ConvertAll(weights, _ => new double[2 * chain.Items.Count][]);
        for (var j = 0; j < chain.Items.Count; j++)
        {
            var scenario = chain.Items[j];
            for (var period = j == 0 ? 0 : scenario.PeriodsLike(chain.Items[j - 1]); period < ends.Length; period++)
            {
                sums[period] = Extend(period == 0 ? null : sums[period - 1], scenario, period, ends);
            }

            for (var set = 0; set < weights.Length; set++)
            {
                (moments[set][2 * j], moments[set][(2 * j) + 1]) = (sums[^1].Before[set], sums[^1].After[set]);
            }
        }

        return moments;
    }

    private static double[][] Unchanged(ScenarioChain chain, double[] times, double[][] weights, double? until)
    {
        var chances = Array.ConvertAll(times, time => Math.Exp(-chain.ChangeRate * (until ?? time)));
        return Array.ConvertAll(weights, set => set.Select((weight, i) => weight * chances[i]).ToArray());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(double[][] moments, HazardAtoms atoms)
    {
        for (var set = 0; set < moments.Length; set++)
        {
            for (var panel = atoms.Lowest; panel <= atoms.Highest; panel++)
            {
                Vectors.AddScaled(moments[set].AsSpan(panel * Terms), 1, atoms.Moments(panel, set)[..Terms]);
            }
        }
    }

    // Adds M(d) = ∫ κe^(−κτ)·xᵈ dτ, where x moves by r in the time 1/κ. By parts, M(d) = B(d) + d·r·M(d − 1), for the end terms
    // B(d) = [−e^(−κτ)·xᵈ]. Going up in d magnifies rounding by d!·rᵈ. So for a large r it is run down, from 0 at the highest power.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ByParts(ReadOnlySpan<double> atEnds, double r, Span<double> moments)
    {
        var moment = 0.0;
        if (Math.Abs(r) <= MostUpwards)
        {
            for (var d = 0; d < Terms; d++)
            {
                moments[d] += moment = atEnds[d] + (d * r * moment);
            }

            return;
        }

        for (var d = Powers - 1; d > 0; d--)
        {
            moment = (moment - atEnds[d]) * (1 / (d * r));
            if (d <= Terms)
            {
                moments[d - 1] += moment;
            }
        }
    }

    // Some earlier sums, with those of a period's times added.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Sums Extend(Sums? earlier, Scenario scenario, int period, int[] ends)
    {
        var (clock, first, end) = (chain.Clock(scenario), period == 0 ? 0 : ends[period - 1], ends[period]);
        var latest = end == 0 ? 0 : clock.Integral(times[end - 1]);
        var before = Lengthened(earlier?.Before, Math.Max(scenario.Now, scenario.Later) * latest);
        var isKnown = afterChange.TryGetValue((period, scenario.Later, scenario.Factors), out var after);
        after ??= afterChange[(period, scenario.Later, scenario.Factors)] = Lengthened(earlier?.After, scenario.Later * latest);
        if (first == end)
        {
            return new(before, after);
        }

        var (opening, sinceOpening, pace) = (clock.StartOf(period), clock.Integral(clock.StartOf(period), period), clock.Rates[period]);
        for (var i = first; i < end; i++)
        {
            clockAt[i] = sinceOpening + (pace * (times[i] - opening));
        }

        atEnd.Fill(clockAt, first, end, 0, scenario.Later, 0, weights);
        if (!isKnown)
        {
            Add(after, atEnd);
        }

        for (var piece = 0; piece <= period; piece++)
        {
            (atStart, atEnd) = (atEnd, atStart);
            if (piece < period)
            {
                var atChange = clock.Integral(clock.EndOf(piece), piece);
                atEnd.Fill(clockAt, first, end, scenario.Now * atChange, scenario.Later, atChange, unchanged[piece]);
            }
            else
            {
                atEnd.Fill(clockAt, first, end, 0, scenario.Now, 0, unchanged[^1]);
            }

            AddChanges(before, (scenario.Now - scenario.Later) * clock.Rates[piece]);
        }

        Add(before, atEnd);
        return new(before, after);
    }

    // Copies of some moments, or zeros, with room for a hazard. One panel more allows for rounding.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] Lengthened(double[][]? moments, double hazard)
    {
        var copies = new double[weights.Length][];
        for (var set = 0; set < copies.Length; set++)
        {
            copies[set] = new double[Terms * Math.Min(panels.PanelOf(hazard) + 2, panels.Count)];
            moments?[set].CopyTo(copies[set], 0);
        }

        return copies;
    }

    // The integral over τ in one piece of the clock, along which H moves at a slope, from the atoms at its start to those at its end.
    // On each panel the end terms are those atoms' and the flux Σ weight·e^(−κτ) of the times whose H crosses an edge, at their τ.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddChanges(double[][] moments, double slope)
    {
        var (lowest, highest) = (Math.Min(atStart.Lowest, atEnd.Lowest), Math.Max(atStart.Highest, atEnd.Highest));
        var (from, to, step) = slope > 0 ? (lowest, highest, 1) : (highest, lowest, -1);
        var decay = chain.ChangeRate / Math.Max(Math.Abs(slope), 1e-300);
        if (from != to)
        {
            atStart.DecayToEdge(decay, isUpper: slope > 0);
            atEnd.DecayToEdge(decay, isUpper: slope > 0);
        }

        Array.Clear(flux);
        for (var panel = from; panel != to + step; panel += step)
        {
            var across = panel == to ? 0 : Math.Exp(-decay * (panels.Edges[panel + 1] - panels.Edges[panel]));
            for (var set = 0; set < flux.Length; set++)
            {
                var entering = flux[set];
                var leaving = flux[set] = panel == to ? 0 : (entering * across) + atStart.Decayed(panel, set) - atEnd.Decayed(panel, set);
                SetEndTerms(panel, set, slope > 0 ? entering : -leaving, slope > 0 ? -leaving : entering);
                ByParts(atEnds, slope * panels.Scales[panel] / chain.ChangeRate, moments[set].AsSpan(panel * Terms, Terms));
            }
        }
    }

    // The fluxes are at x = −1 and x = 1.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetEndTerms(int panel, int set, double atLower, double atUpper)
    {
        ReadOnlySpan<double> starting = atStart.Moments(panel, set),
            ending = atEnd.Moments(panel, set);
        var atEdges = Vector256.Create(atUpper + atLower, atUpper - atLower, atUpper + atLower, atUpper - atLower);
        for (var d = 0; d < Powers; d += Vector256<double>.Count)
        {
            (Vector256.Create(starting[d..]) - Vector256.Create(ending[d..]) + atEdges).CopyTo(atEnds, d);
        }
    }

    /// <summary>For each set of weights, a scenario's moments from its state before the change and from that after it.</summary>
    private sealed record Sums(double[][] Before, double[][] After);
}
