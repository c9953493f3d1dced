using Credence.Files;

namespace Credence.Cli;

/// <summary>Writes CSV, whole or not at all.</summary>
internal static class CsvFile
{
    /// <summary>Streams the rows, whose cells are those of <see cref="CsvLine.AddAny"/>.</summary>
    public static void Write(string path, IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows) =>
        Write(path, header, write =>
        {
            var line = new CsvLine();
            foreach (var row in rows)
            {
                write(Filled(line, row));
            }
        });

    /// <summary>The same for a job that hands on each row from a <see cref="CsvLine"/> as it makes it.</summary>
    public static void Write(string path, IEnumerable<string> header, Action<Action<ArraySegment<byte>>> job) =>
        AtomicFile.Write(path, file =>
        {
            var blocks = new Blocks(file);
            blocks.Add(Filled(new(), header));
            job(blocks.Add);
            blocks.Finish();
        });

    private static ArraySegment<byte> Filled(CsvLine line, IEnumerable<object?> cells)
    {
        foreach (var cell in cells)
        {
            line.AddAny(cell);
        }

        return line.End();
    }

    /// <summary>
    /// Gathers rows, without copying them, while another thread writes the last lot. So the job does not wait for the disk.
    /// </summary>
    private sealed class Blocks(Stream file)
    {
        private const int MostRuns = 16;

        // Runs of rows that lie together.
        private List<ArraySegment<byte>> runs = [];
        private Task written = Task.CompletedTask;

        public void Add(ArraySegment<byte> row)
        {
            if (runs is [.., var last] && last.Array == row.Array && last.Offset + last.Count == row.Offset)
            {
                runs[^1] = new(row.Array!, last.Offset, last.Count + row.Count);
                return;
            }

            if (runs.Count == MostRuns)
            {
                Send();
            }

            runs.Add(row);
        }

        public void Finish()
        {
            Send();
            written.GetAwaiter().GetResult();
        }

        private void Send()
        {
            written.GetAwaiter().GetResult();
            var full = runs;
            (runs, written) = ([], Task.Run(() => full.ForEach(run => file.Write(run))));
        }
    }
}
