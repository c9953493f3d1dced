using System.Runtime.Intrinsics;

namespace Credence.Numerics;

/// <summary>
/// A vector register of doubles, so that a kernel is written once for all widths. A comparison gives a mask: all bits
/// set in the lanes where it holds. Every operation rounds alike at every width.
/// </summary>
internal interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract int Count { get; }

    static abstract TSelf operator +(TSelf x, TSelf y);

    static abstract TSelf operator -(TSelf x, TSelf y);

    static abstract TSelf operator *(TSelf x, TSelf y);

    static abstract TSelf operator /(TSelf x, TSelf y);

    static abstract TSelf operator &(TSelf x, TSelf y);

    static abstract TSelf operator |(TSelf x, TSelf y);

    static abstract TSelf operator ^(TSelf x, TSelf y);

    /// <summary>The same number in every lane.</summary>
    static abstract TSelf Of(double value);

    static abstract TSelf OfBits(ulong bits);

    static abstract TSelf Load(ReadOnlySpan<double> source);

    static abstract void Store(TSelf x, Span<double> destination);

    /// <summary>x·y + z, rounded once.</summary>
    static abstract TSelf Fma(TSelf x, TSelf y, TSelf z);

    /// <summary>The lesser of two numbers, neither of them NaN.</summary>
    static abstract TSelf Min(TSelf x, TSelf y);

    /// <summary>The greater of two numbers, neither of them NaN.</summary>
    static abstract TSelf Max(TSelf x, TSelf y);

    static abstract TSelf Sqrt(TSelf x);

    static abstract TSelf Less(TSelf x, TSelf y);

    static abstract TSelf Select(TSelf mask, TSelf whereSet, TSelf whereClear);

    static abstract bool Any(TSelf mask);

    static abstract double Sum(TSelf x);

    static abstract TSelf AddBits(TSelf x, TSelf y);

    static abstract TSelf MultiplyBits(TSelf x, TSelf y);

    static abstract TSelf ShiftLeft(TSelf x, int bits);

    static abstract TSelf ShiftRight(TSelf x, int bits);
}

/// <summary>Chooses the width. <c>Vector&lt;double&gt;</c> stays at 256 bits on AVX-512, hence <see cref="Lanes512"/>.</summary>
internal static class Lanes
{
    /// <summary>A multiple of every register's width. Buffers padded to it need no remainder loop.</summary>
    public const int MaxCount = 8;

    /// <summary>Whether to run a kernel on <see cref="Lanes512"/> rather than <see cref="LanesNative"/>.</summary>
    public static bool Wide => Vector512.IsHardwareAccelerated;

    public static int Pad(int count) => (count + MaxCount - 1) / MaxCount * MaxCount;
}
