using System.Globalization;
using System.Runtime.CompilerServices;
using Credence.Files;

namespace Credence.Cli;

/// <summary>The kinds of flag. Each refuses a bad value, NaN and infinities included, with a message that names the flag.</summary>
internal static class Flags
{
    /// <summary>
    /// A decimal that may be written <c>100bp</c> or <c>4%</c>, of either sign. A bare number larger than <paramref name="largestBare"/>
    /// has most likely lost its unit, and is refused with a hint.
    /// </summary>
    public static Flag<double> Quantity(string name, string help, double largestBare = 1) =>
        new(name, "NUMBER", help, text => ParseQuantity(text, largestBare));

    /// <summary>An interest rate, which may be negative. A bare number must be below 0.25 in size.</summary>
    public static Flag<Market.Rate> Rate(string name, string help) =>
        Quantity(name, help, Math.BitDecrement(0.25)).Select(Market.Rate.FromDecimal) with
        {
            Placeholder = "RATE",
        };

    /// <summary>A spread or coupon, zero or more. A bare number must be below 1.</summary>
    public static Flag<Market.Spread> Spread(string name, string help) =>
        Quantity(name, help, Math.BitDecrement(1)).Where(x => x >= 0, "must not be negative").Select(Market.Spread.FromDecimal) with
        {
            Placeholder = "SPREAD",
        };

    /// <summary>A recovery, probability or share: a <see cref="Quantity"/> in [0, 1].</summary>
    public static Flag<double> Fraction(string name, string help) =>
        Quantity(name, help).Where(x => x is >= 0 and <= 1, "must be between 0 and 100%");

    /// <summary>A finite number with no unit, of either sign.</summary>
    public static Flag<double> Number(string name, string help) =>
        new(name, "NUMBER", help, text =>
            Split(text) is (var value, NumberUnit.Unstated, 1) ? value : throw Bad(text, "must be a plain number, with no unit")
        );

    /// <summary>A plain number above zero, such as a time in years.</summary>
    public static Flag<double> Positive(string name, string help) => Number(name, help).Where(x => x > 0, "must be above zero");

    /// <summary>Money above zero: <c>10000000</c>, <c>10,000,000</c> or <c>10m</c>.</summary>
    public static Flag<double> Amount(string name, string help) =>
        new Flag<double>(name, "AMOUNT", help, ParseAmount).Where(x => x > 0, "must be above zero");

    /// <summary>A whole number within bounds: <c>100000</c>, <c>1e5</c> or <c>100k</c>.</summary>
    public static Flag<int> Count(string name, string help, int least = 1, int most = int.MaxValue) =>
        new Flag<double>(name, "N", help, ParseAmount)
            .Where(x => double.IsInteger(x) && x >= least && x <= most, $"must be a whole number from {least} to {most}")
            .Select(x => (int)x);

    /// <summary>The seed of a simulation.</summary>
    public static Flag<long> Seed() =>
        new Flag<long>("--seed", "N", "The seed of the random numbers.", text =>
            long.TryParse(text, CultureInfo.InvariantCulture, out var seed) && seed >= 0
                ? seed
                : throw Bad(text, "must be a whole number, zero or more")
        ).Default("1");

    /// <summary>A date in any spelling that leaves no doubt about day and month.</summary>
    public static Flag<DateOnly> Date(string name, string help) => new(name, "DATE", help, ParseDate);

    /// <summary>A member of an enum, in kebab case.</summary>
    public static Flag<T> Choice<T>(string name, string help)
        where T : struct, Enum => Choice(name, help, Words.Choices<T>());

    /// <summary>One of some named values. Where several names share a value, the help shows the first.</summary>
    public static Flag<T> Choice<T>(string name, string help, params (string Name, T Value)[] choices) =>
        new(name, FirstNames(Array.ConvertAll(choices, choice => (ITuple)choice)), help, text => Words.Choose(text, choices));

    public static Flag<string> Text(string name, string help, string placeholder = "NAME") =>
        new(name, placeholder, help, text => string.IsNullOrWhiteSpace(text) ? throw new FormatException("the value is empty.") : text);

    /// <summary>A flag with no value: true when it is given.</summary>
    public static Flag<bool> Switch(string name, string help) => new Flag<bool>(name, "", help, bool.Parse).Default("false");

    /// <summary>A file to read: <c>InputFile("QUOTES", ...).Required()</c> or <c>InputFile("--rates", ...)</c>.</summary>
    public static Flag<string> InputFile(string name, string help) => Text(name, help, "FILE") with { Role = FileRole.Input };

    /// <summary>A file to write. It is refused before any work if it is also an input or another output, or has no folder.</summary>
    public static Flag<string> OutputFile(string name, string help) => Text(name, help, "FILE") with { Role = FileRole.Output };

    /// <summary>The parser of <see cref="Date"/>, for flags that take a date or something else.</summary>
    public static DateOnly ParseDate(string text) =>
        DateText.Parse(text.Trim()) switch
        {
            { DayFirst: { } one, MonthFirst: { } other } when one != other => throw Bad(
                text,
                $"could be {one:O} or {other:O}; write it in that form"
            ),
            var date => date.DayFirst
                ?? date.MonthFirst
                ?? throw Bad(text, DateText.Excess(text)?.TrimEnd('.') ?? "is not a date; write it like 2024-05-14"),
        };

    // It is not generic, as each type of choice would have its queries compiled afresh at every start.
    private static string FirstNames(ITuple[] choices) =>
        string.Join('|', choices.DistinctBy(choice => choice[1]).Select(choice => choice[0]));

    private static double ParseQuantity(string text, double largestBare) =>
        Split(text) switch
        {
            (_, _, not 1) => throw Bad(text, "is not a number such as 0.04, 4% or 400bp"),
            (var value, NumberUnit.Unstated, _) when Math.Abs(value) > largestBare => throw Bad(
                text,
                $"has no unit, so it would mean {value * 100:G12}%. Write {text}% or {text}bp"
            ),
            var (value, unit, _) => Units.ToDecimal(value, unit),
        };

    private static double ParseAmount(string text) =>
        Split(text) is (var value, NumberUnit.Unstated, var multiple) && double.IsFinite(value * multiple)
            ? value * multiple
            : throw Bad(text, "is not a plain number");

    // On the command line the decimal mark is a point. A lone comma, as in 4,125, may have been meant as one, so it is refused.
    private static (double Value, NumberUnit Unit, double Multiple) Split(string text) =>
        NumberText.Split(text) is { } number
        && number.Value(DecimalMark.Point) is { } value
        && (!number.Digits.Contains(',') || number.Evidence == DecimalMark.Point)
            ? (value, number.Unit, number.Multiple)
            : throw Bad(text, text.Contains(',') ? "is unclear; write a point for decimals, and no commas" : "is not a finite number");

    private static FormatException Bad(string text, string complaint) => new($"{Words.Quote(text)} {complaint}.");
}
