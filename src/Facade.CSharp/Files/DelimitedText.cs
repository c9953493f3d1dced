using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;

namespace Credence.Files;

/// <summary>
/// Splits CSV and its kin into rows. A line with a quote goes to CsvHelper. The others are cut at their delimiters here, as its parser
/// takes 6% of the processor time of a large book.
/// </summary>
internal static class DelimitedText
{
    /// <summary>The file under each delimiter that occurs near its start. The comma is last, since it may be a decimal mark.</summary>
    public static List<Grid> Grids(InputFile file, ReadOptions options)
    {
        var encoding = TextEncoding.Of(file, options.Encoding);
        var start = file.Start(1 << 16);
        return
        [
            .. "\t;|,".Where(c => c == ',' || start.Contains((byte)c)).Select(c => new Grid(Rows(file, encoding, c), Delimiter: $"{c}")),
        ];
    }

    private static IEnumerable<GridRow> Rows(InputFile file, Encoding encoding, char delimiter)
    {
        using var reader = new LineReader(file, encoding);
        QuotedRows? quoted = null;
        object[] above = [];
        for (var line = 1; quoted is { HasText: true } || !reader.IsAtEnd;)
        {
            var plain = quoted is not { HasText: true } && reader.TryTakePlain(out var text) ? Split(text, delimiter, above) : null;
            var (cells, lines) = plain is null ? (quoted ??= new(file, reader, delimiter)).Next(line) : (plain, 1);
            if (cells.Length > Limits.Columns || line > Limits.Lines)
            {
                throw new InputException(
                    file.Path,
                    $"the table is past the limit of {Limits.Lines} lines or {Limits.Columns} columns.",
                    line
                );
            }

            if (Array.Exists(cells, cell => cell is not ""))
            {
                yield return new GridRow(line, cells) { Progress = reader.Progress, IsQuoted = plain is null };
            }

            (above, line) = (cells, line + lines);
        }
    }

    // Many cells repeat the one above, and share its string.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static object[] Split(ReadOnlySpan<char> line, char delimiter, object[] above)
    {
        var cells = new object[line.Count(delimiter) + 1];
        for (var (i, start) = (0, 0); i < cells.Length; i++)
        {
            var end = start;
            while (end < line.Length && line[end] != delimiter)
            {
                end++;
            }

            var cell = line[start..end];
            cells[i] = i < above.Length && above[i] is string same && cell.SequenceEqual(same) ? same : Trimmed(new(cell));
            start = end + 1;
        }

        return cells;
    }

    // Blanks and invisible marks all lie outside the printable ASCII, in which most cells start and end.
    private static string Trimmed(string cell) =>
        cell is [> ' ' and <= '~', ..] and [.., > ' ' and <= '~'] ? cell : cell.Trim().Trim('\uFEFF', '\u200B', '\u001A').Trim();

    /// <summary>CsvHelper's parser, on the lines that it is left. The reader is not its to close.</summary>
    private sealed class QuotedRows
    {
        private readonly InputFile file;
        private readonly LineReader reader;
        private readonly CsvParser parser;
        private int line;

        public QuotedRows(InputFile file, LineReader reader, char delimiter)
        {
            var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
            {
                Delimiter = $"{delimiter}",
                IgnoreBlankLines = false,
                TrimOptions = TrimOptions.Trim,
                MaxFieldSize = Limits.LineLength,
                BadDataFound = bad => RefuseOpenQuote(bad.Field),
            };
            (this.file, this.reader, parser) = (file, reader, new(reader, configuration));
        }

        /// <summary>Whether it holds text beyond its last row, as where lines end in carriage returns alone.</summary>
        public bool HasText => reader.Handed > parser.CharCount;

        /// <summary>The cells of the row that starts on a line, and how many lines it takes.</summary>
        public (object[] Cells, int Lines) Next(int firstLine)
        {
            var before = parser.RawRow;
            line = firstLine;
            try
            {
                parser.Read();
            }
            catch (MaxFieldSizeException)
            {
                var cause = $"a cell is longer than the limit of {Limits.LineLength} characters; is a quote left open?";
                throw new InputException(file.Path, cause, line);
            }

            var cells = new object[parser.Count];
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = Trimmed(parser[i]);
            }

            return (cells, parser.RawRow - before);
        }

        // A quote inside a plain cell is harmless. One that opens a cell and does not close it swallows the rows below.
        private void RefuseOpenQuote(string field)
        {
            if (field.TrimStart().StartsWith('"') && (field.AsSpan().Count('"') % 2 == 1 || field.AsSpan().ContainsAny('\n', '\r')))
            {
                throw new InputException(
                    file.Path,
                    $"the quote that opens {Words.Quote(field)} is not closed; is the file cut short?",
                    line
                );
            }
        }
    }
}
