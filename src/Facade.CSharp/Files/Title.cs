using System.Text;

namespace Credence.Files;

/// <summary>A header cell, parted into the column's name and its unit.</summary>
internal sealed class Title
{
    private readonly List<string> words;
    private readonly string whole;
    private readonly string name;

    public Title(string text)
    {
        Text = text;
        words = Split(text);
        whole = Words.Key(text);
        var bracket = text.AsSpan().IndexOfAny('(', '[');
        var named = bracket < 0 ? words : Split(text[..bracket]);
        var kept = named.Count;
        while (kept > 0 && (Units.IsUnit(named[kept - 1]) || (kept < named.Count && named[kept - 1] == "in")))
        {
            kept--;
        }

        name = Words.Key(string.Concat(named.Take(kept)));
        Unit = words.Skip(kept).Select(Units.Named).FirstOrDefault(unit => unit != NumberUnit.Unstated);
        Multiple = text.Length == 1 ? 1 : words.Skip(kept).Select(Units.Multiple).FirstOrDefault(multiple => multiple != 1, 1);
    }

    public string Text { get; }

    public NumberUnit Unit { get; private set; }

    /// <summary>A million under <c>Notional (mm)</c>; usually 1.</summary>
    public double Multiple { get; private set; }

    /// <summary>Whether the cell is nothing but a unit or a remark in brackets.</summary>
    public bool IsOnlyUnit => name.Length == 0 && words.Count > 0;

    public bool Is(string key) => key.Length > 0 && (key == whole || key == name);

    public bool StartsWith(string key) =>
        Enumerable.Range(1, Math.Min(words.Count, 8)).Any(count => string.Concat(words.Take(count)) == key);

    /// <summary>Takes the unit from a further header row, when this one has none.</summary>
    public void Adopt(Title below)
    {
        Unit = Unit == NumberUnit.Unstated ? below.Unit : Unit;
        Multiple = Multiple == 1 ? below.Multiple : Multiple;
    }

    // Words in lower case, parted at punctuation and at the humps of camel case. A percent sign is a word.
    private static List<string> Split(string text)
    {
        var spaced = new StringBuilder();
        for (var i = 0; i < text.Length; i++)
        {
            var c = text[i];
            spaced.Append(i > 0 && char.IsUpper(c) && char.IsLower(text[i - 1]) ? " " : "");
            spaced.Append(
                c == '%' ? " % "
                : char.IsLetterOrDigit(c) ? $"{char.ToLowerInvariant(c)}"
                : " "
            );
        }

        return
        [
            .. spaced
                .Replace("basis point", "basispoint")
                .Replace("per cent", "percent")
                .ToString()
                .Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ];
    }
}
