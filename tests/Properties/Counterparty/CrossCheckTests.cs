using Credence.Claims;
using Credence.Counterparty;
using Credence.Filtering;
using Credence.Market;
using Credence.Models;
using Credence.Numerics;
using static Credence.Counterparty.CollateralStrategy;
using static Credence.Tests.Properties.Counterparty.RandomCases;

namespace Credence.Tests.Properties.Counterparty;

public sealed class CrossCheckTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(-5)]
    public void Evenly_spaced_drifts_give_what_the_general_route_gives(double strength)
    {
        var even = Base.Model.WithSignalStrength(Math.Abs(strength));
        even = even.WithSignal(even.SignalDrifts.Select(row => row.Select(drift => drift * Math.Sign(strength))));
        var nearly = even.WithSignal(even.SignalDrifts.Select(row => row.Select((drift, state) => state == 0 ? drift + 1e-11 : drift)));
        double Cva(CounterpartyModel model) =>
            new CounterpartyRisk(model, Base.Trades).WithSteps(100).Adjust(CollateralStrategy.Market, new(1000)).Cva.Value;
        Assert.Equal(Cva(nearly), Cva(even), 1e-12);
    }

    [SeededProperty]
    public void Spreads_values_and_first_defaults_are_those_of_the_pool_model(Choices seed)
    {
        var draw = new Draw(seed);
        var (model, schedule, coupon) = (draw.Model(), draw.Schedule(), Spread.FromDecimal(0.03));
        var (pool, terms, first) = (model.ToPool(), CdsTerms.FromSchedule(schedule), model.FirstDefault(2));
        Assert.All(Parties, party =>
            Assert.Equal(pool.Member((int)party).ParSpread(new Cds(schedule)).Value, model.ParSpread(party, terms).Value, 1e-8)
        );
        Assert.Equal(pool.Member(2).Law.Survival(2), model.Survival(Party.Seller, 2), 1e-12);
        Assert.Equal(pool.DefaultCount(2).Probabilities[0], first.NoDefault, 1e-12);
        Assert.Equal(1, first.NoDefault + Parties.Sum(first.Probability), 1e-12);

        var rebate = coupon.Value * schedule.AccruedFraction * model.Discount.Factor(schedule.SettlementYears);
        var clean = pool.Member(1).Legs(new Cds(schedule)).Value(coupon);
        Assert.Equal(-3 * (clean - rebate), new CounterpartyRisk(model, NettingSet.Sold(terms, coupon, 3)).RiskFreeValue, 1e-8);
    }

    [SeededProperty(MaxTest = 9)]
    public void The_direct_simulation_agrees(Choices seed)
    {
        var draw = new Draw(seed);
        var risk = draw.Risk().WithInformation((Information)draw.Whole(0, 2));
        CollateralStrategy[] strategies = [None, CollateralStrategy.Market, draw.Threshold(), Optimal, SpreadBased()];
        foreach (var (fast, direct) in risk.Compare(strategies, new(2048)).Zip(risk.CompareDirectly(strategies, new(10_000))))
        {
            // A loss too rare for the direct paths to meet shows no error at all, hence 0.02 bp more.
            Agree(fast, direct, 2e-6);
        }
    }

    [Fact]
    public void The_chosen_step_is_fine_enough_for_a_strong_signal()
    {
        var risk = new CounterpartyRisk(Base.Model.WithSignalStrength(3), Base.Trades);
        Estimate Cva(CounterpartyRisk one) => one.Adjust(CollateralStrategy.Market, new(4096)).Cva;
        Assert.Equal(882, risk.Steps);
        Agree(Cva(risk), Cva(risk.WithSteps(3000)));
        Assert.True(Cva(risk.WithSteps(20)).Value > Cva(risk).Value + 0.5e-4);
    }

    [Fact]
    public void Threads_register_width_and_user_code_change_no_answer()
    {
        var simulation = new Simulation(1500);
        CollateralStrategy[] strategies = [CollateralStrategy.Threshold(0.02, 0.01, 0.005), SpreadBased()];
        var expected = Base.Compare(strategies, simulation.WithThreads(1));
        Assert.Equal(expected, Base.SimulateWeighted<Lanes512>(strategies, simulation.WithThreads(3)));
        Assert.Equal(expected, Base.SimulateWeighted<LanePair<LanesNative>>(strategies, simulation));
        Assert.Equal(expected, Base.SimulateWeighted<LanesNative>(strategies, simulation));
        Assert.Equal(Base.LossDistribution(None, simulation.WithThreads(1)), Base.LossDistribution(None, simulation.WithThreads(3)));

        var byHand = FromFunction(state => 0.005 + Math.Max(state.Value - 0.02, 0) - Math.Max(-state.Value - 0.01, 0));
        Assert.Equal(expected[0].Total.Value, Base.Adjust(byHand, simulation).Total.Value, 1e-15);
    }

    [Fact]
    public void Margins_on_one_rule_cost_what_each_costs_alone()
    {
        var (rule, simulation) = (CollateralStrategy.Threshold(0.02, 0.01), new Simulation(600));
        CollateralStrategy[] strategies = [rule.WithInitialMargin(0.01), None, rule, rule.WithInitialMargin(-0.02)];
        CollateralStrategy[] turnedRound = [Constant(0.01) + rule, None, rule, Constant(-0.02) + rule];
        Assert.Equal(turnedRound.Select(one => Base.Adjust(one, simulation)), Base.Compare(strategies, simulation));
    }

    [SeededProperty(MaxTest = 20)]
    public void Direct_paths_that_are_filtered_together_have_the_beliefs_that_each_has_alone(Choices seed)
    {
        var draw = new Draw(seed);
        var (model, trades) = (draw.Model(), draw.Trades());
        var twoSignals = model.WithSignal([.. model.SignalDrifts, Enumerable.Range(0, model.States).Select(k => k % 2 * 0.7)]);
        foreach (
            var risk in new CounterpartyRisk[] { new(model, trades), new(twoSignals, trades), new(model, trades, Information.DefaultsOnly) }
        )
        {
            // The shorter grid leaves every path to go on alone.
            var (grid, block) = (risk.WithSteps(41).Grid(), new PathBlock(0, seed: 5, CancellationToken.None));
            var (alone, helped) = (new DirectPath(risk), new DirectPath(risk));
            foreach (
                var together in new IQuietBeliefs[]
                {
                    new QuietBeliefs<Lanes512>(risk, grid),
                    new QuietBeliefs<LanesNative>(risk, grid[..^6]),
                }
            )
            {
                together.Filter(block, first: 8, helped);
                for (var lane = 0; lane < together.Paths; lane++)
                {
                    alone.Start(block.Random(8 + lane));
                    helped.Start(block.Random(8 + lane));
                    helped.Take(together.Of(lane).Beliefs, together.Of(lane).Normals);
                    foreach (var node in grid)
                    {
                        alone.Reach(node);
                        helped.Reach(node);
                        Assert.Equal(alone.Belief.ToArray(), helped.Belief.ToArray(), (x, y) => Math.Abs(x - y) < 1e-11);
                    }
                }
            }
        }
    }

    [SeededProperty(MaxTest = 10)]
    public void Netting_never_adds_risk_and_scales_with_the_notional(Choices seed)
    {
        var draw = new Draw(seed);
        var (model, one, other) = (draw.Model(), draw.Trades(), draw.Trades());
        Estimate Cva(NettingSet trades, Information information = Information.Full) =>
            new CounterpartyRisk(model, trades, information).Adjust(None, new(512)).Cva;
        AtMost(Cva(one + other), Cva(one).Plus(Cva(other)));

        var (terms, coupon) = (one.Positions[0].Terms, one.Positions[0].Coupon);
        Assert.Equal(0, Cva(NettingSet.Bought(terms, coupon) + NettingSet.Sold(terms, coupon), Information.Incomplete).Value);
        Assert.Equal(
            Cva(NettingSet.Bought(terms, coupon), Information.Incomplete).Value,
            Cva(NettingSet.Bought(terms, coupon, 1e9), Information.Incomplete).Value / 1e9,
            1e-12
        );
    }

    [Fact]
    public void Exposures_under_full_information_follow_from_the_law_of_the_state()
    {
        var risk = Base.WithInformation(Information.Full);
        foreach (var exposure in risk.ExposureProfile(None, [0, 1.234, 4]))
        {
            var surviving = risk.Model.Until(Parties).Forward(risk.Model.Belief.Span, exposure.Years);
            double[] owed = [.. risk.ValuesByState(exposure.Years).Select(value => Math.Max(value, 0))];
            var exact = new DiscreteDistribution([0, .. owed], [Math.Max(1 - surviving.Sum(), 0), .. surviving]);
            var atDefault = Belief.FromWeights(surviving).Given(risk.Model.Seller.Intensities).Expect(owed);
            Agree(Estimate.Exact(exact.Mean), exposure.Positive.Mean);
            Agree(Estimate.Exact(exact.Quantile(0.99)), exposure.Positive.Quantile(0.99), 0.001 * exact.Quantile(0.99));
            Agree(Estimate.Exact(exact.ProbabilityAbove(0.005)), exposure.Positive.ProbabilityAbove(0.005));
            Agree(Estimate.Exact(atDefault), exposure.AtSellerDefault);
            Agree(Estimate.Exact(exact.Mean - Vectors.Dot(surviving, [.. risk.ValuesByState(exposure.Years)])), exposure.Negative.Mean);
        }
    }

    [Fact]
    public void A_filtered_path_moves_as_the_chain_filter_does()
    {
        var risk = Base.WithInformation(Information.DefaultsOnly);
        var path = Enumerable.Range(0, 20).Select(i => risk.SamplePath(path: i)).First(states => states.Count > 40);
        var belief = Enumerable
            .Repeat(new ChainObservation(0.001), 2000)
            .Aggregate(risk.Model.Belief, (now, quiet) => risk.Model.ToFilter().Update(now, quiet).Belief);
        Assert.Equal(risk.StateAt(2, belief).Value, path[40].Value, 2e-5);
    }

    [SeededProperty(MaxTest = 5)]
    public void No_margin_nearby_or_far_is_better_than_the_best(Choices seed)
    {
        var risk = new Draw(seed).Risk().WithInformation(Information.DefaultsOnly);
        var best = risk.BestInitialMargin(CollateralStrategy.Market);
        var others = risk.Compare(Enumerable.Range(-20, 41).Select(i => best.Strategy.WithInitialMargin(i * Math.Abs(i) * 5e-4)));
        Assert.All(others, other => AtMost(best.Adjustments.Total, other.Total, 1e-7));
    }

    [Fact]
    public void Bad_arguments_are_named()
    {
        static void Refused(string name, Func<object> call) => Assert.Equal(name, Assert.ThrowsAny<ArgumentException>(call).ParamName);
        Refused("sellerThreshold", () => CollateralStrategy.Threshold(-0.01, 0));
        Refused("buyerThreshold", () => CollateralStrategy.Threshold(0, double.NaN));
        Refused("lossGivenDefault", () => new Obligor([0.1], 1.01));
        Refused("collateralLoss", () => new Obligor([0.1], 0.6, 1.01));
        Refused("obligor", () => Base.Model.WithObligor(Party.Buyer, new([0.1])));
        Refused("years", () => Base.ExposureProfile(None, [2, 1]));
        Refused("simulation", () => Base.LossDistribution(None, new Simulation().WithTargetStandardError(1e-4)));
        Assert.Contains(
            "strategy's function",
            Assert.ThrowsAny<ArgumentException>(() => Base.Adjust(FromFunction(_ => double.NaN))).Message,
            StringComparison.Ordinal
        );
    }
}
