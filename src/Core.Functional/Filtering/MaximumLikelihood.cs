using Credence.Numerics;

namespace Credence.Filtering;

/// <summary>Estimates the parameters of any filter from its log-likelihood.</summary>
public static class MaximumLikelihood
{
    private const int MaxParameters = 50;
    private const double RoughTolerance = 1e-5;
    private const double FineTolerance = 1e-9;

    /// <summary>
    /// Searches from each start and polishes the best. Search n takes each parameter's n-th start, or its last if it has fewer.
    /// Values at which the filter throws an <see cref="ArgumentException"/> count as impossible. A particle filter's likelihood is
    /// rough even with a fixed seed, so do not trust standard errors from one.
    /// </summary>
    /// <param name="parameters">What to estimate: up to 50 numbers.</param>
    /// <param name="filter">Builds the filter from their values, in the same order.</param>
    /// <param name="prior">Builds the belief before the first observation.</param>
    /// <param name="observations">The series.</param>
    /// <param name="cancellation">Stops the search, with an <see cref="OperationCanceledException"/>.</param>
    /// <returns>A failure if no start is possible, or if no search settles.</returns>
    public static Result<LikelihoodFit> Fit<TBelief, TObservation>(
        IEnumerable<FitParameter> parameters,
        Func<IReadOnlyList<double>, IFilter<TBelief, TObservation>> filter,
        Func<IReadOnlyList<double>, TBelief> prior,
        IEnumerable<TObservation> observations,
        CancellationToken cancellation = default
    )
    {
        FitParameter[] unknowns = [.. Check.NotNull(parameters).Select(parameter => Check.NotNull(parameter, nameof(parameters)))];
        TObservation[] series = [.. Check.NotNull(observations)];
        Check.Between(unknowns.Length, 1, MaxParameters, "the number of parameters");
        Check.That(series.Length > 0, nameof(observations), $"observations must not be empty.");
        (filter, prior) = (Check.NotNull(filter), Check.NotNull(prior));

        var refusal = "";
        double LogLikelihood(double[] point)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                double[] values = [.. unknowns.Zip(point, (unknown, coordinate) => unknown.FromSearch(coordinate))];
                return filter(values).Run(prior(values), series).LogLikelihood;
            }
            catch (ArgumentException error)
            {
                refusal = error.Message.Split(" (Parameter '")[0];
                return double.NegativeInfinity;
            }
        }

        var searches = Starts(unknowns)
            .Select(start => Optimiser.Minimise(point => -LogLikelihood(point), start, tolerance: RoughTolerance))
            .ToList();
        var peaks = searches.Where(search => search.IsSuccess).Select(search => search.OrThrow()).ToList();
        if (peaks.Count == 0)
        {
            return searches.Find(search => search.Failure!.Kind == FailureKind.NoConvergence) is { } unsettled
                ? Result.Fail<LikelihoodFit>(unsettled.Failure!)
                : Result.Fail<LikelihoodFit>(FailureKind.OutOfReach, $"The observations are impossible at every start. {refusal}");
        }

        return Optimiser
            .Minimise(point => -LogLikelihood(point), peaks.MinBy(peak => peak.Value)!.Point, step: 0.05, FineTolerance)
            .Map(best =>
            {
                var peak = new LikelihoodPeak(unknowns, LogLikelihood, [.. best.Point]);
                return new LikelihoodFit(peak.Estimates(), peak.Height, [.. peaks.Select(one => -one.Value)]);
            });
    }

    private static IEnumerable<double[]> Starts(FitParameter[] unknowns) =>
        Enumerable
            .Range(0, unknowns.Max(unknown => unknown.Starts.Count))
            .Select(n => Array.ConvertAll(unknowns, unknown => unknown.ToSearch(unknown.Starts[Math.Min(n, unknown.Starts.Count - 1)])));
}
