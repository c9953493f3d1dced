namespace Credence.Files;

/// <summary>
/// A column that a caller wants from a <see cref="Table"/>, and the key to its cells in each <see cref="Row"/>. Case, blanks,
/// punctuation and units in the header do not matter: "attach" finds <c>attach_pct</c> and <c>Attach (%)</c>.
/// When the file has several of the names, the earliest wins.
/// </summary>
internal sealed class Column
{
    private Column(string[] names, bool isRequired, int occurrence = 0, bool matchesStart = false)
    {
        Names = names;
        IsRequired = isRequired;
        Occurrence = occurrence;
        MatchesStart = matchesStart;
    }

    public IReadOnlyList<string> Names { get; }

    public bool IsRequired { get; }

    /// <summary>Which of several columns of one name is meant, from 1; 0 when there must be only one.</summary>
    public int Occurrence { get; }

    public bool MatchesStart { get; }

    /// <summary>A column that the header must have.</summary>
    public static Column Required(string name, params string[] aliases) => new([name, .. aliases], isRequired: true);

    /// <summary>A column whose cells are all missing when the header lacks it.</summary>
    public static Column Optional(string name, params string[] aliases) => new([name, .. aliases], isRequired: false);

    /// <summary>A column that the user named. Its first words are enough: "ITRXEBE" finds <c>ITRXEBE CBBT Curncy</c>.</summary>
    public static Column Chosen(string name) => new([name], isRequired: true, matchesStart: true);

    /// <summary>The n-th column of this name, from 1, for layouts that repeat names, as option chains do.</summary>
    public Column Nth(int occurrence) => new([.. Names], IsRequired, occurrence, MatchesStart);

    /// <summary>The positions of the titles that match best.</summary>
    public int[] Find(IReadOnlyList<Title> titles)
    {
        foreach (var name in Names)
        {
            var key = Words.Key(name);
            var found = MatchesStart ? Where(titles, title => title.Text.Equals(name, StringComparison.OrdinalIgnoreCase)) : [];
            found = found.Length > 0 ? found : Where(titles, title => title.Is(key));
            found = found.Length > 0 || !MatchesStart ? found : Where(titles, title => title.StartsWith(key));
            if (found.Length > 0)
            {
                return Occurrence == 0 ? found : [.. found.Skip(Occurrence - 1).Take(1)];
            }
        }

        return [];
    }

    private static int[] Where(IReadOnlyList<Title> titles, Func<Title, bool> test) =>
        [.. Enumerable.Range(0, titles.Count).Where(i => test(titles[i]))];
}
