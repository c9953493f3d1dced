using System.Buffers;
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
    public static void Write(string path, IEnumerable<string> header, Action<Action<byte[]>> job) => AtomicFile.Write(path, file =>
        {
            var blocks = new Blocks(file);
            blocks.Add(Filled(new(), header));
            job(blocks.Add);
            blocks.Finish();
        });

    private static byte[] Filled(CsvLine line, IEnumerable<object?> cells)
    {
        foreach (var cell in cells)
        {
            line.AddAny(cell);
        }

        return line.End();
    }

    /// <summary>Gathers rows in one block while another thread writes the last, so that the job does not wait for the disk.</summary>
    private sealed class Blocks(Stream file)
    {
        private const int Size = 1 << 19;

        private ArrayBufferWriter<byte> filling = new();
        private ArrayBufferWriter<byte> leaving = new();
        private Task written = Task.CompletedTask;

        public void Add(byte[] row)
        {
            filling.Write(row);
            if (filling.WrittenCount >= Size)
            {
                written.GetAwaiter().GetResult();
                (filling, leaving) = (leaving, filling);
                filling.ResetWrittenCount();
                written = file.WriteAsync(leaving.WrittenMemory).AsTask();
            }
        }

        public void Finish()
        {
            written.GetAwaiter().GetResult();
            file.Write(filling.WrittenSpan);
        }
    }
}
