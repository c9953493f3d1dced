using Credence.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// The probability vector π nearest a prior p in relative entropy, subject to rows of Aπ ≤ 0 or Aπ = 0. It solves the dual:
/// π ∝ p·exp(−Aᵀμ), where μ minimises f = ln Σ p·exp(−Aᵀμ), by Newton's method on the rows that bind.
/// </summary>
internal sealed class MinimumEntropy
{
    private const int MaxIterations = 1000;
    private const double Tolerance = 1e-11;

    private readonly IReadOnlyList<Constraint> rows;
    private readonly double[] logPrior;
    private readonly List<int> binding;
    private double[] multipliers;
    private double[] weights;
    private double dual;

    private MinimumEntropy(IReadOnlyList<Constraint> rows, double[] prior)
    {
        (this.rows, logPrior, multipliers) = (rows, Array.ConvertAll(prior, p => Math.Log(p)), new double[rows.Count]);
        binding = [.. Enumerable.Range(0, rows.Count).Where(j => rows[j].IsEquality)];
        (weights, dual) = Evaluate(multipliers);
    }

    /// <summary>The vector, or null if the rows contradict each other or leave too thin a sliver to find.</summary>
    public static double[]? Solve(IReadOnlyList<Constraint> rows, double[] prior)
    {
        var solver = new MinimumEntropy(rows, prior);

        // −f is a lower bound on the relative entropy, and no vector is further from the prior than this.
        var furthest = 1e-9 - solver.logPrior.Min();
        for (var iteration = 0; iteration < MaxIterations && -solver.dual <= furthest; iteration++)
        {
            double[] misses = [.. rows.Select(solver.RelativeMiss)];
            if (solver.binding.All(j => Math.Abs(misses[j]) <= Tolerance))
            {
                if (misses.All(miss => miss <= Tolerance))
                {
                    return solver.weights;
                }

                // One row at a time: a bid and its ask are nearly opposite, and together would make the Hessian singular.
                solver.binding.Add(Array.IndexOf(misses, misses.Max()));
            }

            if (!solver.Advance(solver.NewtonDirection()))
            {
                break;
            }
        }

        return null;
    }

    // The row's value, against the size of the terms that must cancel in it.
    private double RelativeMiss(Constraint row)
    {
        var size = 1e-3;
        for (var k = 0; k < weights.Length; k++)
        {
            size += weights[k] * Math.Abs(row.Coefficients[k]);
        }

        return Vectors.Dot(row.Coefficients, weights) / size;
    }

    private (double[] Weights, double Dual) Evaluate(double[] at)
    {
        double[] logs = [.. logPrior];
        foreach (var j in binding)
        {
            Vectors.AddScaled(logs, -at[j], rows[j].Coefficients);
        }

        return (logs, Vectors.NormaliseLogs(logs));
    }

    // The Hessian is the covariance of the binding rows, solved as a correlation matrix with a tiny ridge.
    private double[] NewtonDirection()
    {
        double[] means = [.. binding.Select(j => Vectors.Dot(rows[j].Coefficients, weights))],
            roots = Array.ConvertAll(weights, Math.Sqrt);
        var centred = new double[binding.Count][];
        for (var i = 0; i < centred.Length; i++)
        {
            var row = centred[i] = [.. rows[binding[i]].Coefficients];
            for (var k = 0; k < row.Length; k++)
            {
                row[k] = (row[k] - means[i]) * roots[k];
            }
        }

        var scales = Array.ConvertAll(centred, row => 1 / Math.Sqrt(Vectors.Dot(row, row) + 1e-40));
        var correlation = Matrix<double>.Build.Dense(
            means.Length,
            means.Length,
            (i, j) => i == j ? 1 + 1e-13 : Vectors.Dot(centred[i], centred[j]) * scales[i] * scales[j]
        );
        var solution = correlation.LU().Solve(Vector<double>.Build.Dense(means.Length, i => means[i] * scales[i]));
        var direction = new double[rows.Count];
        for (var i = 0; i < means.Length; i++)
        {
            direction[binding[i]] = solution[i] * scales[i];
        }

        return direction;
    }

    // Backtracks from the full step, cut short where an inequality's multiplier would turn negative, which frees that row.
    private bool Advance(double[] direction)
    {
        double Room(int j) => rows[j].IsEquality || direction[j] >= 0 ? double.PositiveInfinity : -multipliers[j] / direction[j];
        var first = binding.MinBy(Room);
        var (room, slope) = (Room(first), -binding.Sum(j => direction[j] * Vectors.Dot(rows[j].Coefficients, weights)));
        var rounding = 1e-15 * (10 + multipliers.Sum(Math.Abs));
        for (var (step, halvings) = (Math.Min(room, 1), 0); halvings < 120; step /= 2, halvings++)
        {
            double[] next = [.. multipliers.Select((value, j) => step == room && j == first ? 0 : value + (step * direction[j]))];
            var (trial, value) = Evaluate(next);
            if (value <= dual + (0.1 * step * slope) + rounding)
            {
                (multipliers, weights, dual) = (next, trial, value);
                binding.RemoveAll(j => step == room && j == first);
                return true;
            }
        }

        return false;
    }
}
