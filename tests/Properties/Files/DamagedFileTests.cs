using System.Text;
using Credence.Files;

namespace Credence.Tests.Properties.Files;

/// <summary>Whatever is done to a file, reading it ends in finite numbers or an <see cref="InputException"/>.</summary>
public sealed class DamagedFileTests
{
    private static readonly byte[] Troublesome = [.. "\"\n\r,;\t.-/%(e09 :{[\\"u8, 0, 0xFF, 0xC3];

    [Theory]
    [InlineData("date,name,recovery_pct\n2024-01-02,\"A, Inc\",40.5\n13/01/2024,B,\"1,035.25\"\n3 Feb 2024 17:00,C,#N/A\nQ1 2024,D,1e-3\n")]
    [InlineData("Title\n;Recovery\n;bp\n02.01.2024;1.040,5\n45323;(3,125)\n")]
    public void Text_tables(string text) => Survives(Encoding.UTF8.GetBytes(text), 1000, ReadSeries);

    [Fact]
    public void Workbooks() =>
        Survives(
            WorkbookTests.Book("Data"),
            200,
            path =>
            {
                var recovery = Column.Required("recovery");
                return Table.Open(path, null, recovery).Rows.Select(row => row.Quantity(recovery));
            }
        );

    [Fact]
    public void Saved_models() =>
        Survives(
            Encoding.UTF8.GetBytes(
                """{"format": "credence-model", "kind": "toy", "version": 1, "rates": [[0.125, 2e30], [-3.5, 4.75]], "name": "é\u00e9"}"""
            ),
            1000,
            path => SavedModel.Read(path, "toy", 1)["rates"].Matrix().SelectMany(row => row)
        );

    private static IEnumerable<double> ReadSeries(string path) =>
        DatedSeries
            .Read(path, null, (row, column) => row.Quantity(column), Column.Chosen("recovery"))
            .Points.Select(point => point.Values[0]);

    private static void Survives(byte[] sound, int trials, Func<string, IEnumerable<double>> read)
    {
        using var scratch = new Scratch();
        Assert.NotEmpty(read(scratch.Write("file", sound)));
        var refused = 0;
        for (var seed = 0; seed < trials; seed++)
        {
            var path = scratch.Write("file", Damage(sound, new Random(seed)));
            var fault = Record.Exception(() => Assert.True(read(path).All(double.IsFinite)));
            Assert.True(fault is null or InputException, $"Seed {seed}: {fault}");
            refused += fault is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, trials - 1);
    }

    private static byte[] Damage(byte[] bytes, Random random)
    {
        for (var blows = random.Next(1, 4); blows > 0 && bytes.Length > 0; blows--)
        {
            var at = random.Next(bytes.Length);
            bytes = random.Next(5) switch
            {
                0 => bytes[..at],
                1 => [.. bytes[..at], .. bytes[(at + 1)..]],
                2 => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
                3 => [.. bytes[..at], .. bytes[random.Next(at)..]],
                _ => [.. bytes[..at], Troublesome[random.Next(Troublesome.Length)], .. bytes[at..]],
            };
        }

        return bytes;
    }
}
