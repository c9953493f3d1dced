using System.Text.Json;
using Credence.Claims;
using Credence.Filtering;
using Credence.Market;
using Credence.Models.HiddenMarkov;

namespace Credence.Tests.Snapshots.HiddenMarkov;

/// <summary>The portfolio reference cases in which a filter learns from a series.</summary>
internal static class SeriesChecks
{
    public static void Kalman(ReferenceCase reference)
    {
        var inputs = reference.Inputs;
        var size = inputs.Numbers("x").Length;
        Follow(reference, new KalmanFilter(Square(inputs, "A"), Square(inputs, "W"), inputs.Numbers("C").Chunk(size), Square(inputs, "R")));
    }

    // The state moves linearly, and each coordinate is seen through its exponential.
    public static void ExtendedKalman(ReferenceCase reference)
    {
        var (inputs, slope) = (reference.Inputs, Square(reference.Inputs, "A"));
        var linear = new SmoothMap(x => slope.Select(row => row.Zip(x, (a, b) => a * b).Sum()), _ => slope);
        var exponential = new SmoothMap(
            x => x.Select(Math.Exp),
            x => x.Select((value, i) => x.Select((_, j) => i == j ? Math.Exp(value) : 0))
        );
        Follow(reference, new ExtendedKalmanFilter(linear, Square(inputs, "W"), exponential, Square(inputs, "R")));
    }

    public static void Likelihood(ReferenceCase reference)
    {
        var (inputs, model, index) = (
            reference.Inputs,
            PaperInputs.Model(reference.Inputs),
            new CreditIndex(PaperInputs.Life(reference.Inputs))
        );
        var days = Days(inputs, "spreads");
        List<Posterior<QuoteBelief>> Scan(LikelihoodScope scope) =>
            [.. new QuoteFilter(model, [QuotedInstrument.ParSpread(index)], scope).Scan(QuoteBelief.Unknown(model), days)];
        var (steps, legs) = (Scan(LikelihoodScope.Quotes), model.LegsByState(index));
        double LogJacobian(Posterior<QuoteBelief> step, QuoteObservation day)
        {
            var gains = legs.AtCoupon(Spread.FromDecimal(day.Quotes[0])).Values;
            return Math.Log(legs.At(step.Belief.Belief).Annuity / Math.Abs(gains[1] - gains[0]));
        }

        reference.Expect("log_likelihood", steps[^1].LogLikelihood);
        reference.Expect("without_jacobian", steps[^1].LogLikelihood - steps.Zip(days, LogJacobian).Skip(1).Sum());
        reference.Expect("survival_term", Scan(LikelihoodScope.QuotesAndDefaults)[^1].LogLikelihood - steps[^1].LogLikelihood);
        if (reference.Has("maximum"))
        {
            var fit = Fit(inputs);
            reference.Expect("maximum", fit.LogLikelihood);
            reference.Expect("fitted_c", fit.Model.SignalStrength);
            reference.Expect("fitted_lam", fit.Model.Groups[0].Intensities);
        }
    }

    public static HistoryFit Fit(JsonElement inputs)
    {
        var model = PaperInputs.Model(inputs);
        var settings = new HistorySettings(2, model.Survivors[0], model.Groups[0].Recoveries[0])
            .WithDiscount(model.Discount)
            .WithMaturities(inputs.Number("maturity"))
            .WithSwitching(model.Generator[0, 1], model.Generator[1, 0]);
        return HistoryFit.Estimate(Days(inputs, "spreads"), settings).OrThrow();
    }

    public static void ParticleFilter(ReferenceCase reference)
    {
        var (inputs, model) = (reference.Inputs, PaperInputs.Model(reference.Inputs));
        var noise = Spread.FromDecimal(inputs.Number("w") / Math.Sqrt(inputs.Number("dt")));
        var filter = new QuoteParticleFilter(model, [QuotedInstrument.ParSpread(new CreditIndex(PaperInputs.Life(inputs)), noise)]);
        var days = Days(inputs, "obs");
        reference.Expect(
            "mean_pi",
            Particles.Replicate(
                new(10),
                seed => filter.Scan(BeliefParticles.Start(model, 200_000, seed), days).SelectMany(step => step.Belief.Mean.Probabilities)
            )
        );
    }

    private static QuoteObservation[] Days(JsonElement inputs, string name)
    {
        var counts = inputs.Optional("counts") is null ? [] : inputs.Numbers("counts");
        return
        [
            .. inputs
                .Items(name)
                .Select((quote, i) => new QuoteObservation(inputs.Number("dt"), Measured(quote), (int)counts.ElementAtOrDefault(i))),
        ];
    }

    private static void Follow(ReferenceCase reference, IFilter<GaussianBelief, Measurement> filter)
    {
        var inputs = reference.Inputs;
        var steps = filter.Scan(new(inputs.Numbers("x"), Square(inputs, "P")), inputs.Items("ys").Select(Measured)).ToList();
        reference.Expect("mean", steps.SelectMany(step => step.Belief.Mean));
        reference.Expect("covariance", steps.SelectMany(step => step.Belief.Covariance.SelectMany(row => row)));
        reference.Expect("log_likelihood", steps[^1].LogLikelihood);
    }

    // A null stands for what was not seen.
    private static Measurement Measured(JsonElement json)
    {
        JsonElement[] entries = json.ValueKind == JsonValueKind.Array ? [.. json.EnumerateArray()] : [json];
        var all = new Measurement(entries.Select(entry => entry.ValueKind == JsonValueKind.Null ? 0 : entry.GetDouble()));
        return entries
            .Index()
            .Where(entry => entry.Item.ValueKind == JsonValueKind.Null)
            .Aggregate(all, (seen, entry) => seen.Without(entry.Index));
    }

    private static double[][] Square(JsonElement inputs, string name) =>
        [.. inputs.Numbers(name).Chunk((int)Math.Sqrt(inputs.Numbers(name).Length))];
}
