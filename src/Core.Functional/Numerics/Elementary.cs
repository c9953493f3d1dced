namespace Credence.Numerics;

/// <summary>Functions that keep their relative accuracy near zero, which <c>double.ExpM1</c> and <c>double.LogP1</c> do not.</summary>
internal static class Elementary
{
    /// <summary>e^x − 1.</summary>
    public static double ExpM1(double x) => Math.Abs(x) < 0.5 ? x * MeanDecay(-x) : Math.Exp(x) - 1;

    /// <summary>ln(1 + x).</summary>
    public static double Log1P(double x)
    {
        var sum = 1 + x;
        return sum == 1 || double.IsPositiveInfinity(x) ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>∫₀¹ e^(−xu) du = (1 − e^(−x))/x, for x of either sign or zero.</summary>
    public static double MeanDecay(double x)
    {
        // Kahan's form: the rounding of the exponential cancels between the two parts of the ratio.
        var decay = Math.Exp(-x);
        return decay == 1 ? 1 : (1 - decay) / (Math.Abs(x) < 0.5 ? -Math.Log(decay) : x);
    }
}
