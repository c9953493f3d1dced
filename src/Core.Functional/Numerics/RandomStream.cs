using System.Runtime.CompilerServices;

namespace Credence.Numerics;

/// <summary>
/// The random numbers of one path. Draw n of path p under seed s is a fixed hash of (s, p, n), by the SplitMix64 of
/// Steele, Lea and Flood (2014), so no path depends on which thread or machine runs it.
/// It is a mutable struct: keep it in a local and pass it by reference.
/// </summary>
internal struct RandomStream(long seed, long path)
{
    internal const ulong Increment = 0x9E3779B97F4A7C15;
    internal const ulong FirstMultiplier = 0xBF58476D1CE4E5B9;
    internal const ulong SecondMultiplier = 0x94D049BB133111EB;

    private ulong counter = Key(seed, path);
    private double spare = double.NaN;

    /// <summary>Where its counter stands.</summary>
    public readonly ulong Counter => counter;

    /// <summary>Where a path's counter starts.</summary>
    public static ulong Key(long seed, long path) => Mix(Mix(Mix((ulong)seed + Increment) + ((ulong)path * Increment)) + Increment);

    /// <summary>Uniform on (0, 1), the ends excluded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => ((Mix(counter += Increment) >> 12) + 0.5) / (1L << 52);

    /// <summary>Exponential with mean one.</summary>
    public double Exponential() => -Math.Log(Uniform());

    /// <summary>Standard normal, by Box and Muller's pairs.</summary>
    public double Normal()
    {
        if (!double.IsNaN(spare))
        {
            var second = spare;
            spare = double.NaN;
            return second;
        }

        var radius = Math.Sqrt(2 * Exponential());
        var (sin, cos) = Math.SinCos(2 * Math.PI * Uniform());
        spare = radius * sin;
        return radius * cos;
    }

    /// <summary>Passes the first normal numbers of a stream that has given none.</summary>
    public void SkipNormals(int count)
    {
        counter += (ulong)(count - (count % 2)) * Increment;
        if (count % 2 == 1)
        {
            Normal();
        }
    }

    /// <summary>An index drawn by running totals of weights. An index of weight zero is never drawn.</summary>
    public int Pick(ReadOnlySpan<double> cumulative)
    {
        var target = Uniform() * cumulative[^1];
        var (low, high) = (0, cumulative.Length - 1);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = cumulative[middle] < target ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * FirstMultiplier;
        z = (z ^ (z >> 27)) * SecondMultiplier;
        return z ^ (z >> 31);
    }
}
