namespace Credence.Filtering;

/// <summary>A rule for learning from observations. A step is a pure function, so a filter can be shared between threads.</summary>
/// <typeparam name="TBelief">What is known of the hidden state.</typeparam>
/// <typeparam name="TObservation">What one step sees.</typeparam>
public interface IFilter<TBelief, TObservation>
{
    /// <summary>The belief after one observation, and the log-likelihood of that observation alone.</summary>
    /// <exception cref="ArgumentException">The belief holds the observation impossible.</exception>
    Posterior<TBelief> Update(TBelief belief, TObservation observation);
}

/// <summary>A belief, and the log-likelihood of the observations that led to it.</summary>
/// <typeparam name="TBelief">What is known of the hidden state.</typeparam>
/// <param name="Belief">The belief after the observations.</param>
/// <param name="LogLikelihood">0 for a prior.</param>
public readonly record struct Posterior<TBelief>(TBelief Belief, double LogLikelihood);
