using Credence.Market;
using Credence.Models.Standard;
using Credence.Numerics;

namespace Credence;

/// <summary>A trade with its value on a curve. The quoted spread is null if none stands for the upfront.</summary>
internal sealed record PricedCds(string Id, string Name, CdsValuation Value, CreditCurve Curve, Spread? QuotedSpread)
{
    public StandardCds Trade => Value.Trade;

    public CdsRisk? Risk { get; init; }
}

/// <summary>
/// Prices trades of any dates against one set of rates, holidays and quotes, keeping the curves that it has lately built.
/// </summary>
internal sealed class CdsDesk(InterestRates rates, BusinessCalendar calendar, CurveBook? book)
{
    private const int MostKept = 20_000;

    private readonly InterestRates higher = rates.Shift(Rate.FromDecimal(CdsRisk.BasisPoint));
    private readonly Dictionary<DateOnly, DiscountCurve> discounts = [],
        higherDiscounts = [];
    private readonly Dictionary<(string, DateOnly), NamedCurve> curves = [];

    public BusinessCalendar Calendar => calendar;

    public bool HasCurves => book is not null;

    public DiscountCurve Discount(DateOnly date) => Kept(discounts, date, rates.On);

    /// <summary>On the flat curve of the trade's own quote.</summary>
    public PricedCds AtQuote(StandardCds trade, CdsQuote quote, double recovery, string name = "", string id = "") =>
        On(trade, StandardModel.Bootstrap(trade.TradeDate, [quote], Discount(trade.TradeDate), recovery, calendar), name, id);

    /// <summary>On a name's curve from the file of quotes.</summary>
    public PricedCds OnCurve(StandardCds trade, string name, string id = "")
    {
        var found = Kept(curves, (name, trade.TradeDate), _ => book!.Find(name, trade.TradeDate, Discount(trade.TradeDate)));
        return On(trade, found.Curve, found.Name, id);
    }

    public Result<PricedCds> WithRisk(PricedCds priced) =>
        priced
            .Trade.RiskOn(priced.Curve, Kept(higherDiscounts, priced.Trade.TradeDate, higher.On))
            .Map(risk => priced with { Risk = risk });

    private static PricedCds On(StandardCds trade, CreditCurve curve, string name, string id)
    {
        var value = trade.ValueOn(curve);
        var quoted =
            curve.Nodes.Count == 1
                ? value.ParSpread
                : QuotedSpread
                    .FromUpfront(value.Upfront, trade.Coupon, trade.Contract.Schedule, curve.Recovery, curve.Discount)
                    .Match<Spread?>(spread => spread, _ => null);
        return new(id, name, value, curve, quoted);
    }

    private static TValue Kept<TKey, TValue>(Dictionary<TKey, TValue> kept, TKey key, Func<TKey, TValue> make)
        where TKey : notnull
    {
        if (!kept.TryGetValue(key, out var value))
        {
            if (kept.Count >= MostKept)
            {
                kept.Clear();
            }

            kept[key] = value = make(key);
        }

        return value;
    }
}
