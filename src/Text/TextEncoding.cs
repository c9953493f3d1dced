using System.Globalization;
using System.Text;

namespace Credence.Files;

/// <summary>Finds how a text file is encoded.</summary>
internal static class TextEncoding
{
    private const int WesternWindows = 1252;

    /// <exception cref="ArgumentException">No encoding has that name or number.</exception>
    public static Encoding Named(string encoding)
    {
        var codePages = CodePagesEncodingProvider.Instance;
        var number = encoding.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? encoding[2..] : encoding;
        try
        {
            return int.TryParse(number, CultureInfo.InvariantCulture, out var page)
                ? codePages.GetEncoding(page) ?? Encoding.GetEncoding(page)
                : codePages.GetEncoding(encoding) ?? Encoding.GetEncoding(encoding);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw new ArgumentException(
                $"{Words.Quote(encoding)} is not a known encoding; try a name such as utf-8 or windows-1250.",
                nameof(encoding)
            );
        }
    }

    /// <summary>The encoding for a reader that itself obeys a byte-order mark.</summary>
    public static Encoding Of(InputFile file, string named) =>
        named.Length > 0 ? Named(named) : Unicode(file) ?? Named($"{WesternWindows}");

    /// <summary>Whether the file is text in some code page, which is then taken to be Windows-1252.</summary>
    public static bool IsAssumed(InputFile file) => !file.IsWorkbook && Unicode(file) is null;

    private static Encoding? Unicode(InputFile file) =>
        file.Start(4) switch
        {
            [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] or [0, 0, ..] => Encoding.UTF8,
            _ => IsUtf8(file) ? Encoding.UTF8 : null,
        };

    // Most files are nothing else, and need no decoding.
    private static Stream PastAscii(Stream stream)
    {
        var block = new byte[1 << 16];
        int count;
        while ((count = stream.Read(block)) > 0 && !block.AsSpan(0, count).ContainsAnyExceptInRange<byte>(1, 127)) { }

        stream.Position -= count;
        return stream;
    }

    private static bool IsUtf8(InputFile file)
    {
        using var reader = new StreamReader(PastAscii(file.Open()), new UTF8Encoding(false, throwOnInvalidBytes: true), false, 1 << 16);
        var block = new char[1 << 14];
        try
        {
            // A zero is not text in any code page, so there is no need to read on.
            while (reader.Read(block) is > 0 and var count && !block.AsSpan(0, count).Contains('\0')) { }

            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }
}
