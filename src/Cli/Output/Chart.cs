namespace Credence.Cli;

internal enum AxisScale
{
    Linear,
    Log,
    Date,
    Category,
}

internal enum SeriesShape
{
    Line,
    Steps,
    Bars,
    Scatter,
}

/// <summary>An axis. Its title carries the unit, as in "Spread (bp)", and the values are given in that unit.</summary>
internal sealed record Axis(string Title, AxisScale Scale, IReadOnlyList<string> Labels)
{
    public static Axis Linear(string title) => new(title, AxisScale.Linear, []);

    /// <summary>Values of zero or less are not drawn.</summary>
    public static Axis Log(string title) => new(title, AxisScale.Log, []);

    /// <summary>For series given by date.</summary>
    public static Axis Date(string title = "Date") => new(title, AxisScale.Date, []);

    /// <summary>A horizontal axis whose labels stand at 0, 1, 2 and so on.</summary>
    public static Axis Category(string title, IEnumerable<string> labels) => new(title, AxisScale.Category, [.. labels]);
}

internal sealed record ChartSeries(string Name, SeriesShape Shape, IReadOnlyList<(double X, double Y)> Points);

/// <summary>
/// Series on two axes, with a legend when there are several. Series of one name share a colour and a legend entry, as sample paths should.
/// A value that is not finite leaves a gap.
/// </summary>
internal sealed class Chart(string title, Axis x, Axis y)
{
    private readonly List<ChartSeries> series = [];

    public string Title => title;

    public Axis X => x;

    public Axis Y => y;

    public IReadOnlyList<ChartSeries> Series => series;

    public Chart Line(string name, IEnumerable<(double X, double Y)> points) => Add(name, SeriesShape.Line, points);

    public Chart Line(string name, IEnumerable<(DateOnly X, double Y)> points) => Line(name, Dated(points));

    /// <summary>Each value holds until the next point.</summary>
    public Chart Steps(string name, IEnumerable<(double X, double Y)> points) => Add(name, SeriesShape.Steps, points);

    public Chart Steps(string name, IEnumerable<(DateOnly X, double Y)> points) => Steps(name, Dated(points));

    public Chart Scatter(string name, IEnumerable<(double X, double Y)> points) => Add(name, SeriesShape.Scatter, points);

    public Chart Scatter(string name, IEnumerable<(DateOnly X, double Y)> points) => Scatter(name, Dated(points));

    /// <summary>Bars centred on their points. Those of several series stand side by side.</summary>
    public Chart Bars(string name, IEnumerable<(double X, double Y)> points) => Add(name, SeriesShape.Bars, points);

    /// <summary>A bar for each label of a category axis.</summary>
    public Chart Bars(string name, IEnumerable<double> values) => Bars(name, values.Select((value, i) => ((double)i, value)));

    private static IEnumerable<(double, double)> Dated(IEnumerable<(DateOnly X, double Y)> points) =>
        points.Select(point => ((double)point.X.DayNumber, point.Y));

    private Chart Add(string name, SeriesShape shape, IEnumerable<(double X, double Y)> points)
    {
        series.Add(new ChartSeries(name, shape, [.. points]));
        return this;
    }
}
