using Credence.Claims;
using Credence.Market;
using Credence.Models.Standard;

namespace Credence;

/// <summary>What all the trades of one currency, day and maturity share.</summary>
internal sealed record SharedTerms(DateOnly Date, DateOnly Maturity, Cds Contract, DiscountCurve Discount, BusinessCalendar Calendar)
{
    /// <summary>Made by whichever thread first values a trade, and not by the reader. Two that race make the same.</summary>
    public FlatHazardLegs Flat => field ??= new(Contract.Schedule, Discount);

    public StandardCds For(Trade trade, Spread coupon) => new(Date, Maturity, Contract, coupon, trade.Position, trade.IndexFactor);
}

/// <summary>A trade that the <see cref="CdsDesk"/> has checked, with all that values it. The rest is arithmetic, for any thread.</summary>
/// <param name="Trade">A CDS or an index.</param>
/// <param name="Terms">Its dates and discount curve.</param>
/// <param name="Named">Its name's curve; null if it is marked at its own quote.</param>
/// <param name="HigherRates">The discount curve for IR01; null if no risk is wanted.</param>
internal sealed record CdsTicket(Trade Trade, SharedTerms Terms, NamedCurve? Named, DiscountCurve? HigherRates = null)
{
    /// <summary>How much of its file lies above it, from 0 to 1.</summary>
    public double ShareOfFile { get; } = Trade.Origin.Row?.Cells.Progress ?? 0;

    /// <summary>The trade's line. Any fault is placed at the trade.</summary>
    public CdsTradeValue Value() => Trade.Build(this, ticket => ticket.Line());

    private CdsTradeValue Line()
    {
        var curve = Named?.Curve ?? CurveOfQuote();
        var value = ValueOn(curve);
        var quoted = QuotedSpreadOf(value, curve);
        return new(Trade, Named?.Name ?? Trade.Name, value, curve, quoted)
        {
            Risk = HigherRates is null ? null : value.Trade.RiskOn(curve, HigherRates).OrThrow(),
        };
    }

    // A trade at its own quote is on a flat curve, for which its schedule's pieces are cut already.
    private CdsValuation ValueOn(CreditCurve curve)
    {
        var hazard = curve.Nodes[0].HazardRate;
        if (Named is null && hazard < Terms.Flat.HighestHazard && Trade.Product.Coupon is { } coupon)
        {
            return new(
                Terms.For(Trade, coupon),
                Terms.Flat.Legs(hazard, curve.Recovery),
                Math.Exp(-hazard * Terms.Contract.Schedule.Years)
            );
        }

        return Terms.For(Trade, Trade.Product.Coupon ?? Terms.For(Trade, default).ValueOn(curve).ParSpread).ValueOn(curve);
    }

    // On a flat curve the par spread is the quoted spread.
    private Spread? QuotedSpreadOf(CdsValuation value, CreditCurve curve) =>
        curve.Nodes.Count == 1
            ? value.ParSpread
            : QuotedSpread
                .FromUpfront(value.Upfront, value.Trade.Coupon, Terms.Contract.Schedule, curve.Recovery, Terms.Discount, Terms.Flat)
                .Match<Spread?>(spread => spread, _ => null);

    private CreditCurve CurveOfQuote()
    {
        var pillar = new CurvePillar(Trade.Quote!.For(Trade.Terms()), Terms.Maturity, Terms.Contract.Schedule, Terms.Flat);
        return CreditCurve
            .Flat(Terms.Date, pillar, Trade.Recovery ?? StandardModel.SeniorRecovery, Terms.Discount, Terms.Calendar)
            .OrThrow();
    }
}
