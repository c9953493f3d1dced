using System.Text.RegularExpressions;
using Credence.Cli;

namespace Credence.Tests.Properties.Cli;

public sealed partial class DocumentTests
{
    [Fact]
    public void Numbers_align_right_and_empty_columns_and_chart_headings_are_left_out()
    {
        var document = new Document("Book")
            .Fact("Rate", Format.Percent(0.042))
            .Fact("Absent", null)
            .Fact("Paths", Format.Count(100_000))
            .Heading("Trades")
            .Table([1234.5, -0.001], columns => columns.Text("Id", _ => "[red]a").Number("None", _ => null).Number("Value", Format.Money))
            .Heading("Charts")
            .Chart(() => throw new InvalidOperationException("A terminal needs no chart."));
        const string Expected = """
            Book
            ====

            Rate   4.20%
            Paths  100,000

            Trades
            ------
            Id         Value
            [red]a  1,234.50
            [red]a      0.00

            """;
        Assert.Equal(Expected, TerminalText.Of(document));
    }

    [Fact]
    public void A_wide_table_is_neither_wrapped_nor_cut()
    {
        var cell = Format.WithError(0.0123, 0.00005, value => Format.BasisPoints(value));
        var document = new Document("Wide").Table(
            [cell],
            columns => Enumerable.Range(0, 40).ToList().ForEach(i => columns.Number($"c{i}", text => text))
        );
        Assert.EndsWith("\n" + string.Join("  ", Enumerable.Repeat("123.00 bp ± 0.50 bp", 40)) + "\n", TerminalText.Of(document));
    }

    [Fact]
    public void Users_text_stays_text_everywhere()
    {
        const string Name = "<script>\u001B[2J\u0001\"&";
        var document = new Document(Name)
            .Heading(Name)
            .Note(Name)
            .Fact(Name, Name)
            .Table([Name], columns => columns.Text(Name, name => name))
            .Chart(() => new Chart(Name, Axis.Category(Name, [Name]), Axis.Linear(Name)).Bars(Name, [1.0]).Bars("other", [2.0]));
        var html = HtmlPage.Of(document, [Name]);
        Assert.DoesNotContain("<script", html, StringComparison.Ordinal);
        Assert.Contains("&lt;script&gt;", html, StringComparison.Ordinal);
        Assert.DoesNotContain(html + TerminalText.Of(document), c => char.IsControl(c) && c is not ('\n' or '\r'));
    }

    [Theory]
    [InlineData]
    [InlineData(1.0)]
    [InlineData(0.0, 0.0)]
    [InlineData(-1.0, double.NaN, 2.0, double.PositiveInfinity)]
    [InlineData(1e-300, 1e300)]
    [InlineData(1.0, 1.0000000000000002)]
    public void Any_values_draw_on_any_axes(params double[] values)
    {
        var points = values.Select((value, i) => ((double)i, value)).ToList();
        var days = values.Select((value, i) => (new DateOnly(2024, 1, 1).AddDays(i), value)).ToList();
        var document = new Document("Charts");
        foreach (var y in new[] { Axis.Linear("y"), Axis.Log("y") })
        {
            document.Chart(() => new Chart("a", Axis.Linear("x"), y).Line("a", points).Steps("b", points).Bars("c", points));
            document.Chart(() => new Chart("b", Axis.Log("x"), y).Scatter("a", points));
            document.Chart(() => new Chart("c", Axis.Date(), y).Line("a", days));
            document.Chart(() => new Chart("d", Axis.Category("x", values.Select(_ => "label")), y).Bars("a", values));
        }

        var html = HtmlPage.Of(document, []);
        var ids = Id().Matches(html).Select(match => match.Value).ToList();
        Assert.Equal(16, html.Split("viewBox").Length - 1);
        Assert.Equal(ids.Distinct(), ids);
        Assert.DoesNotMatch("NaN|Infinity|(?i:exception)", html);
    }

    [Theory]
    [InlineData(0, "0")]
    [InlineData(12.3456, "12.35")]
    [InlineData(-0.00012344, "-0.0001234")]
    [InlineData(1.2346e-9, "1.235e-09")]
    [InlineData(123456.7, "123,457")]
    public void Significant_digits_suit_any_size(double value, string expected) => Assert.Equal(expected, Format.Significant(value));

    [GeneratedRegex(" id=\"[^\"]*\"")]
    private static partial Regex Id();
}
