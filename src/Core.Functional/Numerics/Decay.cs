using System.Runtime.CompilerServices;

namespace Credence.Numerics;

/// <summary>e^(−x) with the integrals of e^(−xu), u·e^(−xu) and u²·e^(−xu) over [0, 1], for x of either sign or zero.</summary>
internal readonly record struct Decay(double Factor, double Mean, double FirstMoment, double SecondMoment)
{
    /// <summary>The size of x below which the series is used.</summary>
    public const double SeriesLimit = 0.25;

    /// <summary>e^(−x) alone. For a few days' interest, five terms of its series are exact to rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double FactorOf(double x) =>
        Math.Abs(x) < 1e-3 ? 1 - (x * (1 - (x * (0.5 - (x * ((1 / 6.0) - (x * (1 / 24.0)))))))) : Math.Exp(-x);

    /// <summary>All four for less than the cost of one exponential, when x is small.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Decay Of(double x)
    {
        if (Math.Abs(x) >= SeriesLimit)
        {
            var factor = Math.Exp(-x);
            var mean = (1 - factor) / x;
            var moment = (mean - factor) / x;
            return new(factor, mean, moment, ((2 * moment) - factor) / x);
        }

        // The forms above would cancel. Take φ₃ = Σₙ (−x)ⁿ/(n + 3)! by its even and odd terms, then φ₂ = ½ − x·φ₃ and φ₁ = 1 − x·φ₂.
        var square = x * x;
        var even =
            (1 / 6.0) + (square * ((1 / 120.0) + (square * ((1 / 5040.0) + (square * ((1 / 362880.0) + (square * (1 / 39916800.0))))))));
        var odd =
            (1 / 24.0)
            + (square * ((1 / 720.0) + (square * ((1 / 40320.0) + (square * ((1 / 3628800.0) + (square * (1 / 479001600.0))))))));
        var phi3 = even - (x * odd);
        var phi2 = 0.5 - (x * phi3);
        var phi1 = 1 - (x * phi2);
        return new(1 - (x * phi1), phi1, phi1 - phi2, phi1 - (2 * (phi2 - phi3)));
    }

    /// <summary>The same series in each lane, for x of a size below <see cref="SeriesLimit"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (T Factor, T Mean, T FirstMoment, T SecondMoment) Series<T>(T x)
        where T : unmanaged, ILanes<T>
    {
        T square = x * x,
            minus = default(T) - x;
        var even = Horner(square, 1 / 6.0, 1 / 120.0, 1 / 5040.0, 1 / 362880.0, 1 / 39916800.0);
        var odd = Horner(square, 1 / 24.0, 1 / 720.0, 1 / 40320.0, 1 / 3628800.0, 1 / 479001600.0);
        var phi3 = T.Fma(minus, odd, even);
        var phi2 = T.Fma(minus, phi3, T.Of(0.5));
        var phi1 = T.Fma(minus, phi2, T.Of(1));
        return (T.Fma(minus, phi1, T.Of(1)), phi1, phi1 - phi2, T.Fma(T.Of(2), phi3 - phi2, phi1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Horner<T>(T x, double c0, double c1, double c2, double c3, double c4)
        where T : unmanaged, ILanes<T> => T.Fma(T.Fma(T.Fma(T.Fma(T.Of(c4), x, T.Of(c3)), x, T.Of(c2)), x, T.Of(c1)), x, T.Of(c0));
}
