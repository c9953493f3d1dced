using Credence.Numerics;

namespace Credence.Filtering;

/// <summary>Runs any filter over a series.</summary>
public static class Filter
{
    /// <summary>One step that adds to the running log-likelihood: the shape that <c>Aggregate</c> and <c>Seq.scan</c> fold with.</summary>
    public static Posterior<TBelief> Advance<TBelief, TObservation>(
        this IFilter<TBelief, TObservation> filter,
        Posterior<TBelief> soFar,
        TObservation observation
    )
    {
        var next = Check.NotNull(filter).Update(soFar.Belief, observation);
        return next with { LogLikelihood = soFar.LogLikelihood + next.LogLikelihood };
    }

    /// <summary>The belief after each observation, with the running log-likelihood. It is lazy, and keeps no history.</summary>
    public static IEnumerable<Posterior<TBelief>> Scan<TBelief, TObservation>(
        this IFilter<TBelief, TObservation> filter,
        TBelief prior,
        IEnumerable<TObservation> observations
    )
    {
        Check.NotNull(filter);
        Check.NotNull(observations);
        return Steps();

        IEnumerable<Posterior<TBelief>> Steps()
        {
            var soFar = new Posterior<TBelief>(prior, 0);
            foreach (var observation in observations)
            {
                yield return soFar = filter.Advance(soFar, observation);
            }
        }
    }

    /// <summary>The belief after the last observation, with the log-likelihood of them all.</summary>
    public static Posterior<TBelief> Run<TBelief, TObservation>(
        this IFilter<TBelief, TObservation> filter,
        TBelief prior,
        IEnumerable<TObservation> observations
    ) => filter.Scan(prior, observations).LastOrDefault(new Posterior<TBelief>(prior, 0));

    /// <summary>Filters forward, then revises each belief from the next observation and the next revised belief.</summary>
    internal static TBelief[] Smooth<TBelief, TObservation>(
        this IFilter<TBelief, TObservation> filter,
        TBelief prior,
        IEnumerable<TObservation> observations,
        Func<TBelief, TObservation, TBelief, TBelief> revise
    )
    {
        TObservation[] series = [.. Check.NotNull(observations)];
        TBelief[] beliefs = [.. filter.Scan(prior, series).Select(step => step.Belief)];
        for (var i = beliefs.Length - 2; i >= 0; i--)
        {
            beliefs[i] = revise(beliefs[i], series[i + 1], beliefs[i + 1]);
        }

        return beliefs;
    }
}
