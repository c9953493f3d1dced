using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Credence.Numerics;

/// <summary>Argument checks. Each returns its argument, and names it in the exception. NaN passes none.</summary>
internal static class Check
{
    /// <summary>The longest time that any contract or curve may span, which bounds every loop over periods.</summary>
    public const double MaxYears = 200;

    public static double Finite(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        double.IsFinite(value) ? value : throw Bad(name, "a finite number", value);

    public static double Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value > 0 && double.IsFinite(value) ? value : throw Bad(name, "positive and finite", value);

    public static double NonNegative(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= 0 && double.IsFinite(value) ? value : throw Bad(name, "zero or more, and finite", value);

    /// <summary>In [0, 1]: a probability, a recovery or a share of a notional.</summary>
    public static double Fraction(double value, [CallerArgumentExpression(nameof(value))] string name = "") => Between(value, 0, 1, name);

    /// <summary>A time from today, in [0, <see cref="MaxYears"/>].</summary>
    public static double Years(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        Between(value, 0, MaxYears, name);

    /// <summary>In the closed interval.</summary>
    public static double Between(double value, double least, double most, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= least && value <= most ? value : throw Bad(name, FormattableString.Invariant($"between {least} and {most}"), value);

    /// <inheritdoc cref="Between(double, double, double, string)"/>
    public static int Between(int value, int least, int most, [CallerArgumentExpression(nameof(value))] string name = "") =>
        (int)Between((double)value, least, most, name);

    public static T Defined<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : struct, Enum =>
        Enum.IsDefined(value)
            ? value
            : throw Invalid(name, $"{name} must be one of {string.Join(", ", Enum.GetNames<T>())}, but is {value}.");

    public static T NotNull<T>([NotNull] T? value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : class => value ?? throw new ArgumentNullException(name);

    /// <summary>Copies a sequence, checking each item with one of the checks above.</summary>
    public static ValueList<double> Each(
        IEnumerable<double> values,
        Func<double, string, double> check,
        [CallerArgumentExpression(nameof(values))] string name = ""
    )
    {
        double[] copy = [.. NotNull(values, name)];
        foreach (var value in copy)
        {
            check(value, name);
        }

        return ValueList.WrapUnsafe(copy);
    }

    /// <summary>Copies a non-empty sequence of positive times that rise strictly.</summary>
    public static ValueList<double> RisingTimes(IEnumerable<double> years, [CallerArgumentExpression(nameof(years))] string name = "")
    {
        var copy = Each(years, Positive, name);
        That(copy.Count > 0, name, $"{name} must not be empty.");
        for (var i = 1; i < copy.Count; i++)
        {
            if (copy[i] <= copy[i - 1])
            {
                throw Invalid(name, $"{name} must rise strictly, but {copy[i]} follows {copy[i - 1]}.");
            }
        }

        return copy;
    }

    public static void Count(int actual, int expected, string name)
    {
        if (actual != expected)
        {
            throw Invalid(name, $"{name} must have {expected} entries, but has {actual}.");
        }
    }

    /// <summary>Any other rule. The message is allocated on every call, so hot paths throw <see cref="Invalid"/> themselves.</summary>
    public static void That([DoesNotReturnIf(false)] bool condition, string name, FormattableString message)
    {
        if (!condition)
        {
            throw Invalid(name, message);
        }
    }

    public static ArgumentException Invalid(string name, FormattableString message) => new(FormattableString.Invariant(message), name);

    private static ArgumentOutOfRangeException Bad(string name, string rule, double value) =>
        new(name, FormattableString.Invariant($"{name} must be {rule}, but is {value}."));
}
