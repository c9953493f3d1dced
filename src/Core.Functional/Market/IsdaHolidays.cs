namespace Credence.Market;

/// <summary>The two calendars of the ISDA Standard Model. Neither is a city's whole calendar.</summary>
internal static class IsdaHolidays
{
    private const int LastYear = 2150;
    private const double TropicalYear = 365.242194;

    private static readonly Lazy<BusinessCalendar> InTokyo = new(() => new(Years(2000).SelectMany(TokyoIn)));

    /// <summary>Juneteenth, since 2022. Banks keep it on the Monday after a Sunday, but not on the Friday before a Saturday.</summary>
    public static BusinessCalendar NewYork { get; } =
        new(Years(2022).Select(year => OffSunday(new(year, 6, 19))).Where(BusinessCalendar.WeekendsOnly.IsBusinessDay));

    /// <summary>Those of Japan's holidays that put off a payment due on 20 March or 20 September.</summary>
    public static BusinessCalendar Tokyo => InTokyo.Value;

    private static IEnumerable<int> Years(int first) => Enumerable.Range(first, LastYear - first + 1);

    private static DateOnly OffSunday(DateOnly day) => day.DayOfWeek == DayOfWeek.Sunday ? day.AddDays(1) : day;

    private static IEnumerable<DateOnly> TokyoIn(int year)
    {
        // The equinoxes in Japan's time, carried on from those of 1980.
        DateOnly Equinox(int month, double day) => new DateOnly(1980, month, 1).AddDays((int)(day - 1 + (TropicalYear * (year - 1980))));
        var autumn = Equinox(9, 23.2488);
        List<DateOnly> days = [OffSunday(Equinox(3, 20.8431)), OffSunday(autumn)];

        // Respect for the Aged Day has been September's third Monday since 2003. A day between two holidays is one too.
        var monday = Enumerable.Range(15, 7).Select(day => new DateOnly(year, 9, day)).First(day => day.DayOfWeek == DayOfWeek.Monday);
        if (year >= 2003)
        {
            days.AddRange(monday.AddDays(2) == autumn ? [monday, monday.AddDays(1)] : [monday]);
        }

        var all = new BusinessCalendar(days);
        bool PutsOffPayment(DateOnly day) => day.Day >= 20 && all.Following(new(year, day.Month, 20)) > day;
        return days.Where(day => BusinessCalendar.WeekendsOnly.IsBusinessDay(day) && PutsOffPayment(day));
    }
}
