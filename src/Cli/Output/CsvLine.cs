using System.Buffers;
using System.Globalization;
using System.Text;
using Credence.Files;

namespace Credence.Cli;

/// <summary>
/// Builds rows of CSV in UTF-8, one after another, on one thread. Numbers keep every digit. Text that a spreadsheet would run as a formula
/// gets a leading apostrophe.
/// </summary>
internal sealed class CsvLine
{
    private static readonly SearchValues<char> Delimiters = SearchValues.Create(",;\"\t\r\n");

    private byte[] buffer = new byte[1024];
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

    public void Add(double number) => Close(ShortestDecimal.Write(JsonText.Finite(number, "a cell"), Room(ShortestDecimal.Room)));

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
    public byte[] End()
    {
        var last = Math.Max(length - 1, 0);
        (buffer[last], length) = ((byte)'\n', 0);
        return buffer[..(last + 1)];
    }

    private void AddAsItIs(string text) => Close(Encoding.UTF8.GetBytes(text, Room(Encoding.UTF8.GetMaxByteCount(text.Length))));

    // For a cell and its comma.
    private Span<byte> Room(int bytes)
    {
        if (length + bytes >= buffer.Length)
        {
            Array.Resize(ref buffer, 2 * (length + bytes));
        }

        return buffer.AsSpan(length);
    }

    private void Close(int written)
    {
        buffer[length + written] = (byte)',';
        length += written + 1;
    }
}
