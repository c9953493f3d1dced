using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// One value of the cumulative hazard at each of a run of weighted times, summed over each of the <see cref="HazardPanels"/>.
/// It is filled again and again.
/// </summary>
/// <param name="panels">The panels.</param>
/// <param name="times">How many times there are in all.</param>
/// <param name="sets">How many sets of weights.</param>
internal sealed class HazardAtoms(HazardPanels panels, int times, int sets)
{
    /// <summary>The number of powers of x: twice a panel's, as integration by parts needs higher ones.</summary>
    public const int Powers = 2 * HazardPanels.Terms;

    private readonly double[] hazards = new double[times];
    private readonly Vector256<double>[] powers = new Vector256<double>[times * Powers / Vector256<double>.Count];
    private readonly double[] decays = new double[times + Lanes.MaxCount];
    private readonly double[] moments = new double[panels.Count * sets * Powers];
    private readonly double[] none = new double[Powers];

    // The times from starts[p] up to starts[p + 1] have their hazards in panel p.
    private readonly int[] starts = new int[panels.Count + 1];
    private double[][] weights = [];

    /// <summary>The first panel with an atom.</summary>
    public int Lowest { get; private set; }

    /// <summary>The last.</summary>
    public int Highest { get; private set; }

    /// <summary>Takes the hazards soFar + rate·(clock − since) at the times from first up to end, and the sets' weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(double[] clock, int first, int end, double soFar, double rate, double since, double[][] weights)
    {
        var (edges, scales) = (panels.Edges, panels.Scales);
        var panel = Lowest = panels.PanelOf(soFar + (rate * (clock[first] - since)));
        starts[panel] = first;
        for (var i = first; i < end; i++)
        {
            var hazard = hazards[i] = soFar + (rate * (clock[i] - since));
            while (hazard >= edges[panel + 1])
            {
                starts[++panel] = i;
            }

            Raise(((hazard - edges[panel]) * scales[panel]) - 1, powers.AsSpan(4 * (i - first), 4));
        }

        (Highest, starts[panel + 1], this.weights) = (panel, end, weights);
        for (panel = Lowest; panel <= Highest; panel++)
        {
            for (var set = 0; set < sets; set++)
            {
                SumPowers(panel, set, first);
            }
        }
    }

    /// <summary>Σ weight·xᵈ over a panel's atoms, for each power d.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Moments(int panel, int set) =>
        panel < Lowest || panel > Highest ? none : moments.AsSpan(((panel * sets) + set) * Powers, Powers);

    /// <summary>Gives each atom the decay e^(−rate·distance), for its distance in hazard from its panel's upper or lower edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DecayToEdge(double rate, bool isUpper)
    {
        for (var panel = Lowest; panel <= Highest; panel++)
        {
            var edge = panels.Edges[isUpper ? panel + 1 : panel];
            for (var (i, end) = (starts[panel], starts[panel + 1]); i < end; i++)
            {
                decays[i] = -rate * Math.Abs(edge - hazards[i]);
            }
        }

        for (var i = starts[Lowest]; i < starts[Highest + 1]; i += LanesNative.Count)
        {
            LanesNative.Store(LaneMath.Exp(LanesNative.Load(decays.AsSpan(i))), decays.AsSpan(i));
        }
    }

    /// <summary>Σ weight·decay over a panel's atoms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Decayed(int panel, int set) =>
        panel < Lowest || panel > Highest
            ? 0
            : Vectors.Dot(decays.AsSpan(starts[panel]..starts[panel + 1]), weights[set].AsSpan(starts[panel]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Raise(double x, Span<Vector256<double>> powers)
    {
        var (low, x4) = (Vector256.Create(1, x, x * x, x * x * x), Vector256.Create(x * x * (x * x)));
        var high = low * (x4 * x4);
        (powers[0], powers[1], powers[2], powers[3]) = (low, low * x4, high, high * x4);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SumPowers(int panel, int set, int first)
    {
        Vector256<double> from0 = default,
            from4 = default,
            from8 = default,
            from12 = default;
        var next = powers.AsSpan(4 * (starts[panel] - first));
        foreach (var weight in weights[set].AsSpan(starts[panel]..starts[panel + 1]))
        {
            from12 += next[3] * weight;
            from8 += next[2] * weight;
            from4 += next[1] * weight;
            from0 += next[0] * weight;
            next = next[4..];
        }

        var sums = MemoryMarshal.Cast<double, Vector256<double>>(moments.AsSpan(((panel * sets) + set) * Powers, Powers));
        (sums[0], sums[1], sums[2], sums[3]) = (from0, from4, from8, from12);
    }
}
