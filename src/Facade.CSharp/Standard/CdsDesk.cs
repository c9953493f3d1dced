using Credence.Claims;
using Credence.Files;
using Credence.Market;
using Credence.Models.Standard;
using Credence.Numerics;

namespace Credence;

/// <summary>
/// Prepares trades for the standard model, one at a time. It keeps the curves and schedules that it has lately built, and gives each
/// warning once.
/// </summary>
internal sealed class CdsDesk
{
    private const TradeCells Marks = TradeCells.Quote | TradeCells.Recovery | TradeCells.Factor;

    private readonly CdsMarket market;
    private readonly Action<string> onWarning;
    private readonly Kept<string, CurrencyMarket> currencies = new();
    private readonly Dictionary<string, string> quotedIn = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> said = [];
    private TradeCells warnedOf;
    private TradeCells doubted;
    private readonly HashSet<string> indicesSeen = [];
    private string currency = "";

    public CdsDesk(CdsMarket market, Action<string> onWarning)
    {
        (this.market, this.onWarning) = (Check.NotNull(market), Check.NotNull(onWarning));
        market.Curves?.Warnings.ToList().ForEach(Warn);
        foreach (var name in market.Curves?.Names.Where(name => name.Currency.Length > 0) ?? [])
        {
            quotedIn[name.Name] = quotedIn[""] = name.Currency;
        }
    }

    /// <summary>A trade ready to be valued at its own quote, or else on its name's curve.</summary>
    public CdsTicket Prepare(Trade trade, CdsMeasures measures)
    {
        var date = Admit(trade);
        var local = Of(trade);
        WarnOfMissingRecovery(trade);
        var named = trade.Quote is null ? CurveOfName(trade, date) : null;
        return trade.Build((trade, local, date, named, measures), static one => new CdsTicket(
            one.trade,
            one.local.Terms(one.trade, one.date),
            one.named,
            one.measures == CdsMeasures.Value ? null : one.local.HigherDiscount(one.date)
        ));
    }

    /// <summary>A trade at its own quote, or else on its name's curve.</summary>
    public CdsTradeValue Value(Trade trade, CdsMeasures measures) => Prepare(trade, measures).Value();

    /// <summary>One trade in full: with its risk, unless the curve cannot be moved, and with a check of its unit.</summary>
    public CdsTradeValue Examine(Trade trade)
    {
        var line = Value(trade, CdsMeasures.Value);
        var risk = line.Value.Trade.RiskOn(line.Curve, Of(trade).HigherDiscount(line.Curve.TradeDate));
        if (!risk.IsSuccess)
        {
            Warn($"Risk is left out. {risk.Failure.Message}");
        }

        if (trade.Quote is null && line.Value.ParSpread.BasisPoints < 0.5)
        {
            var file = market.Curves!.Names[0].File;
            Warn($"The par spread is under 0.5 bp. Check the unit of the quotes{(file.Length > 0 ? $" in {file}" : "")}.");
        }

        return risk.IsSuccess ? line with { Risk = risk.OrThrow() } : line;
    }

    /// <summary>The same for an index beside its members. With no quote and no curve, it is marked at their intrinsic upfront.</summary>
    public CdsTradeValue ExamineIndex(Trade trade, CdsCurves members, int defaults)
    {
        var date = Admit(trade);
        var builder = new CurveBuilder(members, Of(trade).Calendar(date), Warn);
        var listed = builder.On(date);
        CheckMembers(trade, listed, members.WeightDoubt);
        var named = builder.All(date, Of(trade).Discount(date));
        var index = new IndexMembers(named.Select(member => member.Curve), defaults);
        index = listed.Exists(name => name.Weight is not null) ? index.WithWeights(listed.Select(name => name.Weight!.Value)) : index;
        if (trade.IndexFactor == 1)
        {
            trade = trade.WithIndexFactor(index.Factor);
        }

        var coupon = trade.Product.Coupon
            ?? throw trade.Bad(TradeCells.Coupon, "must be fixed for an index that is valued with its members.");
        var terms = trade.Build(() => Of(trade).Terms(trade, date));
        var intrinsic = trade.Build(() => index.Intrinsic(terms.For(trade, coupon)));
        var isMarked = trade.Quote is not null || market.Curves is not null;
        var line = Examine(isMarked ? trade : trade.WithQuote(Quote.Upfront(intrinsic.Upfront, coupon)));
        var basis = isMarked ? index.Basis(intrinsic.Trade, line.Curve).OrThrow() : null;
        return line with { Index = new(named.Select(member => new CdsTicket(trade, terms, member).Value()), intrinsic, basis) };
    }

    // Checks that the standard model can value the trade, and returns the day on which it does.
    private DateOnly Admit(Trade trade)
    {
        if (Check.NotNull(trade).Product.Kind is not (ProductKind.Cds or ProductKind.Index))
        {
            throw trade.Bad(TradeCells.Product, "is not a CDS or an index, which are all that the standard model values.");
        }

        trade.RefuseHugeCoupon();
        trade.Require(market.Date is null || trade.Quote is not null ? Marks | TradeCells.Date : Marks);
        var date = market.Date ?? trade.Date ?? throw trade.Lacking(TradeCells.Date, "it has no date, and nor has the market.");
        if (trade.Quote is not null && trade.Date is { } quoted && quoted != date)
        {
            throw trade.Bad(TradeCells.Date, $"is the day of the trade's own quote, but the market is that of {date:O}.");
        }

        if (!warnedOf.HasFlag(TradeCells.Quote) && trade.Origin.Reader?.SeveralQuotes(trade.Origin.Row!) is { } several)
        {
            WarnOnce(TradeCells.Quote, several);
        }

        Doubt(trade, trade.Quote is null ? TradeCells.Quote : TradeCells.Recovery);
        Doubt(trade, trade.Quote is null ? TradeCells.Name : TradeCells.None);
        Doubt(trade, market.Date is null || trade.Quote is not null ? TradeCells.Date : TradeCells.None);
        if (trade is { Currency: "", Index.Length: > 0 } && indicesSeen.Add(trade.Index))
        {
            // The rates warn if they are not those of the index's currency.
            market.Rates.OfIndex(trade.Index);
        }

        currency = currency.Length > 0 ? currency : trade.Currency;
        if (
            !warnedOf.HasFlag(TradeCells.Currency)
            && trade.Currency.Length > 0
            && trade.Currency != currency
            && Currencies.Code(trade.Currency) != Currencies.Code(currency)
        )
        {
            WarnOnce(TradeCells.Currency, trade.SeveralCurrencies());
            if (market.Rates.ServesAnyCurrency)
            {
                Warn("One curve discounts every currency. Give each its own in a file (--rates).");
            }
        }

        return date;
    }

    private void CheckMembers(Trade trade, List<NameQuotes> listed, string? weightDoubt)
    {
        var indexed = listed.FindAll(name => name.Index.Length > 0);
        if (indexed.Find(name => Words.Key(name.Index) != Words.Key(indexed[0].Index)) is { } stray)
        {
            throw stray.Fault(
                $"this is a member of {Words.Quote(stray.Index)}, after one of {Words.Quote(indexed[0].Index)}. List one index."
            );
        }

        if (listed.Exists(name => name.Weight is not null) && listed.Find(name => name.Weight is null) is { } bare)
        {
            throw bare.Fault($"{Words.Quote(bare.Name)} has no weight, though other members do.");
        }

        listed.ForEach(name => WarnOfQuanto(trade, name));
        if (weightDoubt is not null)
        {
            Warn(weightDoubt);
        }
    }

    private void WarnOfQuanto(Trade trade, NameQuotes name)
    {
        var own = Of(trade).Rates.Currency;
        if (name.Currency.Length > 0 && own.Length > 0 && name.Currency != own)
        {
            Warn($"{name.File}: quotes in {Words.Quote(name.Currency)} value a trade in {Words.Quote(own)} as they stand, with no quanto.");
        }
    }

    // A trade that gives no currency has that of the rates, or else of its curve or its index.
    private CurrencyMarket Of(Trade trade)
    {
        var code =
            trade.Currency.Length > 0 ? trade.Currency
            : market.Rates.Currency.Length > 0 ? ""
            : quotedIn.GetValueOrDefault(trade.Name) ?? IndexNames.CurrencyOf(trade.Name);
        return currencies.Find(code) ?? currencies.Add(code, new(market, market.Rates.In(code), Warn));
    }

    private void WarnOfMissingRecovery(Trade trade)
    {
        if (trade is { Quote: not null, Recovery: null } && !warnedOf.HasFlag(TradeCells.Recovery))
        {
            WarnOnce(
                TradeCells.Recovery,
                trade.Origin.Reader is { } reader
                    ? $"{reader.Path} has no column 'recovery', so its quotes are taken at 40%. Pass --recovery to choose."
                    : "A trade has a quote but no recovery rate, so 40% is taken."
            );
        }
    }

    private NamedCurve CurveOfName(Trade trade, DateOnly date)
    {
        var local = Of(trade);
        if (market.Curves is null)
        {
            throw trade.Lacking(
                TradeCells.Quote,
                "the trade has no spread, upfront or price. Give it one, or give the market curves (--curve)."
            );
        }

        NamedCurve Find((string Name, DateOnly Day) key)
        {
            var names = local.Builder(key.Day);
            var curve = names.Find(key.Name, key.Day, local.Discount(key.Day));
            WarnOfQuanto(trade, names.On(key.Day).First(name => name.Name == curve.Name));
            return curve;
        }

        var found = trade.Build(() => local.Curves.Get((trade.Name, date), Find));
        return trade.Recovery is not { } own || Math.Abs(own - found.Curve.Recovery) < 1e-12
            ? found
            : throw trade.Bad(
                TradeCells.Recovery,
                FormattableString.Invariant($"differs from its curve's recovery, {found.Curve.Recovery * 100:0.##}%.")
            );
    }

    // Asks the trade's file, once, whether a cell that is done without may stand under another title.
    private void Doubt(Trade trade, TradeCells cell)
    {
        if (!doubted.HasFlag(cell) && trade.Origin.Reader is { } reader)
        {
            doubted |= cell;
            if (reader.Doubt(cell) is { } doubt)
            {
                Warn(doubt);
            }
        }
    }

    private void Warn(string message)
    {
        if (said.Add(message))
        {
            onWarning(message);
        }
    }

    private void WarnOnce(TradeCells topic, string message)
    {
        warnedOf |= topic;
        onWarning(message);
    }
}
