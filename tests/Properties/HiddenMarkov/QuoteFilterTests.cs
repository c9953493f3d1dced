using Credence.Filtering;
using Credence.Market;
using Credence.Models;
using Credence.Models.HiddenMarkov;
using Credence.Numerics;
using static Credence.Tests.Properties.HiddenMarkov.SimulatedMarket;

namespace Credence.Tests.Properties.HiddenMarkov;

public sealed class QuoteFilterTests
{
    private static readonly HiddenMarkovModel Two = Model([0.004, 0.02]);
    private static readonly HiddenMarkovModel Three = Model([0.004, 0.02, 0.08]);

    [SeededProperty]
    public void A_spread_implies_the_belief_that_gave_it(Choices seed)
    {
        var draw = new Draw(seed);
        var (model, belief) = (Model([draw.Scale(1e-4, 0.01), draw.Scale(0.02, 1)], switching: draw.Between(0, 1)), draw.Belief(2));
        var (filter, spread) = (new QuoteFilter(model, [Quoted(0)]), model.WithBelief(belief).ParSpread(Index()).Value);
        var implied = filter.Update(QuoteBelief.Unknown(model), new(Day, new(spread))).Belief;
        Assert.Equal(belief[0], implied.Belief[0], 1e-10);
        Assert.Equal(spread, filter.Quotes(implied)[0], 1e-14);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(3, 1e-4)]
    public void After_a_missing_day_and_a_default_the_density_of_the_next_spread_integrates_to_one(int states, double noise)
    {
        var model = states == 2 ? Two : Three;
        var filter = new QuoteFilter(model, [Quoted(noise)]);
        var before = filter.Update(QuoteBelief.Known(model), new(Day, Measurement.Missing)).Belief;
        var (centre, reach) = (model.AfterDefault(0.4).ParSpread(Index()).Value, states == 2 ? 3e-4 : 4e-3);
        var mass = Enumerable
            .Range(-400, 801)
            .Sum(i => Math.Exp(filter.Update(before, new(Day, new(centre + (reach * i / 400)), defaults: 1)).LogLikelihood));
        Assert.Equal(1, mass * reach / 400, 1e-3);
    }

    [Theory]
    [InlineData(2, LikelihoodScope.Quotes)]
    [InlineData(3, LikelihoodScope.QuotesAndDefaults)]
    [InlineData(4, LikelihoodScope.Quotes)]
    [InlineData(5, LikelihoodScope.QuotesAndDefaults)]
    [InlineData(8, LikelihoodScope.Quotes)]
    [InlineData(9, LikelihoodScope.Quotes)]
    public void The_likelihood_that_a_fit_climbs_is_that_of_a_run_to_the_bit(int states, LikelihoodScope scope)
    {
        var model = Model([.. Enumerable.Range(0, states).Select(k => 0.004 * Math.Pow(3, k))]);
        double[] maturities = [1, 10];
        QuoteObservation Vary(QuoteObservation day, int i) =>
            new(
                i % 5 == 0 ? 3 * Day : Day,
                i % 7 == 0 ? Measurement.Missing
                    : i % 4 == 0 ? day.Quotes.Without(0)
                    : day.Quotes,
                i == 30 ? 1 : 0
            );
        QuoteObservation[] days = [.. Days(model, 60, seed: 3, 5e-4, maturities).Select((day, i) => Vary(day.Seen, i))];
        var filter = new QuoteFilter(model, maturities.Select(years => Quoted(5e-4, years)), scope);
        var prior = QuoteBelief.Unknown(model);
        Assert.Equal(filter.Run(prior, days).LogLikelihood, filter.LogLikelihood(prior, days).OrThrow());

        // The states fit one register or another, and arrays serve for any number.
        var (start, pool) = (filter.Run(prior, days[..2]), new QuotedPool(model, maturities.Select(years => Quoted(5e-4, years))));
        var inArrays = new NoisyFilter<ManyStates, double[]>(pool, scope).LogLikelihood(start.Belief, days.AsSpan(2));
        Assert.Equal(filter.Run(prior, days).LogLikelihood, start.LogLikelihood + inArrays, 1e-9);
    }

    [Fact]
    public void A_fit_reports_rising_progress_which_is_no_part_of_its_settings()
    {
        List<double> shares = [];
        var settings = new HistorySettings().WithSwitching(0.2, 0.3);
        var fit = HistoryFit.Estimate(Days(Two, 60, seed: 1).Select(day => day.Seen), settings.WithProgress(shares.Add)).OrThrow();
        Assert.Equal(settings, fit.Settings);
        Assert.Equal(shares.Order(), shares);
        Assert.All(shares.Prepend(0).Zip(shares), step => Assert.InRange(step.Second - step.First, 0, 0.2));
        Assert.Equal(1, shares[^1]);
    }

    [Fact]
    public void As_the_noise_vanishes_the_noisy_filter_becomes_the_exact_one()
    {
        // One takes the drift by Euler's step and the other by Bayes' rule, so the drift is kept small.
        var model = Model([0.004, 0.02], names: 1, switching: 0);
        var days = Days(model, 250, seed: 1).ConvertAll(day => day.Seen);
        Posterior<QuoteBelief> With(double noise) => new QuoteFilter(model, [Quoted(noise)]).Run(QuoteBelief.Unknown(model), days);
        var (exact, noisy) = (With(0), With(1e-9));
        Assert.Equal(exact.Belief.Belief[0], noisy.Belief.Belief[0], 1e-8);
        Assert.Equal(exact.LogLikelihood, noisy.LogLikelihood, 0.005);
    }

    [Theory]
    [InlineData(new[] { 5.0 })]
    [InlineData(new[] { 1.0, 10 })]
    public void The_noisy_filter_is_close_to_the_particle_filter(double[] maturities)
    {
        var days = Days(Three, 100, seed: 2, 5e-4, maturities).ConvertAll(day => day.Seen);
        var instruments = Array.ConvertAll(maturities, years => Quoted(5e-4, years));
        var gaussian = new QuoteFilter(Three, instruments, LikelihoodScope.QuotesAndDefaults).Run(QuoteBelief.Known(Three), days);
        var sampled = new QuoteParticleFilter(Three, instruments).Run(BeliefParticles.Start(Three, 40_000), days);

        // Without Milstein's term the middle state would be 0.027 off with two maturities.
        Assert.Equal(sampled.LogLikelihood, gaussian.LogLikelihood, 0.02 * days.Count);
        Assert.All(sampled.Belief.Mean.Probabilities.Zip(gaussian.Belief.Belief.Probabilities), p => Assert.Equal(p.First, p.Second, 0.01));
    }

    [Fact]
    public void With_useless_quotes_the_particle_filter_sees_only_the_defaults()
    {
        QuoteObservation[] days = [new(0.1, new(0.01)), new(0.1, Measurement.Missing, defaults: 2), new(0.1, new(0.02))];
        var filter = new QuoteParticleFilter(Three, [QuotedInstrument.Price(Index().AtCoupon(Spread.FromBasisPoints(100)), noise: 1e6)]);
        var means = Particles.Replicate(new(20), seed =>
            filter.Run(BeliefParticles.Start(Three, 4000, seed), days).Belief.Mean.Probabilities
        );
        var whole = new ChainObservation(0.1).WithExposures(2.5);
        ChainObservation[] events = [whole, whole.WithEvents(0, 0), whole.WithExposures(2.3)];
        var exact = new ChainFilter(Three.Generator, [], [Three.Groups[0].Intensities]).Run(Three.Belief, events).Belief;
        Assert.All(means.Zip(exact.Probabilities), p => Assert.Equal(p.Second, p.First.Value, 4 * p.First.StandardError));
    }

    [Fact]
    public void A_particle_step_gives_the_same_bits_at_every_width()
    {
        var (pool, prior, day) = (
            new QuotedPool(Three, [Quoted(1e-3)]),
            BeliefParticles.Start(Three, 100),
            new QuoteObservation(0.1, new(0.02), defaults: 1)
        );
        Assert.Equal(new ParticleStep<Lanes512>(pool, prior, day).Take(), new ParticleStep<LanesNative>(pool, prior, day).Take());
    }

    [Fact]
    public void An_exact_quote_needs_two_states_that_bracket_it()
    {
        Assert.Equal("instruments", Assert.Throws<ArgumentException>(() => new QuoteFilter(Three, [Quoted(0)])).ParamName);
        var error = Assert.Throws<ArgumentException>(() =>
            new QuoteFilter(Two, [Quoted(0)]).Update(QuoteBelief.Known(Two), new(Day, new(0.5)))
        );
        Assert.Contains("not between", error.Message, StringComparison.Ordinal);
    }

    private static QuotedInstrument Quoted(double noise, double years = 5) =>
        QuotedInstrument.ParSpread(Index(years), Spread.FromDecimal(noise));
}
