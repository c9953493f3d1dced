using System.Buffers;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;
using Credence.Files;

namespace Credence.Cli;

/// <summary>
/// Builds rows of CSV in UTF-8, one after another, on one thread. Numbers keep every digit. Text that a spreadsheet would run as a formula
/// gets a leading apostrophe.
/// </summary>
internal sealed class CsvLine
{
    private const int BufferSize = 1 << 16;

    private static readonly SearchValues<char> Delimiters = SearchValues.Create(",;\"\t\r\n");

    // Notionals, coupons and recoveries repeat all down a book, so the latest numbers' texts are kept, by a hash of their bits.
    private readonly (ulong Bits, int Length, Vector256<byte> Text)[] lately = new (ulong, int, Vector256<byte>)[256];

    // Rows lie one after another, and are never written over. The one being built runs from the start up to the length.
    private byte[] buffer = [];
    private int start;
    private int length;

    /// <summary>Adds a string, a number, a date, an enum, or null for an empty cell.</summary>
    public void AddAny(object? value)
    {
        switch (value)
        {
            case double number:
                Add(number);
                break;
            case DateOnly date:
                Add(date);
                break;
            case int or long or decimal:
                AddAsItIs(((IFormattable)value).ToString(null, CultureInfo.InvariantCulture));
                break;
            default:
                Add(value is Enum choice ? Words.Kebab(choice.ToString()) : Convert.ToString(value, CultureInfo.InvariantCulture) ?? "");
                break;
        }
    }

    public void Add(double number)
    {
        var room = Room(ShortestDecimal.Room);
        var bits = BitConverter.DoubleToUInt64Bits(number);
        ref var known = ref lately[(byte)((bits * 0x9E3779B97F4A7C15) >> 56)];
        if (known.Bits == bits && known.Length > 0)
        {
            known.Text.CopyTo(room);
        }
        else
        {
            known.Length = ShortestDecimal.Write(JsonText.Finite(number, "a cell"), room);
            (known.Bits, known.Text) = (bits, Vector256.Create<byte>(room));
        }

        Close(known.Length);
    }

    public void Add(DateOnly date)
    {
        date.TryFormat(Room("2000-01-01".Length), out var written, "O", CultureInfo.InvariantCulture);
        Close(written);
    }

    public void Add(string text)
    {
        var inert = text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..] ? "'" + text : text;
        AddAsItIs(inert.AsSpan().ContainsAny(Delimiters) ? $"\"{inert.Replace("\"", "\"\"")}\"" : inert);
    }

    /// <summary>Gives the row, with its line's end, and starts the next.</summary>
    public ArraySegment<byte> End()
    {
        if (length == start)
        {
            Add("");
        }

        buffer[length - 1] = (byte)'\n';
        var row = new ArraySegment<byte>(buffer, start, length - start);
        start = length;
        return row;
    }

    private void AddAsItIs(string text) => Close(Encoding.UTF8.GetBytes(text, Room(Encoding.UTF8.GetMaxByteCount(text.Length))));

    // For a cell and its comma.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Room(int bytes)
    {
        if (length + bytes >= buffer.Length)
        {
            MoveOn(bytes);
        }

        return buffer.AsSpan(length);
    }

    private void MoveOn(int bytes)
    {
        var begun = buffer.AsSpan(start..length);
        (buffer, start, length) = (GC.AllocateUninitializedArray<byte>(Math.Max(BufferSize, 2 * (begun.Length + bytes))), 0, begun.Length);
        begun.CopyTo(buffer);
    }

    private void Close(int written)
    {
        buffer[length + written] = (byte)',';
        length += written + 1;
    }
}
