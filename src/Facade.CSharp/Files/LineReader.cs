using System.Text;

namespace Credence.Files;

/// <summary>
/// A text file, a line at a time. A plain line can be taken where it lies, and any other is read as from any reader. It refuses binary
/// data and endless lines before a parser buffers them.
/// </summary>
internal sealed class LineReader(InputFile file, Encoding encoding) : TextReader
{
    private const int BlockSize = 1 << 14;

    private readonly StreamReader source = new(file.Open(), encoding, true, BlockSize);
    private readonly char[] block = new char[BlockSize];
    private int next;
    private int end;
    private int lineLength;

    /// <summary>About how much of the file has been read, from 0 to 1.</summary>
    public float Progress { get; private set; }

    /// <summary>How many characters <see cref="Read(char[], int, int)"/> has handed over.</summary>
    public long Handed { get; private set; }

    public bool IsAtEnd => next == end && !Refill();

    private ReadOnlySpan<char> Rest => block.AsSpan(next..end);

    /// <summary>Takes the next line, without its end, if it holds no quote and fits the buffer.</summary>
    public bool TryTakePlain(out ReadOnlySpan<char> line)
    {
        // What follows a carriage return must be in sight too.
        int stop;
        do
        {
            stop = Rest.IndexOfAny('\n', '\r', '"');
        } while ((stop < 0 || Rest[stop..] is ['\r']) && Refill());

        var ending =
            stop < 0
                ? 0
                : Rest[stop..] switch
                {
                    ['\r', '\n', ..] => 2,
                    ['\n', ..] or ['\r', _, ..] => 1,
                    _ => 0,
                };
        line = ending > 0 ? Rest[..stop] : [];
        next += line.Length + ending;
        return ending > 0;
    }

    /// <summary>Hands over no more than a line, so that a parser does not run ahead of its row.</summary>
    public override int Read(char[] buffer, int index, int count)
    {
        var length = IsAtEnd ? 0 : Math.Min(Rest.IndexOf('\n') is >= 0 and var stop ? stop + 1 : Rest.Length, count);
        Rest[..length].CopyTo(buffer.AsSpan(index));
        next += length;
        Handed += length;
        return length;
    }

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }

    // Moves what is left to the front, and says whether any more could be put behind it.
    private bool Refill()
    {
        Rest.CopyTo(block);
        (next, end) = (0, end - next);
        var read = source.Read(block.AsSpan(end));
        var text = block.AsSpan(end, read);
        (end, Progress) = (end + read, Math.Min((float)source.BaseStream.Position / file.Length, 1));
        if (text.ContainsAnyInRange('\0', '\u0006'))
        {
            throw new InputException(file.Path, "the file holds binary data, not a table; save it as CSV or xlsx.");
        }

        var lineEnd = text.LastIndexOfAny('\n', '\r');
        lineLength = lineEnd < 0 ? lineLength + read : read - lineEnd - 1;
        return lineLength <= Limits.LineLength
            ? read > 0
            : throw new InputException(file.Path, $"a line is longer than the limit of {Limits.LineLength} characters.");
    }
}
