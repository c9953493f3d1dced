using Credence.Numerics;

namespace Credence.Market;

/// <summary>An interest rate a year, continuously compounded unless its user says otherwise. It may be negative.</summary>
public readonly record struct Rate
{
    private Rate(double value) => Value = Check.Between(value, -1, 10, "rate");

    /// <summary>The rate as a decimal: 0.04 is 4%.</summary>
    public double Value { get; }

    /// <summary>The rate in percent.</summary>
    public double Percent => Value * 100;

    /// <summary>A rate from a decimal, between −1 and 10.</summary>
    public static Rate FromDecimal(double value) => new(value);

    /// <summary>A rate from a percentage.</summary>
    public static Rate FromPercent(double percent) => new(percent / 100);

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Percent:0.######}%");
}
