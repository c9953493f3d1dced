using MathNet.Numerics.LinearAlgebra;

namespace Credence.Numerics;

/// <summary>What the models need of dense matrices beyond Math.NET.</summary>
internal static class Matrices
{
    /// <summary>e^A, by scaling and squaring a Padé approximant of degree 8.</summary>
    public static Matrix<double> Exp(Matrix<double> a)
    {
        const int degree = 8;
        var norm = Check.Finite(a.InfinityNorm(), "the matrix's norm");
        var squarings = norm > 1 ? Math.ILogB(norm) + 1 : 0;
        var scaled = a * Math.ScaleB(1, -squarings);
        var power = Matrix<double>.Build.DenseIdentity(a.RowCount);
        var (numerator, denominator) = (power, power);
        var coefficient = 1.0;
        for (var j = 1; j <= degree; j++)
        {
            coefficient *= (degree - j + 1.0) / (j * ((2 * degree) - j + 1));
            power *= scaled;
            numerator += coefficient * power;
            denominator += (j % 2 == 0 ? coefficient : -coefficient) * power;
        }

        var result = denominator.Solve(numerator);
        for (var i = 0; i < squarings; i++)
        {
            result *= result;
        }

        return result;
    }

    /// <summary>
    /// The principal logarithm, by inverse scaling and squaring: square roots bring A near the identity, where
    /// ln A = 2·(Z + Z³/3 + …) with Z = (A + I)⁻¹(A − I). Null if there is no real one, as for an eigenvalue that is zero or negative.
    /// </summary>
    public static Matrix<double>? Log(Matrix<double> a)
    {
        var identity = Matrix<double>.Build.DenseIdentity(a.RowCount);
        var (root, halvings) = (a, 0);
        for (; (root - identity).InfinityNorm() > 0.25; halvings++)
        {
            if (halvings == 40 || SquareRoot(root) is not { } next)
            {
                return null;
            }

            root = next;
        }

        // Z is below 1/7 in norm, so ten terms leave only rounding.
        var z = (root + identity).Solve(root - identity);
        var (sum, power) = (z, z);
        for (var k = 1; k < 10; k++)
        {
            power = power * z * z;
            sum += power / ((2 * k) + 1);
        }

        var log = sum * Math.ScaleB(2, halvings);
        return (Exp(log) - a).InfinityNorm() <= 1e-8 * a.InfinityNorm() ? log : null;
    }

    /// <summary>The lower triangle L with L·Lᵀ = A, or null where Math.NET would throw: if A is not positive definite.</summary>
    public static Matrix<double>? Cholesky(Matrix<double> a)
    {
        var lower = a.LowerTriangle();
        for (var i = 0; i < a.RowCount; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var rest = a[i, j];
                for (var k = 0; k < j; k++)
                {
                    rest -= lower[i, k] * lower[j, k];
                }

                lower[i, j] = i == j ? Math.Sqrt(rest) : rest / lower[j, j];
            }
        }

        return lower.Diagonal().ForAll(pivot => pivot > 0) ? lower : null;
    }

    /// <summary>The pseudo-inverse of a covariance matrix: Wᵀ·W for its <see cref="Whitening"/>.</summary>
    public static Matrix<double> PseudoInverse(Matrix<double> covariance)
    {
        var whitening = Whitening(covariance);
        return whitening.TransposeThisAndMultiply(whitening);
    }

    /// <summary>
    /// The W that turns variables of a covariance into uncorrelated ones of variance 1. Directions with under 1e-12 of the largest variance
    /// count as null, and have rows of zeros.
    /// </summary>
    public static Matrix<double> Whitening(Matrix<double> covariance)
    {
        var evd = covariance.Evd(Symmetricity.Symmetric);
        var variances = evd.D.Diagonal();
        var floor = 1e-12 * variances.AbsoluteMaximum();
        var scales = Matrix<double>.Build.DenseOfDiagonalVector(variances.Map(v => v > floor ? 1 / Math.Sqrt(v) : 0));
        return scales.TransposeAndMultiply(evd.EigenVectors);
    }

    /// <summary>The Euclidean length, or +∞ if an entry is NaN. Math.NET's own norm can pass over one.</summary>
    public static double Length(this Vector<double> x) => x.Exists(double.IsNaN) ? double.PositiveInfinity : x.L2Norm();

    /// <summary>The largest absolute entry, or +∞ if one is NaN.</summary>
    public static double Largest(this Vector<double> x) => x.Exists(double.IsNaN) ? double.PositiveInfinity : x.AbsoluteMaximum();

    // By the iteration of Denman and Beavers (1976), which converges quadratically if there is a principal root.
    private static Matrix<double>? SquareRoot(Matrix<double> a)
    {
        var (root, inverse) = (a, Matrix<double>.Build.DenseIdentity(a.RowCount));
        for (var step = 0; step < 60 && root.ForAll(double.IsFinite); step++)
        {
            var next = (root + inverse.Inverse()) / 2;
            if (next.ForAll(double.IsFinite) && (next - root).InfinityNorm() <= 1e-10 * root.InfinityNorm() && step > 0)
            {
                return next;
            }

            (root, inverse) = (next, (inverse + root.Inverse()) / 2);
        }

        return null;
    }
}
