using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>The netting set at one time, ready for any belief.</summary>
/// <param name="Date">What does not depend on the belief.</param>
/// <param name="Columns">The functions of the state that a belief is summed against.</param>
internal sealed record Mark(MarginDate Date, double[][] Columns)
{
    /// <summary>The state of the market under weights in proportion to a belief.</summary>
    public MarginState Under(ReadOnlySpan<double> weights)
    {
        Span<LanesNative> sums = stackalloc LanesNative[Columns.Length];
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] = LanesNative.Of(Vectors.Dot(weights, Columns[i]));
        }

        var view = default(MarketView<LanesNative>);
        MarketView.Read(sums, ref view);
        return new(Date, MarketView.Lane(view, 0));
    }
}

/// <summary>Marks a netting set to the model at any time. It never changes, so threads may share it.</summary>
internal sealed class Marks
{
    private readonly CounterpartyModel model;
    private readonly CdsFlows[] flows;
    private readonly ValueCurve[] legs;

    /// <summary>Spreads and covariances are prepared only if one of the strategies needs them.</summary>
    public Marks(CounterpartyModel model, NettingSet trades, IEnumerable<CollateralStrategy> strategies)
        : this(model, trades, strategies.Any(strategy => strategy.NeedsDetails)) { }

    public Marks(CounterpartyModel model, NettingSet trades, bool withDetails)
    {
        (this.model, flows) = (model, trades.Flows(model.Reference.LossGivenDefault));
        ValueCurve On(Party party, params CdsFlows[] parts) => new(model.Generator, model.Of(party).Rates, model.Discount, parts);
        var terms = CdsTerms.Continuous(trades.Years);
        Values = On(Party.Reference, flows);
        legs = withDetails
            ?
            [
                .. CounterpartyModel.Parties.SelectMany(party =>
                    new[] { On(party, new CdsFlows(terms, 1, 0)), On(party, new CdsFlows(terms, 0, 1)) }
                ),
            ]
            : [];
    }

    /// <summary>The netting set's value by state, while the reference name lives.</summary>
    public ValueCurve Values { get; }

    public Mark At(double years) =>
        new(
            new(years, LossRates.Of(model), model.Reference.LossGivenDefault, legs.Length == 0 ? [] : Remaining(years)),
            MarketView.Columns(model, Values.At(years), Array.ConvertAll(legs, leg => leg.At(years)))
        );

    private ValueList<RemainingFlows> Remaining(double years) =>
        [
            .. flows
                .Where(flow => flow.Terms.Years > years)
                .Select(flow => new RemainingFlows(
                    flow.Terms.Years - years,
                    (model.Discount.Curve.Integral(flow.Terms.Years) - model.Discount.Curve.Integral(years)) / (flow.Terms.Years - years),
                    flow.AtDefault,
                    flow.Coupon * flow.Terms.EarningRate,
                    flow.Coupon * flow.Terms.EarnedBy(years)
                )),
        ];
}
