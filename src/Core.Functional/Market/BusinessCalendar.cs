using Credence.Numerics;

namespace Credence.Market;

/// <summary>Which days are business days: all but Saturdays, Sundays and the given holidays.</summary>
[JsonConverter(typeof(ValueJson))]
public sealed record BusinessCalendar
{
    private readonly ValueList<DateOnly> holidays;

    /// <summary>Makes a calendar from its holidays, in any order.</summary>
    public BusinessCalendar(IEnumerable<DateOnly> holidays)
    {
        List<DateOnly> days = [.. new HashSet<DateOnly>(Check.NotNull(holidays))];
        days.Sort();
        this.holidays = [.. days];
    }

    /// <summary>The calendar with no holidays, which the ISDA Standard Model uses for most currencies.</summary>
    public static BusinessCalendar WeekendsOnly { get; } = new([]);

    /// <summary>The holidays, rising.</summary>
    public IReadOnlyList<DateOnly> Holidays => holidays;

    /// <summary>
    /// The ISDA Standard Model's calendar for a trade: Juneteenth for one in USD from 2022 on, Tokyo's holidays at coupon dates for one in
    /// JPY, and weekends only for any other.
    /// </summary>
    public static BusinessCalendar Of(string currency, DateOnly tradeDate) =>
        Check.NotNull(currency).Trim().ToUpperInvariant() switch
        {
            "USD" when tradeDate.Year >= 2022 => IsdaHolidays.NewYork,
            "JPY" => IsdaHolidays.Tokyo,
            _ => WeekendsOnly,
        };

    /// <summary>The calendar with the holidays of both.</summary>
    public BusinessCalendar Join(BusinessCalendar other) =>
        Check.NotNull(other).holidays.Count == 0 || other == this ? this
        : holidays.Count == 0 ? other
        : new(holidays.Concat(other.holidays));

    /// <summary>Whether payments are made on a day.</summary>
    public bool IsBusinessDay(DateOnly day) =>
        day.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday) && holidays.Span.BinarySearch(day) < 0;

    /// <summary>The first business day on or after a day.</summary>
    public DateOnly Following(DateOnly day)
    {
        while (!IsBusinessDay(day))
        {
            day = day.AddDays(1);
        }

        return day;
    }

    /// <summary>The day that is a number of business days, zero or more, later.</summary>
    public DateOnly AddBusinessDays(DateOnly day, int count)
    {
        for (var i = Check.Between(count, 0, 100_000); i > 0; i--)
        {
            day = Following(day.AddDays(1));
        }

        return day;
    }
}
