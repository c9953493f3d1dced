using System.Runtime.CompilerServices;
using Credence.Filtering;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// A Kalman step on the market's belief, written πₖ(1 + εₖ) with ε Gaussian. The signal moves ε as in Euler's scheme, and a quote is
/// linear in ε, because a contract struck at it is worth nothing. A fit takes millions of these steps, so the small matrices are
/// flat arrays, row by row.
/// </summary>
internal static class NoisyStep
{
    private const double Least = 1e-100;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Posterior<QuoteBelief> Take(QuotedPool pool, LikelihoodScope scope, QuoteBelief belief, QuoteObservation observation)
    {
        var (survivors, quotes) = (belief.Survivors - observation.Defaults, observation.Quotes);
        if (!belief.IsAnchored && quotes.IsMissing)
        {
            return new(new(belief.Belief, survivors, [], isAnchored: false), 0);
        }

        var (ratios, probabilities, covariance) = (pool.Ratios(survivors), new double[pool.States], new double[pool.States * pool.States]);
        var ofDefaults = belief.IsAnchored
            ? Predict(pool, belief, observation, probabilities, covariance)
            : Anchor(pool, belief, ratios, quotes, probabilities, covariance);
        var (logLikelihood, innovation) = (scope == LikelihoodScope.QuotesAndDefaults ? ofDefaults : 0, 0.0);
        Span<double> errors = stackalloc double[pool.States];
        QuoteRatio? first = null;
        for (var j = 0; j < ratios.Length; j++)
        {
            if (quotes.Has(j))
            {
                var (logDensity, surprise) = Condition(ratios[j], quotes[j], probabilities, errors, covariance);
                (logLikelihood, innovation, first) = (
                    logLikelihood + logDensity,
                    first is null ? surprise : innovation,
                    first ?? ratios[j]
                );
            }
        }

        Check.Finite(logLikelihood, "the observation's log-likelihood");
        if (first is not null)
        {
            Recentre(first, pool.Drifts, errors, probabilities, covariance);
        }

        var next = new QuoteBelief(
            Belief.WrapUnsafe(probabilities),
            survivors,
            ValueList.WrapUnsafe(covariance),
            belief.IsAnchored ? innovation : 0
        );
        return new(next, belief.IsAnchored ? logLikelihood : 0);
    }

    // The prior is tilted to meet the first quote, and each probability is then uncertain by its own size.
    private static double Anchor(
        QuotedPool pool,
        QuoteBelief prior,
        QuoteRatio[] ratios,
        Measurement quotes,
        double[] probabilities,
        double[] covariance
    )
    {
        var first = Enumerable.Range(0, ratios.Length).First(quotes.Has);
        double[] logs = [.. prior.Belief.Probabilities.Select(p => Math.Log(p))];
        var isMet = SignalTilt.TryMatch(logs, pool.Model.SignalShape.Span, ratios[first], quotes[first], probabilities);
        Check.That(isMet, "observation", $"The first quote, {quotes[first]:G6}, is beyond the reach of the model.");
        for (var k = 0; k < pool.States; k++)
        {
            covariance[k * (pool.States + 1)] = 1;
        }

        return 0;
    }

    // Returns the log-likelihood of the step's defaults.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Predict(
        QuotedPool pool,
        QuoteBelief belief,
        QuoteObservation step,
        Span<double> probabilities,
        Span<double> covariance
    )
    {
        var (states, move) = (pool.States, pool.Move(step.Years));
        var before = belief.Belief.Span;
        Span<double> slopes = states <= 16 ? stackalloc double[states * states] : new double[states * states];
        for (var k = 0; k < states; k++)
        {
            var moved = Least;
            for (var l = 0; l < states; l++)
            {
                moved += slopes[(k * states) + l] = before[l] * move[(l * states) + k];
            }

            for (var l = 0; l < states; l++)
            {
                slopes[(k * states) + l] = (slopes[(k * states) + l] / moved) - before[l];
            }

            probabilities[k] = Math.Log(moved) + pool.LogLikelihoodOfDefaults(k, belief.Survivors, step);
        }

        var ofDefaults = Check.Finite(Vectors.NormaliseLogs(probabilities), "the log-likelihood of the defaults");
        var expected = Dot(probabilities, pool.Drifts);
        var uncertainty = belief.Uncertainty.Span;
        Span<double> row = stackalloc double[states];

        // A·P·Aᵀ, plus the signal's variance along its one direction.
        for (var k = 0; k < states; k++)
        {
            for (var l = 0; l < states && !uncertainty.IsEmpty; l++)
            {
                row[l] = Dot(uncertainty.Slice(l * states, states), slopes.Slice(k * states, states));
            }

            for (var l = 0; l <= k; l++)
            {
                var ofSignal = step.Years * (pool.Drifts[k] - expected) * (pool.Drifts[l] - expected);
                covariance[(k * states) + l] = covariance[(l * states) + k] = Dot(row, slopes.Slice(l * states, states)) + ofSignal;
            }
        }

        return ofDefaults;
    }

    // Kalman's update of ε on one quote, in place. The ratio of annuities is the Jacobian from the contract's value to its quote.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double LogDensity, double Innovation) Condition(
        QuoteRatio ratio,
        double quote,
        ReadOnlySpan<double> probabilities,
        Span<double> errors,
        Span<double> covariance
    )
    {
        var (states, annuity) = (errors.Length, Dot(probabilities, ratio.Denominator));
        Span<double> loadings = stackalloc double[states],
            gains = stackalloc double[states];
        var (miss, annuityAfter) = (0.0, 0.0);
        for (var k = 0; k < states; k++)
        {
            loadings[k] = probabilities[k] * ratio.Gain(k, quote) / annuity;
            miss -= loadings[k] * (1 + errors[k]);
        }

        Multiply(covariance, loadings, gains);
        var variance = Math.Max(Dot(loadings, gains), 0) + (ratio.Noise * ratio.Noise);
        for (var k = 0; k < states; k++)
        {
            var weight = gains[k] / variance;
            errors[k] += weight * miss;
            annuityAfter += probabilities[k] * (1 + errors[k]) * ratio.Denominator[k];
            for (var l = 0; l < states; l++)
            {
                covariance[(k * states) + l] -= weight * gains[l];
            }
        }

        var deviation = Math.Sqrt(variance);
        return (Gaussian.LogDensity(miss / deviation) + Math.Log(Math.Abs(annuityAfter) / (annuity * deviation)), miss / deviation);
    }

    // Folds ε's mean into the belief. Beliefs that had the same quote respond differently to one signal, so each is given the signal
    // that keeps it on the quote: ε loses drift·(change of the quote's tangent)·ε.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Recentre(
        QuoteRatio ratio,
        ReadOnlySpan<double> drifts,
        ReadOnlySpan<double> errors,
        Span<double> probabilities,
        Span<double> covariance
    )
    {
        var states = errors.Length;
        Span<double> change = stackalloc double[states],
            tangent = stackalloc double[states],
            carried = stackalloc double[states];
        Tangent(ratio, probabilities, change);
        for (var k = 0; k < states; k++)
        {
            // A fall of more than half is bent, smoothly, so that it never reaches zero.
            probabilities[k] *= errors[k] > -0.5 ? 1 + errors[k] : -0.25 / errors[k];
        }

        Vectors.Scale(probabilities, 1 / Vectors.Sum(probabilities));
        Tangent(ratio, probabilities, tangent);

        // The larger of the two responses to a signal keeps the correction bounded after a huge move.
        var response = Math.MaxMagnitude(Dot(tangent, drifts), Dot(change, drifts));
        for (var k = 0; k < states; k++)
        {
            change[k] = Math.Abs(response) > Least ? (tangent[k] - change[k]) / response : 0;
        }

        Multiply(covariance, change, carried);
        var variance = Dot(change, carried);
        for (var k = 0; k < states; k++)
        {
            for (var l = 0; l < states; l++)
            {
                covariance[(k * states) + l] += (drifts[k] * drifts[l] * variance) - (drifts[k] * carried[l]) - (carried[k] * drifts[l]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Tangent(QuoteRatio ratio, ReadOnlySpan<double> probabilities, Span<double> tangent)
    {
        var scale = 1 / Dot(probabilities, ratio.Denominator);
        var level = Dot(probabilities, ratio.Numerator) * scale;
        for (var k = 0; k < tangent.Length; k++)
        {
            tangent[k] = probabilities[k] * ratio.Gain(k, level) * scale;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Multiply(ReadOnlySpan<double> matrix, ReadOnlySpan<double> vector, Span<double> result)
    {
        for (var k = 0; k < result.Length; k++)
        {
            result[k] = Dot(matrix.Slice(k * vector.Length, vector.Length), vector);
        }
    }

    // With so few states, an inlined loop is quicker than the vector routine.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var sum = 0.0;
        for (var k = 0; k < x.Length; k++)
        {
            sum += x[k] * y[k];
        }

        return sum;
    }
}
