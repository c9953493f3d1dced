using System.Runtime.CompilerServices;

namespace Credence.Numerics;

/// <summary>
/// Two registers as one. Their operations alternate, so neither waits for its last result, and they share each loop's count and constants.
/// </summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct LanePair<T>(T low, T high) : ILanes<LanePair<T>>
    where T : unmanaged, ILanes<T>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly T low = low;
    private readonly T high = high;

    public static int Count => 2 * T.Count;

    [MethodImpl(Inline)]
    public static LanePair<T> operator +(LanePair<T> x, LanePair<T> y) => new(x.low + y.low, x.high + y.high);

    [MethodImpl(Inline)]
    public static LanePair<T> operator -(LanePair<T> x, LanePair<T> y) => new(x.low - y.low, x.high - y.high);

    [MethodImpl(Inline)]
    public static LanePair<T> operator *(LanePair<T> x, LanePair<T> y) => new(x.low * y.low, x.high * y.high);

    [MethodImpl(Inline)]
    public static LanePair<T> operator /(LanePair<T> x, LanePair<T> y) => new(x.low / y.low, x.high / y.high);

    [MethodImpl(Inline)]
    public static LanePair<T> operator &(LanePair<T> x, LanePair<T> y) => new(x.low & y.low, x.high & y.high);

    [MethodImpl(Inline)]
    public static LanePair<T> operator |(LanePair<T> x, LanePair<T> y) => new(x.low | y.low, x.high | y.high);

    [MethodImpl(Inline)]
    public static LanePair<T> operator ^(LanePair<T> x, LanePair<T> y) => new(x.low ^ y.low, x.high ^ y.high);

    [MethodImpl(Inline)]
    public static LanePair<T> Of(double value) => Both(T.Of(value));

    [MethodImpl(Inline)]
    public static LanePair<T> OfBits(ulong bits) => Both(T.OfBits(bits));

    [MethodImpl(Inline)]
    public static LanePair<T> Load(ReadOnlySpan<double> source) => new(T.Load(source), T.Load(source[T.Count..]));

    [MethodImpl(Inline)]
    public static void Store(LanePair<T> x, Span<double> destination)
    {
        T.Store(x.low, destination);
        T.Store(x.high, destination[T.Count..]);
    }

    [MethodImpl(Inline)]
    public static LanePair<T> Fma(LanePair<T> x, LanePair<T> y, LanePair<T> z) =>
        new(T.Fma(x.low, y.low, z.low), T.Fma(x.high, y.high, z.high));

    [MethodImpl(Inline)]
    public static LanePair<T> Min(LanePair<T> x, LanePair<T> y) => new(T.Min(x.low, y.low), T.Min(x.high, y.high));

    [MethodImpl(Inline)]
    public static LanePair<T> Max(LanePair<T> x, LanePair<T> y) => new(T.Max(x.low, y.low), T.Max(x.high, y.high));

    [MethodImpl(Inline)]
    public static LanePair<T> Sqrt(LanePair<T> x) => new(T.Sqrt(x.low), T.Sqrt(x.high));

    [MethodImpl(Inline)]
    public static LanePair<T> Less(LanePair<T> x, LanePair<T> y) => new(T.Less(x.low, y.low), T.Less(x.high, y.high));

    [MethodImpl(Inline)]
    public static LanePair<T> Select(LanePair<T> mask, LanePair<T> whereSet, LanePair<T> whereClear) =>
        new(T.Select(mask.low, whereSet.low, whereClear.low), T.Select(mask.high, whereSet.high, whereClear.high));

    [MethodImpl(Inline)]
    public static LanePair<T> AddBits(LanePair<T> x, LanePair<T> y) => new(T.AddBits(x.low, y.low), T.AddBits(x.high, y.high));

    [MethodImpl(Inline)]
    public static LanePair<T> MultiplyBits(LanePair<T> x, LanePair<T> y) =>
        new(T.MultiplyBits(x.low, y.low), T.MultiplyBits(x.high, y.high));

    [MethodImpl(Inline)]
    public static LanePair<T> ShiftLeft(LanePair<T> x, int bits) => new(T.ShiftLeft(x.low, bits), T.ShiftLeft(x.high, bits));

    [MethodImpl(Inline)]
    public static LanePair<T> ShiftRight(LanePair<T> x, int bits) => new(T.ShiftRight(x.low, bits), T.ShiftRight(x.high, bits));

    [MethodImpl(Inline)]
    public static bool Any(LanePair<T> mask) => T.Any(mask.low | mask.high);

    [MethodImpl(Inline)]
    public static double Sum(LanePair<T> x) => T.Sum(x.low + x.high);

    [MethodImpl(Inline)]
    private static LanePair<T> Both(T x) => new(x, x);
}
