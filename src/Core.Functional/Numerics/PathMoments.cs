using MathNet.Numerics.LinearAlgebra;

namespace Credence.Numerics;

/// <summary>Means, variances and covariances with the controls, over a range of paths. Sums are centred, so nothing cancels.</summary>
internal sealed class PathMoments(int outputs, int controls)
{
    private readonly double[] means = new double[outputs];
    private readonly double[] squares = new double[outputs];
    private readonly double[,] products = new double[outputs, controls];

    public long Paths { get; private set; }

    private int FirstControl => outputs - controls;

    /// <summary>Becomes the moments of one block, whose outputs it centres in place.</summary>
    public void Measure(PathBlock block)
    {
        Paths = block.Count;
        for (var i = 0; i < outputs; i++)
        {
            var values = block.Output(i)[..block.Count];
            means[i] = Vectors.Sum(values) / values.Length;
            foreach (ref var value in values)
            {
                value -= means[i];
            }

            squares[i] = Vectors.Dot(values, values);
        }

        for (var i = 0; i < outputs; i++)
        {
            for (var c = 0; c < controls; c++)
            {
                products[i, c] = Vectors.Dot(block.Output(i)[..block.Count], block.Output(FirstControl + c)[..block.Count]);
            }
        }
    }

    /// <summary>Takes in the paths that follow, by the update of Chan, Golub and LeVeque (1979).</summary>
    public void Append(PathMoments next)
    {
        var share = (double)next.Paths / (Paths + next.Paths);
        for (var i = 0; i < outputs; i++)
        {
            var gap = next.means[i] - means[i];
            squares[i] += next.squares[i] + (gap * gap * Paths * share);
            for (var c = 0; c < controls; c++)
            {
                products[i, c] += next.products[i, c] + (gap * (next.means[FirstControl + c] - means[FirstControl + c]) * Paths * share);
            }
        }

        for (var i = 0; i < outputs; i++)
        {
            means[i] += (next.means[i] - means[i]) * share;
        }

        Paths += next.Paths;
    }

    /// <summary>The mean of each output but the controls, less its regression on them.</summary>
    public Estimate[] Estimates(long seed)
    {
        // With a handful of paths the regression would fit the noise, and report an error of zero.
        var used = Paths >= 10L * (controls + 1) ? controls : 0;
        var whitening = used == 0 ? [] : WhiteningOfControls();
        var estimates = new Estimate[FirstControl];
        for (var i = 0; i < estimates.Length; i++)
        {
            // On uncorrelated controls Z with a sum of squares of 1, each slope is Σ Z·output. The estimate is mean − slope·mean(Z), and
            // slope² leaves the sum of squares. An inverse matrix would spread the rounding of nearly collinear controls to all slopes.
            var (mean, residual) = (means[i], squares[i]);
            foreach (var row in whitening)
            {
                var slope = 0.0;
                for (var c = 0; c < used; c++)
                {
                    slope += row[c] * products[i, c];
                }

                mean -= slope * Vectors.Dot(row, means.AsSpan(FirstControl));
                residual -= slope * slope;
            }

            Check.That(
                double.IsFinite(mean + residual),
                "simulation",
                $"The simulated values are too large to average. Check the units of the inputs."
            );
            estimates[i] = new(mean, Math.Sqrt(Math.Max(residual, 0) / (Paths - 1 - used) / Paths), Paths, seed);
        }

        return estimates;
    }

    /// <summary>The standard error that rounding alone can leave in an output that is constant, or that the controls explain.</summary>
    public double RoundingError(int output) => (1e-6 * Math.Sqrt(squares[output]) / Paths) + (1e-15 * Math.Abs(means[output]));

    // Controls may be constant or collinear. A constant one is off its mean of zero by rounding alone, and is left out.
    private double[][] WhiteningOfControls()
    {
        double Scale(int c) => squares[FirstControl + c] > 1e-28 * Paths ? 1 / Math.Sqrt(squares[FirstControl + c]) : 0;
        var scales = Matrix<double>.Build.DenseDiagonal(controls, controls, Scale);
        var covariance = Matrix<double>.Build.Dense(controls, controls, (c, d) => products[FirstControl + c, d]);
        return (Matrices.Whitening(scales * covariance * scales) * scales).ToRowArrays();
    }
}
