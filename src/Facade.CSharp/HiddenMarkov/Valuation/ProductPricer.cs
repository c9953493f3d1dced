using Credence.Claims;
using Credence.Market;
using Credence.Models;
using Credence.Models.HiddenMarkov;
using Credence.Models.Standard;
using Credence.Numerics;

namespace Credence;

/// <summary>What the model says of a deal that is bought on a notional of 1.</summary>
internal sealed record UnitValue(Deal Deal, TradeValue Line, Sensitivity Risk);

/// <summary>
/// Values products on a fitted model, marked to the market: an index with its basis, and a named member's CDS or bond on its own curve.
/// </summary>
internal sealed class ProductPricer(MarketModel fit, Simulation simulation, OptionMethod method)
{
    private readonly News news = new(fit.Model);
    private readonly Lazy<PriceBounds> bounds = new(() => new(fit.Calibration));

    private HiddenMarkovModel Model => fit.Model;

    private bool HasQuotes => fit.Market.PoolQuotes.Count > 0;

    /// <summary>Deals with the same maturity: options with one expiry, or swaps on the pool, or CDS and bonds.</summary>
    public IEnumerable<UnitValue> Value(List<DatedTrade> batch, Action<double>? progress)
    {
        if (batch[0].Deal.Terms.IsOption)
        {
            return Options(batch, simulation.Reporting(progress));
        }

        var shared = new SharedLegs(fit, batch[0].Deal.Terms, batch.Count);
        return batch.Select(
            (one, i) =>
            {
                simulation.Cancellation.ThrowIfCancellationRequested();
                progress?.Invoke((double)i / batch.Count);
                return one.Trade.Build(() => Linear(one, shared));
            }
        );
    }

    private static TradeValue SwapLine(DatedTrade one, Schedule schedule, Legs legs, double outstanding)
    {
        var terms = one.Deal.Terms;
        var coupon = terms.Coupon ?? (legs.HasParSpread ? legs.ParSpread : default);
        return new(one.Trade, terms with { Coupon = coupon }, Estimate.Exact(legs.Value(coupon)))
        {
            Accrued = -coupon.Value * schedule.AccruedFraction * outstanding,
            ParSpread = legs.HasParSpread ? legs.ParSpread : null,
            Upfront = legs.HasParSpread ? legs.Upfront(coupon) / outstanding : null,
        };
    }

    private static UnitValue OnPool(DatedTrade one, TradeValue line, Sensitivity risk) =>
        new(one.Deal, line with { JumpOnDefault = risk.NextDefault }, risk);

    private UnitValue OnName(DatedTrade one, TradeValue line, PoolMember name, Claim<SingleName> claim)
    {
        var risk = name.SensitivityOf(claim, line.Value.Value, news);
        return new(
            one.Deal,
            line with
            {
                JumpOnOwnDefault = risk.Jumps[name.Place],
                JumpOnDefault = risk.NextDefaultBut(name.Place),
            },
            risk
        );
    }

    private UnitValue Linear(DatedTrade one, SharedLegs shared) =>
        one.Deal.Terms.Kind switch
        {
            ProductKind.Bond => Bond(one, one.Deal.Terms.ToBond(fit.Market.Date), Model.At(one.Deal.Member)),
            ProductKind.Cds => Cds(one, shared, Model.At(one.Deal.Member)),
            _ => PoolSwap(one, shared),
        };

    private CreditCurve? OwnCurve(DatedTrade one) =>
        Model.Pool.Members is null ? null : PoolMembers.OwnCurve(fit.Market, fit.Market.MemberQuotes[one.Deal.Member], fit.Discount);

    private UnitValue Bond(DatedTrade one, Bond bond, PoolMember name)
    {
        var (own, byState) = (OwnCurve(one), name.ValueByState(bond.CleanPayoff));
        var price = Estimate.Exact(own?.Value(bond.CleanPayoff) ?? byState.At(Model.Belief));
        var line = new TradeValue(one.Trade, one.Deal.Terms, price)
        {
            Accrued = bond.AccruedInterest,
            Price = price,
            ValueBounds = own is null && HasQuotes ? bounds.Value.OfValue(byState) : null,
        };
        return OnName(one, line, name, bond.CleanPayoff);
    }

    private UnitValue Cds(DatedTrade one, SharedLegs shared, PoolMember name)
    {
        var cds = new Cds(shared.Schedule);
        var line = OwnCurve(one) is { } own
            ? SwapLine(one, shared.Schedule, own.Legs(cds), 1)
            : BoundedLine(one, shared.Schedule, shared.Pricer.Legs(cds.Underlying, name.Group), 1);
        return OnName(one, line, name, cds.AtCoupon(line.Terms.Coupon!.Value));
    }

    // The basis is a fixed upfront, so it adds the same to the protection in every state.
    private UnitValue PoolSwap(DatedTrade one, SharedLegs shared)
    {
        var (underlying, terms) = (one.Deal.Underlying, one.Deal.Terms);
        var legs = shared.Pricer.Legs(underlying);
        var share = underlying is Layer layer ? fit.Marks.Share(layer, terms.MaturityOn(fit.Market.Date)) : 0;
        var basis = share * legs.Protection.At(Model.Belief);
        var outstanding = Model.Pool.Defaults == 0 ? 1 : new PoolCurve(underlying, isLoss: false, Model.Pool).At(0, 0, 0);
        var line = BoundedLine(one, shared.Schedule, legs.Plus(basis), outstanding) with { Basis = basis == 0 ? null : basis };
        var coupon = line.Terms.Coupon!.Value;
        return OnPool(one, line, news.Of(shared.Pricer.Holding(underlying, 1, coupon.Value), legs.AtCoupon(coupon)));
    }

    private TradeValue BoundedLine(DatedTrade one, Schedule schedule, StateLegs byState, double outstanding)
    {
        var line = SwapLine(one, schedule, byState.At(Model.Belief), outstanding);
        if (!HasQuotes)
        {
            return line;
        }

        var coupon = line.Terms.Coupon!.Value;
        if (line.ParSpread is null)
        {
            return line with { ValueBounds = bounds.Value.OfValue(byState.AtCoupon(coupon)) };
        }

        var (value, spread) = bounds.Value.OfSwap(byState, coupon);
        return line with { ValueBounds = value, ParSpreadBounds = spread };
    }

    private List<UnitValue> Options(List<DatedTrade> batch, Simulation paths)
    {
        var options = batch.ConvertAll(one => one.Trade.Build(() => fit.Option(one.Deal.Terms)));
        var values = batch[0]
            .Trade.Build(() =>
                method == OptionMethod.ClosedForm
                    ? [.. Model.PriceOptionsInClosedForm(options).Zip(Model.SensitivityOfOptionsInClosedForm(options))]
                    : Model.PriceWithRisk(options, paths)
            );
        return [.. batch.Select((one, i) => OnPool(one, OptionLine(one, values[i].Price), values[i].Risk))];
    }

    private static TradeValue OptionLine(DatedTrade one, OptionPrice price)
    {
        static Estimate? IfAny(Result<Estimate> volatility) => volatility.IsSuccess ? volatility.OrThrow() : null;
        var option = price.Forward.Option;
        var terms = option.Strike.IsPrice ? one.Deal.Terms : one.Deal.Terms.WithStrike(Spread.FromDecimal(option.Strike.Level));
        return new(one.Trade, terms with { Coupon = option.Coupon }, price.Price)
        {
            Price = price.Price,
            ForwardSpread = price.Forward.ForwardSpread,
            ImpliedVolatility = IfAny(price.BlackVolatility()),
            NoArmageddonVolatility = IfAny(price.NoArmageddonVolatility()),
        };
    }

    /// <summary>What the swaps of a batch share, made when the first needs it.</summary>
    private sealed class SharedLegs(MarketModel fit, Product terms, int swaps)
    {
        public Schedule Schedule => field ??= terms.ToSchedule(fit.Market.Date, fit.Market.Calendar);

        public SwapPricer Pricer => field ??= SwapPricer.For(fit.Model, Schedule, swaps);
    }
}
