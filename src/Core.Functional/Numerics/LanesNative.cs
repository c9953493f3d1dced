using System.Numerics;
using System.Runtime.CompilerServices;

namespace Credence.Numerics;

/// <summary>The runtime's own vector: four doubles on AVX2, two on Arm.</summary>
internal readonly struct LanesNative(Vector<double> v) : ILanes<LanesNative>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector<double> v = v;

    public static int Count => Vector<double>.Count;

    [MethodImpl(Inline)]
    public static LanesNative operator +(LanesNative x, LanesNative y) => new(x.v + y.v);

    [MethodImpl(Inline)]
    public static LanesNative operator -(LanesNative x, LanesNative y) => new(x.v - y.v);

    [MethodImpl(Inline)]
    public static LanesNative operator *(LanesNative x, LanesNative y) => new(x.v * y.v);

    [MethodImpl(Inline)]
    public static LanesNative operator /(LanesNative x, LanesNative y) => new(x.v / y.v);

    [MethodImpl(Inline)]
    public static LanesNative operator &(LanesNative x, LanesNative y) => new(x.v & y.v);

    [MethodImpl(Inline)]
    public static LanesNative operator |(LanesNative x, LanesNative y) => new(x.v | y.v);

    [MethodImpl(Inline)]
    public static LanesNative operator ^(LanesNative x, LanesNative y) => new(x.v ^ y.v);

    [MethodImpl(Inline)]
    public static LanesNative Of(double value) => new(Vector.Create(value));

    [MethodImpl(Inline)]
    public static LanesNative OfBits(ulong bits) => new(Vector.AsVectorDouble(Vector.Create(bits)));

    [MethodImpl(Inline)]
    public static LanesNative Load(ReadOnlySpan<double> source) => new(Vector.Create(source));

    [MethodImpl(Inline)]
    public static void Store(LanesNative x, Span<double> destination) => x.v.CopyTo(destination);

    [MethodImpl(Inline)]
    public static LanesNative Fma(LanesNative x, LanesNative y, LanesNative z) => new(Vector.FusedMultiplyAdd(x.v, y.v, z.v));

    [MethodImpl(Inline)]
    public static LanesNative Min(LanesNative x, LanesNative y) => new(Vector.MinNative(x.v, y.v));

    [MethodImpl(Inline)]
    public static LanesNative Max(LanesNative x, LanesNative y) => new(Vector.MaxNative(x.v, y.v));

    [MethodImpl(Inline)]
    public static LanesNative Sqrt(LanesNative x) => new(Vector.SquareRoot(x.v));

    [MethodImpl(Inline)]
    public static LanesNative Less(LanesNative x, LanesNative y) => new(Vector.LessThan<double>(x.v, y.v));

    [MethodImpl(Inline)]
    public static LanesNative Select(LanesNative mask, LanesNative whereSet, LanesNative whereClear) =>
        new(Vector.ConditionalSelect(mask.v, whereSet.v, whereClear.v));

    [MethodImpl(Inline)]
    public static bool Any(LanesNative mask) => Vector.AsVectorUInt64(mask.v) != Vector<ulong>.Zero;

    [MethodImpl(Inline)]
    public static double Sum(LanesNative x) => Vector.Sum(x.v);

    [MethodImpl(Inline)]
    public static LanesNative AddBits(LanesNative x, LanesNative y) =>
        new(Vector.AsVectorDouble(Vector.AsVectorUInt64(x.v) + Vector.AsVectorUInt64(y.v)));

    [MethodImpl(Inline)]
    public static LanesNative MultiplyBits(LanesNative x, LanesNative y) =>
        new(Vector.AsVectorDouble(Vector.AsVectorUInt64(x.v) * Vector.AsVectorUInt64(y.v)));

    [MethodImpl(Inline)]
    public static LanesNative ShiftLeft(LanesNative x, int bits) => new(Vector.AsVectorDouble(Vector.AsVectorUInt64(x.v) << bits));

    [MethodImpl(Inline)]
    public static LanesNative ShiftRight(LanesNative x, int bits) => new(Vector.AsVectorDouble(Vector.AsVectorUInt64(x.v) >>> bits));
}
