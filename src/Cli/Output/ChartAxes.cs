using System.Globalization;
using Credence.Files;
using OxyPlot;
using OxyPlot.Axes;

namespace Credence.Cli;

/// <summary>Chooses ticks and labels that do not collide at a given size.</summary>
internal static class ChartAxes
{
    private const int CharacterWidth = 7;
    private const int LongestLabel = 24;
    private const int SideMargins = 90;

    public static OxyPlot.Axes.Axis Make(Axis axis, AxisPosition position, int length)
    {
        OxyPlot.Axes.Axis made = axis.Scale switch
        {
            AxisScale.Log => new LogarithmicAxis { LabelFormatter = Tick, IntervalLength = position == AxisPosition.Left ? 40 : 65 },
            AxisScale.Date => new CalendarAxis(length / 90),
            AxisScale.Category => Categories(axis, length),
            _ => new LinearAxis { LabelFormatter = Tick, IntervalLength = position == AxisPosition.Left ? 40 : 65 },
        };
        made.Position = position;
        made.MinimumPadding = made.MaximumPadding = 0.025;
        made.MinorTickSize = 0;
        made.TicklineColor = OxyColor.Parse("#8b95a3");
        made.MajorGridlineColor = OxyColor.Parse("#e6e9ee");
        made.MajorGridlineStyle = axis.Scale == AxisScale.Category ? LineStyle.None : LineStyle.Solid;
        return made;
    }

    /// <summary>The room to add below a plot whose category labels must stand upright.</summary>
    public static int UprightLabelHeight(Axis axis, int width) =>
        FitsLevel(axis, width) ? 0 : CharacterWidth * Math.Min(LongestLabel, axis.Labels.Max(label => label.Length));

    private static bool FitsLevel(Axis axis, int width) =>
        axis.Labels.All(label => (Math.Min(LongestLabel, label.Length) + 1) * CharacterWidth * axis.Labels.Count <= width - SideMargins);

    private static string Tick(double value) =>
        Math.Abs(value) switch
        {
            0 => "0",
            >= 1e9 and < 1e15 => (value / 1e9).ToString("#,0.########'bn'", CultureInfo.InvariantCulture),
            < 1e-4 or >= 1e15 => value.ToString("0.###e0", CultureInfo.InvariantCulture),
            _ => value.ToString("#,0.########", CultureInfo.InvariantCulture),
        };

    private static LinearAxis Categories(Axis axis, int width)
    {
        var shown = axis
            .Labels.Select(label => Words.Printable(label.Length > LongestLabel ? label[..(LongestLabel - 3)] + "..." : label))
            .ToList();
        var fitsLevel = FitsLevel(axis, width);
        return new LinearAxis
        {
            Minimum = -0.6,
            Maximum = Math.Max(shown.Count, 1) - 0.4,
            MajorStep = fitsLevel ? 1 : Math.Ceiling(16.0 * shown.Count / (width - SideMargins)),
            MinorStep = 1,
            Angle = fitsLevel ? 0 : -90,
            LabelFormatter = value => shown.ElementAtOrDefault((int)Math.Round(value)) ?? "",
        };
    }

    /// <summary>Day numbers, with ticks on whole days, months or years.</summary>
    private sealed class CalendarAxis(int mostTicks) : LinearAxis
    {
        private static readonly int[] MonthSteps = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200];

        private double DaysATick => (ActualMaximum - ActualMinimum) / mostTicks;

        private int Months => DaysATick < 15 ? 0 : MonthSteps.FirstOrDefault(months => months * 30.4 >= DaysATick, MonthSteps[^1]);

        public override void GetTickValues(
            out IList<double> majorLabelValues,
            out IList<double> majorTickValues,
            out IList<double> minorTickValues
        )
        {
            var (first, last, months) = (Day(Math.Ceiling(ActualMinimum)).DayNumber, Day(ActualMaximum).DayNumber, Months);
            var days = Enumerable.Range(first, Math.Max(0, last - first + 1)).Select(DateOnly.FromDayNumber);
            var ticks =
                months == 0
                    ? days.Where((_, i) => i % (int)Math.Ceiling(DaysATick) == 0)
                    : days.Where(day => day.Day == 1 && ((12 * day.Year) + day.Month - 1) % months == 0);
            majorLabelValues = majorTickValues = [.. ticks.Select(day => (double)day.DayNumber)];
            minorTickValues = [];
        }

        protected override string FormatValueOverride(double x) =>
            Day(x)
                .ToString(
                    Months == 0 ? "yyyy-MM-dd"
                        : Months < 12 ? "MMM yyyy"
                        : "yyyy",
                    CultureInfo.InvariantCulture
                );

        private static DateOnly Day(double number) => DateOnly.FromDayNumber((int)Math.Clamp(number, 0, DateOnly.MaxValue.DayNumber));
    }
}
