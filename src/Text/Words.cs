using System.Text;
using System.Text.Json;

namespace Credence.Files;

/// <summary>Compares names as people do, and words the parts of messages.</summary>
internal static class Words
{
    /// <summary>The letters and digits in lower case, so that <c>Trade Date</c> equals <c>trade_date</c>.</summary>
    public static string Key(string text)
    {
        var key = text.Length <= 256 ? stackalloc char[text.Length] : new char[text.Length];
        var length = 0;
        foreach (var c in text)
        {
            if (char.IsLetterOrDigit(c))
            {
                key[length++] = char.ToLowerInvariant(c);
            }
        }

        return new(key[..length]);
    }

    public static bool AreAlike(string one, string other) => one.Equals(other, StringComparison.OrdinalIgnoreCase);

    public static string Kebab(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    /// <summary>The members of an enum under the names that users see: <c>RegimeChange</c> is <c>regime-change</c>.</summary>
    public static (string Name, T Value)[] Choices<T>()
        where T : struct, Enum => Members<T>.All;

    /// <summary>Finds a choice whatever its case, blanks and hyphens.</summary>
    /// <exception cref="FormatException">None has that name.</exception>
    public static T Choose<T>(string text, (string Name, T Value)[] choices) =>
        Find(text, choices) is >= 0 and var found ? choices[found].Value : throw new FormatException(NoneOf(text, choices));

    /// <summary>The complaint about a text that is none of the choices.</summary>
    public static string NoneOf<T>(string text, (string Name, T Value)[] choices) =>
        $"{Quote(text)} is not one of {string.Join(", ", choices.Select(choice => choice.Name))}.";

    /// <summary>Whether <see cref="Choose"/> would find the text.</summary>
    public static bool Knows<T>(string text, (string Name, T Value)[] choices) => Find(text, choices) >= 0;

    /// <summary>A user's text in quotes, cut short and on one line.</summary>
    public static string Quote(string text) => $"'{Printable(text.Length > 60 ? text[..57] + "..." : text)}'";

    /// <summary>The first few of some names, quoted.</summary>
    public static string List(IEnumerable<string> names)
    {
        var first = names.Where(name => name.Length > 0).Take(21).ToList();
        return string.Join(", ", first.Take(20).Select(Quote)) + (first.Count > 20 ? " and more" : "");
    }

    /// <summary>Puts a blank for each character that would steer a terminal, reverse the text or be illegal in XML.</summary>
    public static string Printable(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune =>
                    Rune.IsControl(rune) || rune.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF
                        ? " "
                        : rune.ToString()
                )
        );

    /// <summary>The message without the "(Parameter 'x')" that .NET appends.</summary>
    public static string Cause(ArgumentException exception) =>
        exception.Message.LastIndexOf(" (Parameter '", StringComparison.Ordinal) is > 0 and var tail
            ? exception.Message[..tail]
            : exception.Message;

    /// <summary>Where the text is among the choices, or −1.</summary>
    public static int Find<T>(string text, (string Name, T Value)[] choices)
    {
        for (var i = 0; i < choices.Length; i++)
        {
            if (AreAlike(choices[i].Name, text))
            {
                return i;
            }
        }

        return FindKey(Key(text), choices);
    }

    private static int FindKey<T>(string key, (string Name, T Value)[] choices) =>
        key.Length > 0 ? Array.FindIndex(choices, choice => Key(choice.Name) == key) : -1;

    private static class Members<T>
        where T : struct, Enum
    {
        public static readonly (string Name, T Value)[] All = Array.ConvertAll(Enum.GetValues<T>(), value =>
            (Kebab(value.ToString()), value)
        );
    }
}
