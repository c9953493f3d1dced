using Credence.Market;
using Credence.Models.Standard;

namespace Credence;

/// <summary>A <see cref="CdsMarket"/> in one currency, with the curves and schedules lately built on it.</summary>
internal sealed class CurrencyMarket(CdsMarket market, InterestRates rates, Action<string> warn)
{
    private readonly Kept<DateOnly, DiscountCurve> discounts = new();
    private readonly Kept<DateOnly, DiscountCurve> higherDiscounts = new();
    private readonly Kept<DateOnly, BusinessCalendar> calendars = new();
    private readonly Kept<BusinessCalendar, CurveBuilder> builders = new();
    private readonly Kept<long, SharedTerms> terms = new();

    public InterestRates Rates => rates;

    public Kept<(string, DateOnly), NamedCurve> Curves { get; } = new();

    public BusinessCalendar Calendar(DateOnly date) => market.Calendar ?? calendars.Get(date, rates.CalendarOn);

    public CurveBuilder Builder(DateOnly date) => builders.Get(Calendar(date), calendar => new(market.Curves!, calendar, warn));

    public DiscountCurve Discount(DateOnly date) => discounts.Get(date, rates.On);

    public DiscountCurve HigherDiscount(DateOnly date) =>
        higherDiscounts.Get(date, day => rates.Shift(Rate.FromDecimal(CdsRisk.BasisPoint)).On(day));

    public SharedTerms Terms(Trade trade, DateOnly date)
    {
        var maturity = trade.Terms().MaturityOn(date);

        // The two days as one number, which hashes faster than their pair.
        var key = ((long)date.DayNumber * DateOnly.MaxValue.DayNumber) + maturity.DayNumber;
        return terms.Find(key) ?? terms.Add(key, NewTerms(date, maturity));
    }

    private SharedTerms NewTerms(DateOnly date, DateOnly maturity)
    {
        var (discount, calendar) = (Discount(date), Calendar(date));
        var contract = new StandardCds(date, CdsMaturity.FromDate(maturity), default, 1, calendar: calendar);
        WarnOfJuneteenth(contract.AccrualStartDate);
        return new(date, maturity, contract.Contract, discount, calendar);
    }

    private void WarnOfJuneteenth(DateOnly start)
    {
        if (!BusinessCalendar.Of("USD", start).IsBusinessDay(start) && market.Calendar is null && rates.Currency.Length == 0)
        {
            warn($"No currency is given, so premium accrues from {start:O}. In USD that is a holiday. Pass --currency to choose.");
        }
    }
}
