using Credence.Filtering;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// Follows the market's belief through a series of quotes, and gives their likelihood with no sampling. With two states and one
/// exact quote, the quote implies the belief, as in Herbertsson and Frey (slides). With noisy quotes, any number of states and
/// instruments will do: the belief is then taken as Gaussian, which approximates <see cref="QuoteParticleFilter"/>.
/// </summary>
[JsonConverter(typeof(ValueJson))]
public sealed record QuoteFilter : IFilter<QuoteBelief, QuoteObservation>
{
    private readonly QuotedPool pool;
    private readonly LikelihoodScope scope;
    private readonly ImpliedStep? implied;

    /// <summary>Makes the filter for a pool of like names.</summary>
    /// <exception cref="ArgumentException">
    /// A quote is exact, and there is more than one, or the model lacks two states and a signal.
    /// </exception>
    public QuoteFilter(HiddenMarkovModel model, IEnumerable<QuotedInstrument> instruments, LikelihoodScope scope = LikelihoodScope.Quotes)
    {
        pool = new(model, instruments);
        this.scope = Check.Defined(scope);
        if (pool.Instruments.Any(instrument => instrument.Noise == 0))
        {
            Check.That(
                pool is { States: 2, Instruments.Count: 1 } && pool.Drifts[0] != pool.Drifts[1],
                nameof(instruments),
                $"An exact quote has a likelihood only on its own, with two states and a signal. Give each instrument some noise."
            );
            implied = new(pool, scope);
        }
    }

    /// <inheritdoc/>
    public Posterior<QuoteBelief> Update(QuoteBelief belief, QuoteObservation observation) => TryUpdate(belief, observation).OrRefuse();

    /// <inheritdoc/>
    public Result<Posterior<QuoteBelief>> TryUpdate(QuoteBelief belief, QuoteObservation observation)
    {
        pool.CheckStep(Check.NotNull(belief).Survivors, belief.Belief.States, observation);
        if (belief.Uncertainty.Count > 0)
        {
            Check.Count(
                belief.Uncertainty.Count,
                implied is null ? pool.States * pool.States : 1,
                "the uncertainty of a belief from another filter"
            );
        }

        return implied?.Take(belief, observation) ?? NoisyFilter.Of(pool, scope).Take(belief, observation);
    }

    /// <summary>The quotes that a belief implies, one for each instrument.</summary>
    public IReadOnlyList<double> Quotes(QuoteBelief belief)
    {
        Check.Count(Check.NotNull(belief).Belief.States, pool.States, nameof(belief));
        return [.. pool.Ratios(belief.Survivors).Select(ratio => ratio.At(belief.Belief.Span))];
    }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"Filter of {pool.Instruments.Count} quotes on {pool.States} states");

    /// <summary>
    /// The log-likelihood of a run over days that fit the pool. With noisy quotes it is found without making each day's belief.
    /// </summary>
    internal Result<double> LogLikelihood(QuoteBelief prior, QuoteObservation[] days)
    {
        if (implied is null)
        {
            var anchoring = Array.FindIndex(days, day => !day.Quotes.IsMissing) + 1;
            var quick = this.TryRun(prior, days[..anchoring])
                .Map(start => start.LogLikelihood + NoisyFilter.Of(pool, scope).LogLikelihood(start.Belief, days.AsSpan(anchoring)));
            if (anchoring > 0 && (!quick.IsSuccess || double.IsFinite(quick.OrThrow())))
            {
                return quick;
            }
        }

        // Day by day, a failure has its day and its cause.
        return this.TryRun(prior, days).Map(last => last.LogLikelihood);
    }
}
