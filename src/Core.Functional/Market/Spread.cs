using Credence.Numerics;

namespace Credence.Market;

/// <summary>A credit spread or running coupon a year, zero or more.</summary>
public readonly record struct Spread
{
    private Spread(double value) => Value = Check.NonNegative(value, "spread");

    /// <summary>The spread as a decimal: 0.01 is 100 bp.</summary>
    public double Value { get; }

    /// <summary>The spread in basis points.</summary>
    public double BasisPoints => Value * 1e4;

    /// <summary>A spread from a decimal.</summary>
    public static Spread FromDecimal(double value) => new(value);

    /// <summary>A spread from basis points.</summary>
    public static Spread FromBasisPoints(double basisPoints) => new(basisPoints / 1e4);

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{BasisPoints:0.####} bp");
}
