using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Credence.Cli;

/// <summary>Draws the plot area and tick labels of a chart as SVG that scales with the page.</summary>
internal static class ChartSvg
{
    // Okabe and Ito's colours, which stay distinct for colour-blind readers, and three more.
    private static readonly string[] Palette =
    [
        "#0072b2",
        "#d55e00",
        "#009e73",
        "#cc79a7",
        "#e69f00",
        "#56b4e9",
        "#333333",
        "#7b52ab",
        "#8c6d31",
        "#999999",
    ];

    /// <summary>The legend's entries, in the order of their colours.</summary>
    public static List<string> Names(Chart chart) => [.. chart.Series.Select(series => series.Name).Distinct()];

    public static string Colour(int index) => Palette[index % Palette.Length];

    /// <summary>The SVG element. <paramref name="idPrefix"/> keeps its ids apart from those of the page's other charts.</summary>
    public static string Of(Chart chart, int width, int height, string idPrefix)
    {
        var model = new PlotModel
        {
            Culture = System.Globalization.CultureInfo.InvariantCulture,
            DefaultFont = "Arial",
            PlotAreaBorderColor = OxyColor.Parse("#8b95a3"),
            Padding = new OxyThickness(8, 8, 14, 8),
        };
        model.Axes.Add(ChartAxes.Make(chart.X, AxisPosition.Bottom, width));
        model.Axes.Add(ChartAxes.Make(chart.Y, AxisPosition.Left, height));
        var names = Names(chart);
        foreach (var series in chart.Series)
        {
            model.Series.Add(Draw(chart, series, OxyColor.Parse(Colour(names.IndexOf(series.Name)))));
        }

        height += ChartAxes.UprightLabelHeight(chart.X, width);
        var svg = XElement.Parse(SvgExporter.ExportToString(model, width, height, isDocument: true, new RoomyMeasurer()));
        svg.SetAttributeValue("viewBox", $"0 0 {width} {height}");
        foreach (
            var attribute in svg.Descendants().Attributes().Where(attribute => attribute.Name == "id" || attribute.Name == "clip-path")
        )
        {
            attribute.Value = attribute.Value.Replace("clipPath", idPrefix);
        }

        return svg.ToString(SaveOptions.DisableFormatting);
    }

    private static bool Shows(Axis axis, double value) => double.IsFinite(value) && (axis.Scale != AxisScale.Log || value > 0);

    private static Series Draw(Chart chart, ChartSeries series, OxyColor colour)
    {
        var points = series
            .Points.Select(p => Shows(chart.X, p.X) && Shows(chart.Y, p.Y) ? new DataPoint(p.X, p.Y) : DataPoint.Undefined)
            .ToList();
        if (series.Shape == SeriesShape.Bars)
        {
            return Bars(chart, series, points.FindAll(point => point.IsDefined()), colour);
        }

        var line = series.Shape == SeriesShape.Steps ? new StairStepSeries() : new LineSeries();
        line.Points.AddRange(points);
        (line.Color, line.StrokeThickness, line.LineStyle) = (colour, points.Count > 200 ? 1.2 : 2, LineStyle.Solid);
        if (series.Shape == SeriesShape.Scatter || points.Count == 1)
        {
            (line.LineStyle, line.MarkerType, line.MarkerFill) = (LineStyle.None, MarkerType.Circle, colour);
            line.MarkerSize = points.Count > 200 ? 1.5 : 3.5;
        }

        return line;
    }

    private static RectangleBarSeries Bars(Chart chart, ChartSeries series, List<DataPoint> points, OxyColor colour)
    {
        var group = chart.Series.Where(other => other.Shape == SeriesShape.Bars).ToList();
        var all = group.SelectMany(other => other.Points).Where(p => Shows(chart.X, p.X) && Shows(chart.Y, p.Y)).ToList();
        var places = all.Select(p => p.X).Distinct().Order().ToList();
        var slot = chart.X.Scale == AxisScale.Category ? 0.8 : 0.8 * places.Zip(places.Skip(1), (a, b) => b - a).DefaultIfEmpty(1).Min();
        var width = slot / group.Count;
        var offset = (group.IndexOf(series) * width) - (slot / 2);
        var floor = chart.Y.Scale == AxisScale.Log && all.Count > 0 ? all.Min(p => p.Y) / 2 : 0;
        var bars = new RectangleBarSeries
        {
            FillColor = colour,
            StrokeThickness = 0,
            LabelFormatString = null,
        };
        points.ForEach(p => bars.Items.Add(new RectangleBarItem(p.X + offset, floor, p.X + offset + width, p.Y)));
        return bars;
    }

    /// <summary>OxyPlot's own estimate of text is narrower than browsers draw it, which clips long labels.</summary>
    private sealed class RoomyMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(fontSize * (text ?? "").Sum(c => char.IsUpper(c) || c is '%' or 'm' or 'w' || !char.IsAscii(c) ? 1 : 0.57), fontSize);
    }
}
