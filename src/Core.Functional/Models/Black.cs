using Credence.Numerics;

namespace Credence.Models;

/// <summary>Black's formula, undiscounted. The deviation is the volatility times the root of the time to expiry.</summary>
internal static class Black
{
    /// <summary>The right to buy at the strike. With the two prices swapped it is the put.</summary>
    public static double Call(double forward, double strike, double deviation) =>
        Math.Max(forward - strike, 0) + TimeValue(forward, strike, deviation);

    /// <summary>What a call or a put is worth above its intrinsic value. It is the same for both, and free of cancellation.</summary>
    public static double TimeValue(double forward, double strike, double deviation)
    {
        if (deviation <= 0 || forward <= 0 || strike <= 0)
        {
            return 0;
        }

        var (low, high) = (Math.Min(forward, strike), Math.Max(forward, strike));
        var d = (Math.Log(low / high) / deviation) + (deviation / 2);
        return Math.Max((low * Gaussian.Cdf(d)) - (high * Gaussian.Cdf(d - deviation)), 0);
    }

    /// <summary>The deviation that gives a time value, if that lies strictly between 0 and the lesser of forward and strike.</summary>
    public static double? Deviation(double forward, double strike, double timeValue) =>
        timeValue > 0 && timeValue < Math.Min(forward, strike)
            ? Roots.Above(deviation => TimeValue(forward, strike, deviation) - timeValue, 0, 0.5, 50)
            : null;
}
