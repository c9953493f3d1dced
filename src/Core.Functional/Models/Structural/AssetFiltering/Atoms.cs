namespace Credence.Models.Structural;

/// <summary>A law of the distance ln(asset/barrier) as weights at rising points, ready to integrate against.</summary>
/// <param name="X">The points.</param>
/// <param name="Weight">The probability at each.</param>
/// <param name="Doubt">
/// The part of each weight that descends from the far tails, where laws are cut. It is carried through every step, so a run of
/// observations that drags the posterior out there is noticed.
/// </param>
internal sealed record Atoms(double[] X, double[] Weight, double[] Doubt)
{
    public Atoms(double[] x, double[] weight)
        : this(x, weight, new double[x.Length]) { }

    public double Expect(Func<double, double> function)
    {
        var sum = 0.0;
        for (var i = 0; i < X.Length; i++)
        {
            sum += Weight[i] * function(X[i]);
        }

        return sum;
    }

    /// <summary>The same for a positive, falling function and weights of at most one, stopping where the rest cannot matter.</summary>
    public double ExpectFalling(Func<double, double> function)
    {
        var (sum, value) = (0.0, 1.0);
        for (var i = 0; i < X.Length && value > 1e-16 * Math.Abs(sum); i++)
        {
            sum += Weight[i] * (value = function(X[i]));
        }

        return sum;
    }

    /// <summary>Leaves out the points at either end that weigh less than a threshold.</summary>
    public Atoms Trim(double least)
    {
        var first = Array.FindIndex(Weight, weight => weight >= least);
        return Slice(first < 0 ? 0..0 : first..(Array.FindLastIndex(Weight, weight => weight >= least) + 1));
    }

    public Atoms Slice(Range range) => new(X[range], Weight[range], Doubt[range]);
}
