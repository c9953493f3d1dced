using System.Collections.Concurrent;
using Credence.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Credence.Models.Structural;

/// <summary>
/// The Galerkin filter. Its basis is fixed, so each step measures what the basis and the scheme get wrong, and refuses too much.
/// </summary>
internal sealed class GalerkinFilter : AssetFilter
{
    private const int MaxStepLengthsKept = 16;

    private readonly GalerkinSpace space;
    private readonly TimeScheme scheme;
    private readonly double tolerance;
    private readonly double[][] generatorRows;
    private readonly double generatorNorm;
    private readonly ConcurrentDictionary<double, Propagator> propagators = new();

    public GalerkinFilter(Firm firm, GalerkinBasis basis, TimeScheme scheme, double tolerance)
        : base(firm)
    {
        (space, this.scheme, this.tolerance) = (new(firm, basis), scheme, tolerance);
        (generatorRows, generatorNorm) = (space.Generator.ToRowArrays(), space.Generator.InfinityNorm());
    }

    private bool Checks => double.IsFinite(tolerance);

    internal override (DistanceLaw Law, double LogLikelihood) Step(AssetBelief belief, AssetStep step)
    {
        if (belief.Distance is PointLaw or LatticeLaw)
        {
            // Weights at points cannot be projected, so the exact kernel takes the first step.
            var first = new QuadratureFilter(Firm).Step(belief, step);
            return (space.Law(Project(first.Law), 0), first.LogLikelihood);
        }

        var (coordinates, leak) =
            belief.Distance is GalerkinLaw own && own.Space == space ? (own.Coordinates, own.Leak) : (Project(belief.Distance), 0);
        var logLikelihood = 0.0;
        if (step.Years > 0)
        {
            leak += Checks ? Leak(coordinates, step.Years) : 0;
            Require(Math.Abs(leak), "holding the probability as time passes");
            (coordinates, logLikelihood) = Advance(coordinates, step.Years, [.. step.Observations.OfType<SignalIncrement>()]);
        }

        if (Evidence.Of(step.Observations.Where(o => o is not SignalIncrement), Firm, step.Years) is { IsEmpty: false } evidence)
        {
            var (weights, logMass) = Weigh(space.Weights(coordinates), evidence);
            (coordinates, logLikelihood) = (Fit(weights, "so sharp an observation"), logLikelihood + logMass);
        }

        return (space.Law(coordinates, leak), logLikelihood);
    }

    private static double[] Times(double[][] rows, double[] vector) => Array.ConvertAll(rows, row => Vectors.Dot(row, vector));

    private static double Gap(double[] first, double[] second) => first.Zip(second, (a, b) => Math.Abs(a - b)).Sum();

    private void Require(double error, string task)
    {
        if (Checks && !(error <= tolerance))
        {
            const string cure = "Use more splines, another upper bound, shorter steps or the quadrature engine.";
            var percent = error < 1 ? 100 * error : 100;
            throw Check.Invalid(
                "basis",
                $"The Galerkin grid is too coarse or too short for {task}: it misplaces {percent:0.##}% of the probability. {cure}"
            );
        }
    }

    private double[] Project(DistanceLaw law)
    {
        var widths = Mesh.Nodes(space.Edges).Weights;
        double[] weights = [.. space.X.Select((x, i) => widths[i] * law.Density(x))];
        Require(Math.Abs(Vectors.Sum(weights) - 1), "this belief");
        return Fit(weights, "this belief");
    }

    private double[] Fit(double[] weights, string task)
    {
        var coordinates = space.Project(weights);
        Require(Gap(space.Weights(coordinates), weights), task);
        Normalise(coordinates);
        return coordinates;
    }

    private double Normalise(double[] coordinates)
    {
        var mass = Vectors.Dot(space.Mass, coordinates);
        Check.That(
            mass > 0 && double.IsNormal(mass),
            "basis",
            $"The Galerkin density has lost its mass: the grid or the time step is too coarse."
        );
        Vectors.Scale(coordinates, 1 / mass);
        return Math.Log(mass);
    }

    // The tails of a projection are noise, about as large as its negative values. A posterior must not rest on them.
    private (double[] Weights, double LogMass) Weigh(double[] weights, Evidence evidence)
    {
        var noise = Math.Max(-weights.Min(), 1e-14);
        double[] posterior = [.. weights.Select((weight, i) => Math.Log(Math.Abs(weight)) + evidence.Log(space.X[i]))];
        var logMass = Vectors.NormaliseLogs(posterior);
        double Share(Func<int, bool> test) => posterior.Where((_, i) => test(i)).Sum();
        if (!double.IsFinite(logMass) || Share(i => evidence.IsFarFetched(space.X[i])) > 0.5)
        {
            var sharpest = space.X.Skip(1).Select((x, i) => evidence.Roughness(space.X[i], x)).Max();
            Require(sharpest > Mesh.Reach ? 1 : 0, "so sharp an observation");
            throw Evidence.Impossible();
        }

        Require(Share(i => weights[i] < 0 || weights[i] < noise / 100), "so surprising an observation");
        double[] signed = [.. posterior.Select((weight, i) => Math.CopySign(weight, weights[i]))];
        var net = Vectors.Sum(signed);
        return net > 0 ? (signed, logMass + Math.Log(net)) : throw Evidence.Impossible();
    }

    // Probability that goes out through the upper bound shows as a gap from the exact chance of survival.
    private double Leak(double[] coordinates, double years)
    {
        var propagator = PropagatorFor(years);
        return 1 - (Vectors.Dot(propagator.Mass, coordinates) / Vectors.Dot(propagator.ExactMass, coordinates));
    }

    private (double[] Coordinates, double LogLikelihood) Advance(double[] coordinates, double years, SignalIncrement[] signals)
    {
        // For each coordinate, the sums over the signals of a·dz and of a²·dt.
        double[] gain = new double[coordinates.Length],
            cost = new double[coordinates.Length];
        foreach (var signal in signals)
        {
            var drift = Array.ConvertAll(space.Distances, new Converter<double, double>(signal.Drift(Firm)));
            Vectors.AddScaled(gain, signal.Increment, drift);
            Vectors.AddScaled(cost, years, Array.ConvertAll(drift, a => a * a));
        }

        var (next, logMass) = Advance(scheme, coordinates, years, gain, cost);
        if (Checks)
        {
            var split =
                scheme == TimeScheme.SplittingUp ? next : Advance(TimeScheme.SplittingUp, coordinates, years, gain, cost).Coordinates;
            Audit(
                space.Weights(Times(PropagatorFor(years).Rows, coordinates)),
                Evidence.Of(signals, Firm, years),
                space.Weights(split),
                space.Weights(next)
            );
        }

        return (next, logMass + signals.Sum(signal => Gaussian.LogDensity(signal.Increment / Math.Sqrt(years)) - (Math.Log(years) / 2)));
    }

    // Splitting-up must match Bayes' rule node by node, and an explicit scheme must match splitting-up.
    private void Audit(double[] predicted, Evidence signals, double[] split, double[] result)
    {
        Require(signals.IsEmpty ? 0 : Gap(split, Weigh(predicted, signals).Weights), "so strong a signal");
        Require(scheme is TimeScheme.Euler or TimeScheme.Milstein ? Gap(result, split) : 0, $"the {scheme} scheme");
        Require(-result.Sum(weight => Math.Min(weight, 0)), "so narrow a belief");
    }

    private (double[] Coordinates, double LogMass) Advance(TimeScheme how, double[] coordinates, double years, double[] gain, double[] cost)
    {
        double[] next,
            exponent = [.. gain.Select((g, i) => g - (cost[i] / 2))];
        var shift = 0.0;
        if (how is TimeScheme.Euler or TimeScheme.Milstein)
        {
            next = Times(generatorRows, coordinates);
            for (var i = 0; i < next.Length; i++)
            {
                var correction = how == TimeScheme.Milstein ? ((gain[i] * gain[i]) - cost[i]) / 2 : 0;
                next[i] = (next[i] * years) + (coordinates[i] * (1 + gain[i] + correction));
            }
        }
        else
        {
            shift = exponent.Max();
            exponent = Array.ConvertAll(exponent, value => value - shift);
            next =
                how == TimeScheme.MatrixExponential && exponent.Any(value => value != 0)
                    ? Exponential(coordinates, years, exponent)
                    : [.. Times(PropagatorFor(years).Rows, coordinates).Select((value, i) => value * Math.Exp(exponent[i]))];
        }

        return (next, shift + Normalise(next));
    }

    // exp(generator·years + diagonal) applied to a vector: by its series when the step is short, which needs no matrix products.
    private double[] Exponential(double[] vector, double years, double[] diagonal)
    {
        const double seriesNorm = 8;
        const int mostTerms = 60;
        if ((generatorNorm * years) - diagonal.Min() > seriesNorm)
        {
            return Times(
                Matrices.Exp((space.Generator * years) + Matrix<double>.Build.DenseOfDiagonalArray(diagonal)).ToRowArrays(),
                vector
            );
        }

        double[] sum = [.. vector],
            term = vector;
        for (var order = 1; order < mostTerms && Vectors.Dot(term, term) > 1e-28 * Vectors.Dot(sum, sum); order++)
        {
            var next = Times(generatorRows, term);
            for (var i = 0; i < next.Length; i++)
            {
                next[i] = ((next[i] * years) + (diagonal[i] * term[i])) / order;
            }

            Vectors.AddScaled(sum, 1, term = next);
        }

        return sum;
    }

    private Propagator PropagatorFor(double years)
    {
        if (propagators.TryGetValue(years, out var known))
        {
            return known;
        }

        var matrix = Matrices.Exp(space.Generator * years);
        var mass = matrix.TransposeThisAndMultiply(Vector<double>.Build.Dense(space.Mass)).ToArray();
        if (propagators.Count >= MaxStepLengthsKept)
        {
            propagators.Clear();
        }

        return propagators[years] = new(matrix.ToRowArrays(), mass, space.Functional(x => Firm.SurvivalFrom(x, years)));
    }

    /// <summary>
    /// The diffusion over one length of step, with the functionals for the mass that it leaves and the mass that it should.
    /// </summary>
    private sealed record Propagator(double[][] Rows, double[] Mass, double[] ExactMass);
}
