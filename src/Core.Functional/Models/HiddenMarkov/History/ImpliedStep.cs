using System.Runtime.CompilerServices;
using Credence.Filtering;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// The likelihood of Herbertsson and Frey (2012). An exact quote implies x, the probability of the first of two states. Its step is
/// Gaussian, as in Euler's scheme, and the Jacobian turns the density of x into that of the quote.
/// </summary>
internal sealed record ImpliedStep(QuotedPool Pool, LikelihoodScope Scope)
{
    private readonly double up = Pool.Model.Generator[0, 1];
    private readonly double down = Pool.Model.Generator[1, 0];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Posterior<QuoteBelief> Take(QuoteBelief belief, QuoteObservation observation)
    {
        var survivors = belief.Survivors - observation.Defaults;
        var (mean, variance, ofDefaults) = Forecast(belief, observation);
        if (!observation.Quotes.Has(0))
        {
            return new(new(Of(Math.Clamp(mean, 0, 1)), survivors, [variance], 0, belief.IsAnchored), ofDefaults);
        }

        var (x, slope) = Imply(Pool.Ratios(survivors)[0], observation.Quotes[0]);
        if (!belief.IsAnchored)
        {
            return new(new(Of(x), survivors, []), 0);
        }

        var deviation = Math.Sqrt(variance);
        var innovation = Math.Sign(slope) * (x - mean) / deviation;
        var logDensity = Gaussian.LogDensity(innovation) + Math.Log(Math.Abs(slope) / deviation) + ofDefaults;
        return double.IsFinite(logDensity)
            ? new(new(Of(x), survivors, [], innovation), logDensity)
            : throw Check.Invalid(nameof(observation), $"What was observed is impossible under a belief of {belief.Belief}.");
    }

    private static Belief Of(double x) => Belief.WrapUnsafe([x, 1 - x]);

    // x, and its derivative by the quote.
    private static (double X, double Slope) Imply(QuoteRatio ratio, double quote)
    {
        var gap = ratio.Gain(1, quote) - ratio.Gain(0, quote);
        var x = ratio.Gain(1, quote) / gap;
        return x is >= 0 and <= 1
            ? (x, -((x * ratio.Denominator[0]) + ((1 - x) * ratio.Denominator[1])) / gap)
            : throw Check.Invalid(
                "observation",
                $"The quote {quote:G6} is not between the two states' own, {ratio.At([1, 0]):G6} and {ratio.At([0, 1]):G6}."
            );
    }

    // Defaults move x first. The variance of days with no quote is carried on, through the slope of that move.
    private (double Mean, double Variance, double OfDefaults) Forecast(QuoteBelief belief, QuoteObservation step)
    {
        var (x, first, second, ofDefaults) = (belief.Belief.Span[0], Pool.Intensities[0], Pool.Intensities[1], 0.0);
        var carried = Vectors.Sum(belief.Uncertainty.Span);
        for (var i = 0; i < step.Defaults; i++)
        {
            var intensity = Check.Positive((x * first) + ((1 - x) * second), "the intensity of a name that defaults");
            (x, ofDefaults) = (x * first / intensity, ofDefaults + Math.Log(intensity));
            carried *= Math.Pow(first * second / (intensity * intensity), 2);
        }

        var survivors = belief.Survivors - step.Defaults;
        ofDefaults -= survivors * ((x * first) + ((1 - x) * second)) * step.Years;
        var drift = (down * (1 - x)) - (up * x) + (survivors * (second - first) * x * (1 - x));
        var volatility = (Pool.Drifts[1] - Pool.Drifts[0]) * x * (1 - x);
        return (
            x + (drift * step.Years),
            carried + (volatility * volatility * step.Years),
            Scope == LikelihoodScope.QuotesAndDefaults && belief.IsAnchored ? ofDefaults : 0
        );
    }
}
