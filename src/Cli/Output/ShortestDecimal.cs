using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Credence.Cli;

/// <summary>
/// Writes the same text as <see cref="double.ToString()"/>, the shortest that reads back as the number, in a fraction of the time. The
/// method is Giulietti's (2020), but only for numbers of everyday size, where exact products fit in 128 bits. The runtime writes the
/// others.
/// </summary>
internal static class ShortestDecimal
{
    /// <summary>The room that a number needs. It is more than its text, as a whole register is written.</summary>
    public const int Room = Field + 1;

    private const int Field = 32;
    private const long LeadingBit = 1L << 52;
    private const ulong EightDigits = 100_000_000;

    private static readonly ulong[] PowersOfFive = [.. Enumerable.Range(0, 21).Select(n => (ulong)Math.Pow(5, n))];

    /// <summary>Puts the text, in ASCII, at the start of a buffer with <see cref="Room"/>, and returns its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Write(double value, Span<byte> buffer)
    {
        if (
            BitConverter.IsLittleEndian
            && Math.Abs(value) is >= 1e-4 and < 1e15
            && Shorten(Math.Abs(value)) is ( > 0 and var digits, var decimals)
        )
        {
            var sign = (int)(BitConverter.DoubleToUInt64Bits(value) >> 63);
            buffer[0] = (byte)'-';
            return sign + Place(digits, decimals, buffer[sign..]);
        }

        value.TryFormat(buffer, out var written, provider: CultureInfo.InvariantCulture);
        return written;
    }

    // The number is digits / 10^decimals. No digits are given for a power of two or a tie, whose rules are the runtime's to apply.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Digits, int Decimals) Shorten(double value)
    {
        if (double.IsInteger(value))
        {
            return ((ulong)(long)value, 0);
        }

        // value = m/2^twos, and any text strictly between m − ½ and m + ½ reads back as it. With ⌈twos·log₁₀2⌉ decimals that range is
        // from 1 to 10 units wide. So it holds the nearest whole number, and at most one multiple of ten, which is then shorter.
        var bits = BitConverter.DoubleToInt64Bits(value);
        var (m, twos) = ((ulong)((bits & (LeadingBit - 1)) | LeadingBit), 1075 - (int)(bits >> 52));
        var decimals = 1 + ((twos * 78913) >> 18);
        var (five, shift) = (PowersOfFive[decimals], twos - decimals + 1);
        var (below, tens) = (Scaled((2 * m) - 1, five, shift), Scaled((2 * m) + 1, five, shift) / 10 * 10);
        var nearest = (Scaled(4 * m, five, shift) + 1) / 2;
        var isTie = BitOperations.TrailingZeroCount(m) == shift - 2;
        var digits = tens > below ? tens : nearest;
        return (m == LeadingBit || isTie ? 0 : digits, decimals);
    }

    // x·y/2^shift, rounded down, for a shift from 1 to 63.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Scaled(ulong x, ulong y, int shift) => (Math.BigMul(x, y, out var low) << (64 - shift)) | (low >> shift);

    // The digits are set at the right of a field of zeros. Its whole part and its fraction are moved left, less their idle zeros.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Place(ulong digits, int decimals, Span<byte> buffer)
    {
        var (upper, low) = Math.DivRem(digits, EightDigits);
        var (top, middle) = Math.DivRem(upper, EightDigits);
        var values = Vector256.Create(0, top << 56, Spread(middle), Spread(low)).AsByte();
        var filled = ~Vector256.Equals(values, default).ExtractMostSignificantBits();
        var point = Field - decimals;
        var (first, end) = (Math.Min(BitOperations.TrailingZeroCount(filled), point - 1), Field - BitOperations.LeadingZeroCount(filled));

        // Past the point, each place takes the digit one further back.
        var (places, whole) = (Vector256<byte>.Indices, Vector256.Create((byte)(point - first)));
        var sources = places + Vector256.Create((byte)first) + Vector256.GreaterThan(places, whole);
        var text = Vector256.ShuffleNative(values, sources & Vector256.Create((byte)(Field - 1))) + Vector256.Create((byte)'0');
        text.CopyTo(buffer);
        buffer[point - first] = (byte)'.';
        return end > point ? end - first + 1 : point - first;
    }

    // Eight digits, one to a byte, the first lowest. They are parted into fours, twos and ones, with each division done by a product.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Spread(ulong number)
    {
        var fours = (number / 10_000) | ((number % 10_000) << 32);
        var hundreds = ((fours * 10486) >> 20) & 0x7F_0000_007F;
        var twos = hundreds | ((fours - (100 * hundreds)) << 16);
        var tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
        return tens | ((twos - (10 * tens)) << 8);
    }
}
