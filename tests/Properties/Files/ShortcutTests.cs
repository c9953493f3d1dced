extern alias facade;

using System.Globalization;
using System.Text;
using Credence.Cli;
using Credence.Files;
using CsvHelper;
using CsvHelper.Configuration;
using DateText = facade::Credence.Files.DateText;
using InputFile = facade::Credence.Files.InputFile;
using NumberText = facade::Credence.Files.NumberText;

namespace Credence.Tests.Properties.Files;

/// <summary>The quick routes for common lines, numbers and dates, against the runtime's and CsvHelper's.</summary>
public sealed class ShortcutTests
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    [Fact]
    public void Numbers_are_written_as_the_runtime_writes_them()
    {
        var random = new Random(1);
        var sizes = Enumerable.Range(0, 100_000).Select(_ => Math.Pow(10, (24 * random.NextDouble()) - 7)).ToList();
        var rounded = sizes.Select(x => Math.Round(x, random.Next(9)));
        var nearTies = sizes.Select(x => Math.Floor(x) + (random.Next(1024) / 1024.0));
        var edges = Enumerable.Range(-60, 120).SelectMany(n => new[] { Math.Pow(2, n), Math.Pow(10, n) });
        var buffer = new byte[ShortestDecimal.Room];
        foreach (
            var x in sizes
                .Concat(rounded)
                .Concat(nearTies)
                .Concat(edges)
                .SelectMany(x => new[] { x, -x, Math.BitIncrement(x), Math.BitDecrement(x) })
        )
        {
            Assert.Equal(x.ToString(Invariant), Encoding.ASCII.GetString(buffer, 0, ShortestDecimal.Write(x, buffer)));
        }
    }

    [Fact]
    public void Plain_numbers_are_read_to_the_bit()
    {
        var random = new Random(1);
        for (var i = 0; i < 100_000; i++)
        {
            var digits = random.GetString("0123456789", random.Next(1, 19));
            var text = (i % 4 == 0 ? digits : digits.Insert(random.Next(digits.Length), ".")) + (i % 3 == 0 ? $"e{random.Next(12)}" : "");
            var expected = double.Parse(text, Invariant);
            Assert.Equal(expected, NumberText.Split(text)!.Value.Value(DecimalMark.Point));
            Assert.Equal(-expected, NumberText.Split($"-{text.Replace('.', ',')}")!.Value.Value(DecimalMark.Comma));
        }
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    [InlineData("\n", "\r\n", "\r")]
    public void Lines_are_split_as_CsvHelper_alone_splits_them(params string[] endings)
    {
        var random = new Random(1);
        string[] plain = ["", " ", "1", "a b", " é ", "\t2.5", "x;y"];
        string[] quoted = ["\"a,b\"", " \"c\" ", "\"\"", "5\" disc", "\"say \"\"x\"\"\"", .. endings.Select(end => $"\"one{end}two\"")];
        string Cell(double quotes) =>
            random.Next(20_000) == 0 ? new('z', 40_000) : random.GetItems(random.NextDouble() < quotes ? quoted : plain, 1)[0];
        for (var i = 0; i < 60; i++)
        {
            var lines = Enumerable
                .Range(0, i % 2 == 0 ? 5 : 5000)
                .Select(_ => string.Join(',', Enumerable.Range(0, random.Next(5)).Select(_ => Cell(0.1 * (i % 3)))));
            var text = "id" + string.Concat(lines.Select(line => random.GetItems(endings, 1)[0] + line));
            var file = new InputFile(new MemoryStream(Encoding.UTF8.GetBytes(text)), "text");
            var rows = DelimitedText.Grids(file, ReadOptions.Default)[^1].Rows;
            Assert.Equal(ByCsvHelper(text), rows.Select(row => $"{row.Line}: {string.Join('|', row.Texts)}"));
        }
    }

    [Fact]
    public void Ordinary_rows_pass_where_no_column_is_claimed()
    {
        using var scratch = new Scratch();
        Assert.Equal(4, Table.Open(scratch.Write("bare.csv", "a,b\n1,2\n3,4\n5,6\n7,8\n"), null).Rows.Count());
    }

    [Fact]
    public void Iso_dates_are_read_as_the_runtime_reads_them()
    {
        var texts =
            from year in (string[])["0000", "0001", "1900", "2023", "2024", "9999", "2o24"]
            from month in Enumerable.Range(0, 14)
            from day in Enumerable.Range(0, 33)
            select $"{year}-{month:00}-{day:00}";
        foreach (var text in texts)
        {
            DateOnly? expected = DateOnly.TryParseExact(text, "O", Invariant, DateTimeStyles.None, out var date) ? date : null;
            Assert.Equal(new DateText(expected, expected), DateText.Parse(text));
        }
    }

    private static IEnumerable<string> ByCsvHelper(string text)
    {
        var configuration = new CsvConfiguration(Invariant)
        {
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = null,
            BufferSize = 1 << 20,
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        for (var line = 1; parser.Read(); line = parser.RawRow + 1)
        {
            if (!parser.Record!.All(string.IsNullOrWhiteSpace))
            {
                yield return $"{line}: {string.Join('|', parser.Record!.Select(cell => cell.Trim()))}";
            }
        }
    }
}
