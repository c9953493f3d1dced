using Credence.Files;

namespace Credence.Tests.Properties.Files;

public sealed class DatedSeriesTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("date,Main (bp),remark\n2024-01-02,50,\n2024-01-03,#N/A,shut\n2024-01-15,60,\n")]
    [InlineData("History\n;Main CBBT Curncy\nfield;PX_LAST\nunit;bp\n15/01/2024;60\n03/01/2024;\n02/01/2024;50,0\n")]
    [InlineData("main_bp\tWhen\n50\t1/2/2024\nNaN\t1/3/2024\n60\t1/15/2024\n")]
    public void Layouts_of_one_series_read_alike_whether_or_not_the_column_is_named(string text) =>
        Assert.All(
            [Read(text), Read(text, Column.Chosen("main"))],
            series =>
            {
                Assert.Equal([(2, 0.005), (15, 0.006)], series.Points.Select(point => (point.Date.Day, point.Values.Single())));
                Assert.Equal(1, series.Skipped);
            }
        );

    [Theory]
    [InlineData("date,a_bp\n2024-01-02,1\n2024-01-02,2", 3, "repeats the date of line 2")]
    [InlineData("date,a_bp\n2024-13-02,1\n2024-01-02,2", 2, "not a date")]
    [InlineData("date,a,b\n2024-01-02,1,2", 1, "--column")]
    [InlineData("2024-01-02,1\n2024-01-03,2", 1, "no header")]
    [InlineData("date,a\n2024-01-02,", 1, "no date has a value")]
    [InlineData("x,a\n1,2", 1, "no column holds dates")]
    public void Faults_name_their_line_and_cause(string text, int line, string cause) => TableTests.Refuses(() => Read(text), line, cause);

    private DatedSeries Read(string text, params Column[] columns) =>
        DatedSeries.Read(scratch.Write("s.csv", text), null, (row, column) => row.Quantity(column), columns);
}
