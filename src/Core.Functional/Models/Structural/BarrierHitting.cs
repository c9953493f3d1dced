using Credence.Numerics;

namespace Credence.Models.Structural;

/// <summary>
/// The first time τ at which a Brownian motion with drift, started at a distance above zero, reaches zero.
/// For a firm the distance is ln(assets/barrier), and the drift is that of the logarithm.
/// </summary>
/// <remarks>
/// Each product of an exponential and a normal tail is formed in logarithms, as a bank's exponents overflow on their own.
/// </remarks>
internal static class BarrierHitting
{
    /// <summary>P(τ ≤ years), with its relative accuracy kept when it is tiny. It is one at or below the barrier.</summary>
    public static double Probability(double distance, double drift, double volatility, double years) =>
        Math.Min(1, Transform(distance, drift, drift, volatility, years));

    /// <summary>The probability of reaching zero by a time, or of being below a level of zero or more then.</summary>
    public static double ProbabilityOrBelow(double level, double distance, double drift, double volatility, double years) =>
        Math.Min(1, Transform(distance, drift, drift, volatility, years, level));

    /// <summary>The density of the deepest fall by a positive time: minus the slope of <see cref="Probability"/> in the distance.</summary>
    public static double FallDensity(double depth, double drift, double volatility, double years)
    {
        var (shift, width, tilt) = (drift * years, volatility * Math.Sqrt(years), 2 * drift / (volatility * volatility));
        return (2 * Gaussian.Density((depth + shift) / width) / width)
            + (tilt * Math.Exp(Gaussian.LogCdf((shift - depth) / width) - (tilt * depth)));
    }

    /// <summary>P(τ > years), with its relative accuracy kept when the drift makes it tiny.</summary>
    public static double Survival(double distance, double drift, double volatility, double years)
    {
        if (distance <= 0 || years <= 0)
        {
            return distance <= 0 ? 0 : 1;
        }

        var width = volatility * Math.Sqrt(years);
        var free = Gaussian.LogCdf((distance + (drift * years)) / width);
        var mirrored = Gaussian.LogCdf((-distance + (drift * years)) / width) - (2 * drift * distance / (volatility * volatility));
        return mirrored < free ? -Math.Exp(free) * Elementary.ExpM1(mirrored - free) : 0;
    }

    /// <summary>
    /// E[e^(−rate·τ); τ ≤ years]. It needs drift² + 2·rate·volatility² ≥ 0, which holds for a firm with no negative payout.
    /// </summary>
    public static double Discounted(double distance, double drift, double volatility, double years, double rate) =>
        Transform(distance, drift, DiscountedDrift(drift, volatility, rate), volatility, years);

    /// <summary>γ = √(drift² + 2·rate·volatility²): the drift that absorbs the discounting.</summary>
    public static double DiscountedDrift(double drift, double volatility, double rate) =>
        Math.Sqrt(Math.Max(0, (drift * drift) + (2 * rate * volatility * volatility)));

    private static double Transform(double distance, double drift, double gamma, double volatility, double years, double level = 0)
    {
        if (distance <= 0 || years <= 0)
        {
            return distance <= 0 ? 1 : 0;
        }

        var (width, scale) = (volatility * Math.Sqrt(years), distance / (volatility * volatility));
        return Math.Exp(Gaussian.LogCdf((-distance - level + (gamma * years)) / width) - (scale * (drift + gamma)))
            + Math.Exp(Gaussian.LogCdf((-distance + level - (gamma * years)) / width) - (scale * (drift - gamma)));
    }
}
