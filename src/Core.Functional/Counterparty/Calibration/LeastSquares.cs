using MathNet.Numerics.LinearAlgebra;

namespace Credence.Counterparty;

/// <summary>
/// Levenberg and Marquardt's method for fewer equations than unknowns. Each step is the shortest that solves the damped linear problem,
/// so the solution stays near its starting point.
/// </summary>
internal static class LeastSquares
{
    private const int MaxIterations = 80;
    private const int IterationsToGainATenth = 6;
    private const int MaxRetries = 12;
    private const double LongestStep = 1;
    private const double Bump = 1e-4;

    /// <summary>The best point found. It stops once every residual is within the tolerance, or when progress stalls.</summary>
    public static Vector<double> Solve(Func<Vector<double>, Vector<double>> residuals, Vector<double> point, double tolerance)
    {
        var (errors, damping, earlier) = (residuals(point), 1e-2, double.PositiveInfinity);
        for (var iteration = 0; iteration < MaxIterations && errors.AbsoluteMaximum() > tolerance; iteration++)
        {
            if (iteration % IterationsToGainATenth == 0)
            {
                if (errors.L2Norm() > 0.9 * earlier)
                {
                    break;
                }

                earlier = errors.L2Norm();
            }

            var slopes = Jacobian(residuals, point, errors);
            for (var retry = 0; retry < MaxRetries; retry++, damping *= 5)
            {
                var trial = point + Step(slopes, errors, damping);
                if (residuals(trial) is var next && next.L2Norm() < errors.L2Norm())
                {
                    (point, errors, damping) = (trial, next, damping / 10);
                    break;
                }
            }
        }

        return point;
    }

    private static Matrix<double> Jacobian(Func<Vector<double>, Vector<double>> residuals, Vector<double> point, Vector<double> errors) =>
        Matrix<double>.Build.DenseOfColumnVectors(
            Enumerable
                .Range(0, point.Count)
                .Select(i => (residuals(point.MapIndexed((j, x) => j == i ? x + Bump : x)) - errors) / Bump)
                .ToArray()
        );

    private static Vector<double> Step(Matrix<double> slopes, Vector<double> errors, double damping)
    {
        var normal = slopes.TransposeAndMultiply(slopes) + (Math.Max(damping, 1e-18) * Matrix<double>.Build.DenseIdentity(errors.Count));
        var step = -slopes.TransposeThisAndMultiply(normal.Solve(errors)).Map(x => double.IsFinite(x) ? x : 0);
        return step / Math.Max(step.AbsoluteMaximum() / LongestStep, 1);
    }
}
