using System.Globalization;
using Credence.Files;

namespace Credence.Cli;

/// <summary>
/// Numbers as people read them, the same in every culture. Rates and spreads come in as decimals. NaN and infinities are refused.
/// </summary>
internal static class Format
{
    /// <summary>1,234.57, and never −0.00.</summary>
    public static string Number(double value, int decimals = 2)
    {
        var text = JsonText
            .Finite(value, "a result")
            .ToString(Math.Abs(value) < 1e15 ? $"N{decimals}" : "0.#####e+0", CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAnyInRange('1', '9') ? text : text.TrimStart('-');
    }

    /// <summary>For numbers of unknown size: 0.0001234, 12.35, 1.235e-09.</summary>
    public static string Significant(double value, int digits = 4) =>
        JsonText.Finite(value, "a result") == 0 ? "0"
        : Math.Abs(value) < 1e-5 ? value.ToString($"0.{new string('0', digits - 1)}e-00", CultureInfo.InvariantCulture)
        : Number(value, Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value)))));

    /// <summary>0.01234 is 123.40 bp.</summary>
    public static string BasisPoints(double value, int decimals = 2) => Number(value * 1e4, decimals) + " bp";

    /// <summary>0.042 is 4.20%.</summary>
    public static string Percent(double value, int decimals = 2) => Number(value * 100, decimals) + "%";

    /// <summary>429,317.91</summary>
    public static string Money(double value) => Number(value);

    /// <summary>100,000</summary>
    public static string Count(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>2024-05-14</summary>
    public static string Date(DateOnly date) => date.ToString("O", CultureInfo.InvariantCulture);

    /// <summary>An enum as the user would type it: regime-change.</summary>
    public static string Choice(Enum choice) => Words.Kebab(choice.ToString());

    /// <summary>
    /// An estimate and its standard error in one format: <c>WithError(x, error, v => Format.BasisPoints(v))</c> is 12.30 bp ± 0.05 bp.
    /// </summary>
    public static string WithError(double value, double standardError, Func<double, string> format) =>
        $"{format(value)} ± {format(standardError)}";
}
