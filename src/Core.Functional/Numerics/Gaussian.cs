using MathNet.Numerics;

namespace Credence.Numerics;

/// <summary>The standard normal law, accurate in the lower tail.</summary>
internal static class Gaussian
{
    public static double Density(double x) => Math.Exp(LogDensity(x));

    public static double LogDensity(double x) => (-0.5 * x * x) - Constants.LogSqrt2Pi;

    public static double Cdf(double x) => 0.5 * SpecialFunctions.Erfc(-x * Constants.Sqrt1Over2);

    /// <summary>The logarithm of <see cref="Cdf"/>, finite far beyond the point where that underflows.</summary>
    public static double LogCdf(double x)
    {
        if (x > -30)
        {
            return x > 0 ? Elementary.Log1P(-Cdf(-x)) : Math.Log(Cdf(x));
        }

        // Laplace's continued fraction for Mills' ratio.
        var fraction = -x;
        for (var j = 10; j > 0; j--)
        {
            fraction = -x + (j / fraction);
        }

        return LogDensity(x) - Math.Log(fraction);
    }

    public static double Quantile(double probability) => -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * probability);
}
