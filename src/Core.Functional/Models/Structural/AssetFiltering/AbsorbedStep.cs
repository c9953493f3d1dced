using System.Runtime.CompilerServices;
using Credence.Numerics;

namespace Credence.Models.Structural;

/// <summary>
/// Moves weights forward in time with the exact kernel of a Brownian motion that dies at the barrier. There is no time-step error.
/// The kernel is cut at <see cref="Mesh.Reach"/>, so reading the density at a point costs only the atoms in its band.
/// </summary>
internal sealed class AbsorbedStep
{
    private readonly int count;
    private readonly double[] x;
    private readonly double[] weight;
    private readonly double[] doubt;
    private readonly double drift;
    private readonly double sd;

    public AbsorbedStep(Firm firm, Atoms source, double years)
    {
        count = source.X.Length;
        double[] Padded(double[] values) => [.. values, .. new double[Lanes.MaxCount]];
        (x, weight, doubt) = (Padded(source.X), Padded(source.Weight), Padded(source.Doubt));
        (drift, sd) = (firm.LogDrift * years, Deviation(firm, years));
    }

    public static double Deviation(Firm firm, double years) => firm.Volatility * Math.Sqrt(years);

    /// <summary>The density of moving from one distance to another without touching the barrier.</summary>
    public static double Kernel(double from, double target, double drift, double sd) =>
        -Elementary.ExpM1(-2 * from * target / (sd * sd)) * Gaussian.Density((target - from - drift) / sd) / sd;

    /// <summary>Where the firms still alive are. The mass is the chance of that.</summary>
    public SmoothLaw Survivors(double panelDeviations = Mesh.PanelDeviations)
    {
        var low = Math.Max(0, x[0] + drift - (Mesh.Reach * sd));
        var high = Math.Max(low + sd, x[count - 1] + drift + (Mesh.Reach * sd));
        Check.That(high < 300, "years", $"The step is so long that the assets' range overflows.");
        var slope = 0.0;
        for (var i = 0; i < count && x[i] + drift < 40 * sd; i++)
        {
            slope += weight[i] * Gaussian.Density((x[i] + drift) / sd) * 2 * x[i] / (sd * sd * sd);
        }

        return new(Mesh.Uniform(low, high, panelDeviations * sd), Read, slope);
    }

    public Reading Read(double target) => Lanes.Wide ? Read<Lanes512>(target) : Read<LanesNative>(target);

    /// <summary>The atoms that can reach a point.</summary>
    public (int First, int End) Band(double target) =>
        (IndexOf(target - drift - (Mesh.Reach * sd)), IndexOf(target - drift + (Mesh.Reach * sd)));

    private int IndexOf(double value) => x.AsSpan(0, count).BinarySearch(value) is var found && found < 0 ? ~found : found;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Reading Read<T>(double target)
        where T : unmanaged, ILanes<T>
    {
        var (first, end) = Band(target);
        var pull = 2 * target / (sd * sd);
        T centre = T.Of(target - drift),
            scale = T.Of(1 / sd),
            sum = T.Of(0),
            doubted = T.Of(0);
        for (var i = first; i < end; i += T.Count)
        {
            T from = T.Load(x.AsSpan(i)),
                mass = T.Load(weight.AsSpan(i));
            var score = (from - centre) * scale;
            var square = T.Min(score * score, T.Of(600));
            var kernel = LaneMath.Exp(square * T.Of(-0.5));
            if (x[i] * pull < 40)
            {
                kernel *= MissesBarrier(from * T.Of(pull));
            }

            sum = T.Fma(kernel, mass, sum);
            doubted = T.Fma(
                kernel,
                T.Select(T.Less(square, T.Of(Evidence.FarFetched * Evidence.FarFetched)), T.Load(doubt.AsSpan(i)), mass),
                doubted
            );
        }

        var total = T.Sum(sum);
        return total > 0 ? new(total * Gaussian.Density(0) / sd, T.Sum(doubted) / total) : default;
    }

    // 1 − e^(−u), by its series where that would cancel.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T MissesBarrier<T>(T u)
        where T : unmanaged, ILanes<T> =>
        T.Select(T.Less(u, T.Of(1e-5)), u * T.Fma(u, T.Of(-0.5), T.Of(1)), T.Of(1) - LaneMath.Exp(T.Of(0) - u));
}
