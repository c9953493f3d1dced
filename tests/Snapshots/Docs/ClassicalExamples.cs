using Credence.Claims;
using Credence.Filtering;
using Credence.Market;
using Credence.Models;
using Credence.Models.Intensity;
using Credence.Models.Portfolio;
using Credence.Models.Structural;

namespace Credence.Tests.Snapshots.Docs;

public class ClassicalExamples
{
    [Fact]
    public void Merton_from_equity()
    {
        var firm = Merton.Fit(equity: 3, equityVolatility: 0.8, debt: 10, Rate.FromPercent(5));
        var assets = firm.AssetValue;                // 12.395
        var probability = firm.DefaultProbability;   // 0.127, risk-neutral

        Assert.Equal(12.395, assets, 5e-4);
        Assert.Equal(0.127, probability, 5e-4);
    }

    [Fact]
    public void An_unknown_barrier()
    {
        var unsure = new UnknownBarrierModel(assetValue: 100, low: 85, volatility: 0.25, drift: 0.05, new BarrierPrior(upper: 100));
        var twoYears = unsure.DefaultProbability(2);   // 0.1128
        var priced = unsure.ForPricing(recovery: 0.4, DiscountCurve.Flat(Rate.FromPercent(5)));
        var spread = priced.ParSpread(new Cds(Schedule.Quarterly(2)));

        Assert.Equal(0.1128, twoYears, 5e-5);
        Assert.InRange(spread.BasisPoints, 340, 390);
    }

    [Fact]
    public void A_bond_on_a_rating_chain()
    {
        var matrix = new TransitionMatrix([[0.9, 0.09, 0.01], [0.1, 0.8, 0.1], [0, 0, 1]]);
        var name = new RatingChainModel(matrix.ToGenerator(), rating: 0);
        var bond = name.ForPricing(recovery: 0.4, DiscountCurve.Flat(Rate.FromPercent(3))).Value(new Bond(5, Rate.FromPercent(4)).Payoff);

        Assert.InRange(bond, 0.95, 1);
    }

    [Fact]
    public void Filtering_a_frailty()
    {
        var filter = new FrailtyFilter(speed: 0.3, loading: 0.45, periodYears: 0.25);
        var now = filter.Run(filter.Prior, [new DefaultPeriod(expected: 4, defaults: 3), new DefaultPeriod(4.2, 5), new DefaultPeriod(4.5, 7)]);
        var frailty = filter.Mean(now.Belief);   // 0.361
        var curve = filter.Forecast(now.Belief, hazard: 0.02, periods: 20);

        Assert.Equal(0.361, frailty, 5e-4);
        Assert.InRange(curve.HazardRates[0], 0.023, 0.027);
    }

    [Fact]
    public void Base_correlation()
    {
        var fiveYears = Schedule.Quarterly(5, AccruedPremium.Paid);
        PoolQuote[] quotes =
        [
            new(new CreditIndex(fiveYears), Quote.ParSpread(Spread.FromBasisPoints(23))),
            new(Tranche.Percent(0, 3, fiveYears), Quote.Upfront(0.1034, Spread.FromBasisPoints(500))),
            new(Tranche.Percent(3, 6, fiveYears), Quote.ParSpread(Spread.FromBasisPoints(41.59))),
            new(Tranche.Percent(6, 9, fiveYears), Quote.ParSpread(Spread.FromBasisPoints(11.95))),
        ];
        var model = BaseCorrelationModel.Calibrate(quotes, DiscountCurve.Flat(Rate.FromPercent(3))).OrThrow();
        var unquoted = model.ParSpread(Tranche.Percent(4, 8, fiveYears));

        Assert.Equal(0.177, model.Correlations[0].Correlation, 0.005);
        Assert.InRange(unquoted.BasisPoints, 11.95, 41.59);
    }

    [Fact]
    public void Risk_contributions()
    {
        SectorObligor[] book = [new(exposure: 1, defaultProbability: 0.02, sectorWeights: [0.7], count: 200), new(8, 0.005, [0.4, 0.4], 40)];
        var loss = CreditRiskPlus.Solve(book, sectorVariances: [0.5, 1.2], unit: 1).OrThrow();
        var shortfall = loss.Distribution.ExpectedShortfall(0.999);
        var shares = loss.Contributions(0.999);

        Assert.Equal(shortfall, shares.Sum(share => share.ExpectedShortfall), 1e-8);
    }
}
