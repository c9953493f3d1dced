using System.Runtime.CompilerServices;

namespace Credence.Numerics;

/// <summary>
/// Elementary functions on vector registers, good to a few units in the last place. Unlike the runtime's, they have no
/// branch for special values and so inline into a kernel. With the runtime's exponential in place of this one, the filters'
/// kernels take 12% to 23% longer at 512 bits, and up to 9% longer at 256.
/// </summary>
internal static class LaneMath
{
    /// <summary>Adding it to a small number leaves that number, rounded, in the low bits.</summary>
    public const double Rounder = 6755399441055744;

    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    /// <summary>e^x, with x first cut to [−700, 700]: the result is never zero, subnormal or infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        x = T.Min(T.Max(x, T.Of(-700)), T.Of(700));
        var shifted = T.Fma(x, T.Of(1.4426950408889634), T.Of(Rounder));
        var twos = shifted - T.Of(Rounder);
        var r = T.Fma(twos, T.Of(-Ln2Low), T.Fma(twos, T.Of(-Ln2High), x));

        // 1 + r + r²·(Chebyshev's fit to the rest) on |r| ≤ ½ ln 2. Kernels take many at once, so the fewest operations win.
        var sum = T.Fma(T.Fma(T.Of(2.510038549551032e-08), r, T.Of(2.7620088445409746e-07)), r, T.Of(2.7557268459997064e-06));
        sum = T.Fma(T.Fma(sum, r, T.Of(2.4801521295954376e-05)), r, T.Of(0.00019841269863053618));
        sum = T.Fma(T.Fma(sum, r, T.Of(0.0013888888917213717)), r, T.Of(0.008333333333330062));
        sum = T.Fma(T.Fma(sum, r, T.Of(0.04166666666662413)), r, T.Of(0.16666666666666669));
        sum = T.Fma(T.Fma(sum, r, T.Of(0.5000000000000001)), r, T.Of(1));
        return T.AddBits(T.Fma(sum, r, T.Of(1)), T.ShiftLeft(shifted, 52));
    }

    /// <summary>ln x for a positive, normal x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Log<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        // x = 2^twos · m with m in [√½, √2), and ln m = 2 artanh s.
        const ulong rootHalf = 0x3FE6A09E667F3BCD;
        var moved = T.AddBits(x, T.OfBits(0x3FF0000000000000 - rootHalf));
        var twos = (T.ShiftRight(moved, 52) | T.Of(Rounder)) - T.Of(Rounder + 1023);
        var m = T.AddBits(moved & T.OfBits(0x000FFFFFFFFFFFFF), T.OfBits(rootHalf));
        var s = (m - T.Of(1)) / (m + T.Of(1));
        var s2 = s * s;
        var s4 = s2 * s2;
        var low = T.Fma(T.Fma(T.Fma(T.Fma(s4, T.Of(2 / 19.0), T.Of(2 / 15.0)), s4, T.Of(2 / 11.0)), s4, T.Of(2 / 7.0)), s4, T.Of(2 / 3.0));
        var high = T.Fma(T.Fma(T.Fma(s4, T.Of(2 / 17.0), T.Of(2 / 13.0)), s4, T.Of(2 / 9.0)), s4, T.Of(2 / 5.0));
        return T.Fma(twos, T.Of(0.6931471805599453), s * T.Fma(T.Fma(high, s2, low), s2, T.Of(2)));
    }

    /// <summary>The standard normal distribution function and density, to an absolute error of 1e-15, by Hart's (1968) fraction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T NormalCdf<T>(T x, out T density)
        where T : unmanaged, ILanes<T>
    {
        var z = T.Min(T.Max(x, default(T) - x), T.Of(20));
        var bell = Exp(z * z * T.Of(-0.5));
        var top = T.Fma(
            T.Fma(T.Fma(T.Of(0.0352624965998911), z, T.Of(0.700383064443688)), z, T.Of(6.37396220353165)),
            z,
            T.Of(33.912866078383)
        );
        top = T.Fma(T.Fma(T.Fma(top, z, T.Of(112.079291497871)), z, T.Of(221.213596169931)), z, T.Of(220.206867912376));
        var bottom = T.Fma(T.Fma(T.Of(0.0883883476483184), z, T.Of(1.75566716318264)), z, T.Of(16.064177579207));
        bottom = T.Fma(T.Fma(T.Fma(bottom, z, T.Of(86.7807322029461)), z, T.Of(296.564248779674)), z, T.Of(637.333633378831));
        bottom = T.Fma(T.Fma(bottom, z, T.Of(793.826512519948)), z, T.Of(440.413735824752));
        var tail = bell * top / bottom;
        density = bell * T.Of(0.3989422804014327);
        return T.Select(T.Less(x, default), tail, T.Of(1) - tail);
    }

    /// <summary>The sine and cosine of an angle in [−π/4, π/4].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SinCos<T>(T angle, out T sin, out T cos)
        where T : unmanaged, ILanes<T>
    {
        var a2 = angle * angle;
        var series = T.Fma(T.Fma(a2, T.Of(-1 / 1307674368000.0), T.Of(1 / 6227020800.0)), a2, T.Of(-1 / 39916800.0));
        series = T.Fma(T.Fma(T.Fma(T.Fma(series, a2, T.Of(1 / 362880.0)), a2, T.Of(-1 / 5040.0)), a2, T.Of(1 / 120.0)), a2, T.Of(-1 / 6.0));
        sin = T.Fma(series * a2, angle, angle);
        cos = T.Sqrt(T.Of(1) - (sin * sin));
    }
}
