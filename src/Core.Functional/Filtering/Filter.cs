using Credence.Numerics;

namespace Credence.Filtering;

/// <summary>Runs any filter over a series.</summary>
public static class Filter
{
    /// <summary>One step that adds to the running log-likelihood: the shape that <c>Aggregate</c> and <c>Seq.scan</c> fold with.</summary>
    public static Posterior<TBelief> Advance<TBelief, TObservation>(
        this IFilter<TBelief, TObservation> filter, Posterior<TBelief> soFar, TObservation observation)
    {
        var next = Check.NotNull(filter).Update(soFar.Belief, observation);
        return next with { LogLikelihood = soFar.LogLikelihood + next.LogLikelihood };
    }

    /// <summary>The belief after each observation, with the running log-likelihood. It is lazy, and keeps no history.</summary>
    public static IEnumerable<Posterior<TBelief>> Scan<TBelief, TObservation>(
        this IFilter<TBelief, TObservation> filter, TBelief prior, IEnumerable<TObservation> observations)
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
        this IFilter<TBelief, TObservation> filter, TBelief prior, IEnumerable<TObservation> observations) =>
        filter.Scan(prior, observations).LastOrDefault(new Posterior<TBelief>(prior, 0));
}
