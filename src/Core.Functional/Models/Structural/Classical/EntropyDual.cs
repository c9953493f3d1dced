using Credence.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Credence.Models.Structural;

/// <summary>
/// The law with density in proportion to exp(Σ multiplier · (payoff − price)), and the payoffs' misses and covariance under it.
/// </summary>
internal sealed record TiltedLaw(
    Vector<double> Multipliers,
    double LogNormaliser,
    double FirstMass,
    Vector<double> Misses,
    Matrix<double> Covariance
);

/// <summary>
/// Vilsmeier's (2011) convex dual of the least-entropy problem. The log-density is linear between knots, so its moments are exact.
/// </summary>
/// <param name="knots">Zero, the point at which each payoff starts to rise, and the greatest value.</param>
/// <param name="forwards">The expected value that each payoff must have.</param>
internal sealed class EntropyDual(double[] knots, double[] forwards)
{
    private const int MostSteps = 500;

    public Result<TiltedLaw> Solve()
    {
        var law = Tilt(Vector<double>.Build.Dense(forwards.Length));
        for (var iteration = 0; iteration < MostSteps; iteration++)
        {
            var step = law.Covariance.Solve(law.Misses);
            var gain = step * law.Misses;
            if (!double.IsFinite(gain))
            {
                break;
            }

            // Near the minimum the gain is lost in the rounding of the objective, and full steps are safe.
            var next = Tilt(law.Multipliers - step);
            for (
                var share = 0.5;
                gain > 1e-9 && share > 1e-12 && !(next.LogNormaliser <= law.LogNormaliser - (share * gain / 4));
                share /= 2
            )
            {
                next = Tilt(law.Multipliers - (share * step));
            }

            law = next;
            if (Math.Abs(gain) < 1e-16 && law.Misses.InfinityNorm() < 1e-10)
            {
                return Result.Success(law);
            }
        }

        return Result.Fail<TiltedLaw>(
            FailureKind.NoConvergence,
            $"The fit did not converge: the calls are too close to an arbitrage. Use fewer strikes."
        );
    }

    private Vector<double> Excess(double value) =>
        Vector<double>.Build.Dense(forwards.Length, i => Math.Max(value - knots[i + 1], 0) - forwards[i]);

    private TiltedLaw Tilt(Vector<double> multipliers)
    {
        double[] heights = [.. knots.Select(knot => multipliers * Excess(knot))];
        var pieces = Enumerable.Range(0, knots.Length - 1).Select(k => Piece(knots[k], knots[k + 1], heights[k], heights[k + 1])).ToList();
        double[] masses = [.. pieces.Select(piece => piece.LogMass)];
        var logNormaliser = Vectors.NormaliseLogs(masses);
        var misses = pieces.Select((piece, k) => masses[k] * Excess(piece.Mean)).Aggregate((sum, part) => sum + part);

        // The covariance is that between the pieces plus that within them, where each payoff either rises with the value or is flat.
        var between = Matrix<double>.Build.DenseOfColumnVectors(
            pieces.Select((piece, k) => Math.Sqrt(masses[k]) * (Excess(piece.Mean) - misses))
        );
        var within = Matrix<double>.Build.Dense(
            forwards.Length,
            pieces.Count,
            (i, k) => k > i ? Math.Sqrt(masses[k] * pieces[k].Variance) : 0
        );
        return new(
            multipliers,
            logNormaliser,
            masses[0],
            misses,
            between.TransposeAndMultiply(between) + within.TransposeAndMultiply(within)
        );
    }

    // Measured from the piece's higher end, so that nothing overflows.
    private static (double LogMass, double Mean, double Variance) Piece(double left, double right, double atLeft, double atRight)
    {
        var (fall, length) = (Math.Abs(atRight - atLeft), right - left);
        var offset = length * Decay.Of(fall).FirstMoment / Elementary.MeanDecay(fall);
        var variance = fall < 0.01 ? 1 / 12.0 : (1 / (fall * fall)) - Math.Pow(2 * Math.Sinh(fall / 2), -2);
        var logMass = Math.Max(atLeft, atRight) + Math.Log(length * Elementary.MeanDecay(fall));
        return (logMass, atLeft >= atRight ? left + offset : right - offset, length * length * variance);
    }
}
