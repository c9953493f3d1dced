using Credence.Market;
using Credence.Models.Structural;
using Credence.Numerics;

namespace Credence.Tests.Properties.Structural;

public sealed class FilteredPathTests
{
    private const double Strike = 16;

    private static readonly Firm Firm = new(20, 0.2, Rate.FromPercent(3), 0.02);
    private static readonly AssetBelief Prior = AssetBelief.Around(Firm, 30, 0.3);
    private static readonly MarketInformation Market = new(4, 0.125);
    private static readonly Simulation Run = new(20_000);

    [Fact]
    public void Options_obey_parity_and_gain_from_information_up_to_the_full_information_value()
    {
        var survivors = AssetFilter.Quadrature(Firm).Update(Prior, new(1)).Belief;
        var kinked = survivors.Distance.Sample(Mesh.Wider(0.002));
        var seen = Firm.Discount(1) * Prior.Survival(1) * kinked.Expect(x => Math.Max(Firm.EquityFrom(x) - Strike, 0));
        MarketInformation[] markets = [new(0, 0.125), Market, Market.WithDividends(4, 0.001), new(100, 1)];
        var prices = markets.Select(market => EquityOptionPrices.Price(Prior, market, 1, Strike, Run)).ToList();

        Assert.All(prices, p => Assert.Equal(p.DiscountedEquity - (Firm.Discount(1) * Strike), p.Call.Value - p.Put.Value, 1e-9));
        Assert.Equal(prices.Select(p => p.Call.Value).Order(), prices.Select(p => p.Call.Value));
        Assert.Equal(Firm.Discount(1) * Prior.Survival(1) * (survivors.Equity() - Strike), prices[0].Call.Value, 1e-3);
        Assert.Equal(seen, prices[^1].Call.Value, 4 * prices[^1].Call.StandardError);
    }

    [Fact]
    public void The_call_matches_an_integral_over_signals_weighed_by_the_filters_likelihood()
    {
        // The thesis's (3.42), which needs no path of the assets. With two steps it is a double integral.
        var (filter, rule) = (AssetFilter.Quadrature(Firm), new GaussLegendre(12));
        double Call(AssetBelief belief, int steps) =>
            steps == 0
                ? Math.Max(belief.Equity() - Strike, 0)
                : rule.Integrate(
                    increment =>
                    {
                        var next = filter.Update(belief, new(0.5, AssetObservation.Signal(increment, 4)));
                        return Math.Exp(next.LogLikelihood) * Call(next.Belief, steps - 1);
                    },
                    low: -3,
                    high: 5.5,
                    panels: 3
                );
        var simulated = EquityOptionPrices.Price(Prior, new(4, 0.5), 1, Strike, new(50_000)).Call;
        Assert.Equal(Firm.Discount(1) * Call(Prior, 2), simulated.Value, 4 * simulated.StandardError);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    public void The_share_price_is_the_true_equity_on_average_even_when_it_triggers(int dividends)
    {
        var grid = new PathGrid(Prior, dividends > 0 ? Market.WithDividends(dividends, 0.001) : Market, 1);
        var payoff = new PathPayoff(
            5,
            0,
            (in path, values) =>
            {
                var hit = path.TriggerYears < PathOutcome.Never ? 1 : 0;
                (values[0], values[1], values[2]) = (path.FinalEquity, hit, hit * path.TriggerEquity);
                (values[3], values[4]) = (
                    hit * Firm.AssetAt(path.TriggerDistance),
                    hit * (path.TriggerEquity - Firm.EquityFrom(path.TriggerDistance))
                );
            }
        );
        var means = MonteCarlo.Run(new(60_000), FilteredPaths.Kernels(grid, [0.3], 14, payoff));

        var forward = Prior.Survival(1) * AssetFilter.Quadrature(Firm).Update(Prior, new(1)).Belief.Equity();
        Assert.Equal(forward, means[0].Value, 4 * means[0].StandardError);
        Assert.Equal(0, means[4].Value, 4 * means[4].StandardError);

        // The thesis's Proposition 5.10: a market trigger fires at higher assets than the share price suggests.
        Assert.True(means[3].Value / means[1].Value > Firm.AssetFromEquity(means[2].Value / means[1].Value));
    }

    [Fact]
    public void Neither_threads_nor_register_width_change_a_bit()
    {
        var (grid, run) = (new PathGrid(Prior, Market.WithDividends(2, 0.002), 1), new Simulation(1501));
        var dates = PathDate.Merge(Firm, Enumerable.Range(1, grid.Steps).Select(step => step * grid.StepYears), []);
        var payoff = new PathPayoff(1, 0, (in path, values) => values[0] = path.FinalEquity);
        Assert.Equal(
            MonteCarlo.Run(run.WithThreads(1), () => new FilteredPaths<Lanes512>(grid, dates, 14, payoff)),
            MonteCarlo.Run(run.WithThreads(3), () => new FilteredPaths<LanesNative>(grid, dates, 14, payoff))
        );
    }
}
