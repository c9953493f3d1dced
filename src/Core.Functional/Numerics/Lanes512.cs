using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Credence.Numerics;

/// <summary>Eight doubles in an AVX-512 register.</summary>
internal readonly struct Lanes512(Vector512<double> v) : ILanes<Lanes512>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector512<double> v = v;

    public static int Count => Vector512<double>.Count;

    [MethodImpl(Inline)]
    public static Lanes512 operator +(Lanes512 x, Lanes512 y) => new(x.v + y.v);

    [MethodImpl(Inline)]
    public static Lanes512 operator -(Lanes512 x, Lanes512 y) => new(x.v - y.v);

    [MethodImpl(Inline)]
    public static Lanes512 operator *(Lanes512 x, Lanes512 y) => new(x.v * y.v);

    [MethodImpl(Inline)]
    public static Lanes512 operator /(Lanes512 x, Lanes512 y) => new(x.v / y.v);

    [MethodImpl(Inline)]
    public static Lanes512 operator &(Lanes512 x, Lanes512 y) => new(x.v & y.v);

    [MethodImpl(Inline)]
    public static Lanes512 operator |(Lanes512 x, Lanes512 y) => new(x.v | y.v);

    [MethodImpl(Inline)]
    public static Lanes512 operator ^(Lanes512 x, Lanes512 y) => new(x.v ^ y.v);

    [MethodImpl(Inline)]
    public static Lanes512 Of(double value) => new(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static Lanes512 OfBits(ulong bits) => new(Vector512.AsDouble(Vector512.Create(bits)));

    [MethodImpl(Inline)]
    public static Lanes512 Load(ReadOnlySpan<double> source) => new(Vector512.Create(source));

    [MethodImpl(Inline)]
    public static void Store(Lanes512 x, Span<double> destination) => x.v.CopyTo(destination);

    [MethodImpl(Inline)]
    public static Lanes512 Fma(Lanes512 x, Lanes512 y, Lanes512 z) => new(Vector512.FusedMultiplyAdd(x.v, y.v, z.v));

    [MethodImpl(Inline)]
    public static Lanes512 Min(Lanes512 x, Lanes512 y) => new(Vector512.MinNative(x.v, y.v));

    [MethodImpl(Inline)]
    public static Lanes512 Max(Lanes512 x, Lanes512 y) => new(Vector512.MaxNative(x.v, y.v));

    [MethodImpl(Inline)]
    public static Lanes512 Sqrt(Lanes512 x) => new(Vector512.Sqrt(x.v));

    [MethodImpl(Inline)]
    public static Lanes512 Less(Lanes512 x, Lanes512 y) => new(Vector512.LessThan<double>(x.v, y.v));

    [MethodImpl(Inline)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 whereSet, Lanes512 whereClear) =>
        new(Vector512.ConditionalSelect(mask.v, whereSet.v, whereClear.v));

    [MethodImpl(Inline)]
    public static bool Any(Lanes512 mask) => Vector512.AsUInt64(mask.v) != Vector512<ulong>.Zero;

    [MethodImpl(Inline)]
    public static double Sum(Lanes512 x) => Vector512.Sum(x.v);

    [MethodImpl(Inline)]
    public static Lanes512 AddBits(Lanes512 x, Lanes512 y) => new(Vector512.AsDouble(Vector512.AsUInt64(x.v) + Vector512.AsUInt64(y.v)));

    [MethodImpl(Inline)]
    public static Lanes512 MultiplyBits(Lanes512 x, Lanes512 y) =>
        new(Vector512.AsDouble(Vector512.AsUInt64(x.v) * Vector512.AsUInt64(y.v)));

    [MethodImpl(Inline)]
    public static Lanes512 ShiftLeft(Lanes512 x, int bits) => new(Vector512.AsDouble(Vector512.AsUInt64(x.v) << bits));

    [MethodImpl(Inline)]
    public static Lanes512 ShiftRight(Lanes512 x, int bits) => new(Vector512.AsDouble(Vector512.AsUInt64(x.v) >>> bits));
}
