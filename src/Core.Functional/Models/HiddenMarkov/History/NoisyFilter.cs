using System.Runtime.CompilerServices;
using Credence.Filtering;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>Drives <see cref="NoisyStep{TVector, TMatrix}"/>: for one day, or for the likelihood alone of a whole series.</summary>
internal abstract record NoisyFilter
{
    public static NoisyFilter Of(QuotedPool pool, LikelihoodScope scope) =>
        pool.States switch
        {
            <= FewStates.Most => new NoisyFilter<FewStates, FewStates.Matrix>(pool, scope),
            <= SomeStates.Most => new NoisyFilter<SomeStates, SomeStates.Matrix>(pool, scope),
            _ => new NoisyFilter<ManyStates, double[]>(pool, scope),
        };

    public abstract Result<Posterior<QuoteBelief>> Take(QuoteBelief belief, QuoteObservation observation);

    /// <summary>
    /// The sum of what <see cref="Take"/> gives day by day, to the bit, from an anchored belief. It is not finite if a day fails.
    /// </summary>
    public abstract double LogLikelihood(QuoteBelief belief, ReadOnlySpan<QuoteObservation> days);
}

/// <inheritdoc/>
internal sealed record NoisyFilter<TVector, TMatrix>(QuotedPool Pool, LikelihoodScope Scope) : NoisyFilter
    where TVector : struct, IStateVector<TVector, TMatrix>
{
    public override Result<Posterior<QuoteBelief>> Take(QuoteBelief belief, QuoteObservation observation)
    {
        var survivors = belief.Survivors - observation.Defaults;
        if (!belief.IsAnchored)
        {
            return Start(belief.Belief, survivors, observation.Quotes);
        }

        var day = new QuoteDay<TVector, TMatrix>(Pool, belief.Survivors, observation);
        if (!double.IsFinite(day.LogOfGreatest))
        {
            return Filter.Impossible<QuoteBelief>($"No name can default in any state.");
        }

        var step = new NoisyStep<TVector, TMatrix>(Pool, belief.Belief.Span, belief.Uncertainty.Span);
        var (logLikelihood, innovation) = Advance(step, day, observation.Quotes);
        return double.IsFinite(logLikelihood) ? Outcome(step, survivors, innovation, logLikelihood) : Overflow();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double LogLikelihood(QuoteBelief belief, ReadOnlySpan<QuoteObservation> days)
    {
        var step = new NoisyStep<TVector, TMatrix>(Pool, belief.Belief.Span, belief.Uncertainty.Span);
        var (day, survivors, sum) = (default(QuoteDay<TVector, TMatrix>), belief.Survivors, 0.0);
        foreach (var observation in days)
        {
            if (day is null || !day.Serves(survivors, observation))
            {
                day = new(Pool, survivors, observation);
            }

            sum += Advance(step, day, observation.Quotes).LogLikelihood;
            survivors -= observation.Defaults;
        }

        return sum;
    }

    private static Result<Posterior<QuoteBelief>> Outcome(
        NoisyStep<TVector, TMatrix> step,
        int survivors,
        double innovation,
        double logLikelihood
    )
    {
        var belief = new QuoteBelief(Belief.WrapUnsafe(step.Probabilities), survivors, ValueList.WrapUnsafe(step.Covariance), innovation);
        return Result.Success(new Posterior<QuoteBelief>(belief, logLikelihood));
    }

    private static Result<Posterior<QuoteBelief>> Overflow() => Filter.Overflow<QuoteBelief>("The observation's log-likelihood");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double LogLikelihood, double Innovation) Advance(
        NoisyStep<TVector, TMatrix> step,
        QuoteDay<TVector, TMatrix> day,
        Measurement quotes
    )
    {
        var ofDefaults = step.Predict(day);
        var (ofQuotes, innovation) = step.Observe(day.Ratios, quotes);
        return (Scope == LikelihoodScope.Quotes ? ofQuotes : ofQuotes + day.LogOfGreatest + Math.Log(ofDefaults), innovation);
    }

    // The first quotes set the belief and add nothing to the likelihood. π is the prior after the signal that meets the first of them,
    // and P = I: each probability is uncertain by its own size.
    private Result<Posterior<QuoteBelief>> Start(Belief prior, int survivors, Measurement quotes)
    {
        if (quotes.IsMissing)
        {
            return Result.Success(new Posterior<QuoteBelief>(new(prior, survivors, [], isAnchored: false), 0));
        }

        var (ratios, states) = (Pool.Ratios(survivors), Pool.States);
        var first = Enumerable.Range(0, ratios.Length).First(quotes.Has);
        var (quote, matched) = (quotes[first], new double[states]);
        double[] logs = [.. prior.Probabilities.Select(p => Math.Log(p))];
        if (!SignalTilt.TryMatch(logs, Pool.Model.SignalShape.Span, ratios[first], quote, matched))
        {
            FormattableString cause = $"The first quote, {quote:G6}, is beyond the reach of the model.";
            return Result.Fail<Posterior<QuoteBelief>>(ratios[first].Unreachable(quote, FailureKind.ImpossibleObservation, cause));
        }

        double[] identity = [.. Enumerable.Range(0, states * states).Select(i => i % (states + 1) == 0 ? 1.0 : 0)];
        var step = new NoisyStep<TVector, TMatrix>(Pool, matched, identity);
        var (logLikelihood, _) = step.Observe(QuoteDay<TVector, TMatrix>.RatiosOf(Pool, survivors), quotes, isFirstDay: true);
        return double.IsFinite(logLikelihood) ? Outcome(step, survivors, 0, 0) : Overflow();
    }
}
