using Credence.Numerics;

namespace Credence.Models.Structural;

/// <summary>
/// The first time τ at which a Brownian motion with drift, started at a distance above zero, reaches zero.
/// For a firm the distance is ln(assets/barrier), and the drift is that of the logarithm.
/// </summary>
/// <remarks>Each product of an exponential and a normal tail is formed in logarithms, as a bank's exponents overflow on their own.</remarks>
internal static class BarrierHitting
{
    /// <summary>P(τ ≤ years), with its relative accuracy kept when it is tiny. It is one at or below the barrier.</summary>
    public static double Probability(double distance, double drift, double volatility, double years) =>
        Math.Min(1, Transform(distance, drift, drift, volatility, years));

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

    /// <summary>E[e^(−rate·τ); τ ≤ years]. It needs drift² + 2·rate·volatility² ≥ 0, which holds for a firm with no negative payout.</summary>
    public static double Discounted(double distance, double drift, double volatility, double years, double rate) =>
        Transform(distance, drift, DiscountedDrift(drift, volatility, rate), volatility, years);

    /// <summary>γ = √(drift² + 2·rate·volatility²): the drift that absorbs the discounting.</summary>
    public static double DiscountedDrift(double drift, double volatility, double rate) =>
        Math.Sqrt(Math.Max(0, (drift * drift) + (2 * rate * volatility * volatility)));

    private static double Transform(double distance, double drift, double gamma, double volatility, double years)
    {
        if (distance <= 0 || years <= 0)
        {
            return distance <= 0 ? 1 : 0;
        }

        var (width, scale) = (volatility * Math.Sqrt(years), distance / (volatility * volatility));
        return Math.Exp(Gaussian.LogCdf((-distance + (gamma * years)) / width) - (scale * (drift + gamma)))
            + Math.Exp(Gaussian.LogCdf((-distance - (gamma * years)) / width) - (scale * (drift - gamma)));
    }
}
