namespace Credence.Files;

/// <summary>The columns of a table that no reader claimed, and the doubts that they raise about those that are absent.</summary>
internal sealed class SpareColumns
{
    private const int SampleCells = 200_000;
    private const int SampleRows = 2000;

    private readonly Table table;
    private readonly List<SpareColumn> all;
    private readonly List<SpareColumn> open;

    public SpareColumns(Table table, IReadOnlySet<int> used, IEnumerable<GridRow> body)
    {
        this.table = table;
        var most = Math.Clamp(SampleCells / Math.Max(table.Titles.Count, 1), 10, SampleRows);
        var sample = used.Count < table.Titles.Count || table.IsSheet ? Sample(body, most) : [];
        var width = sample.Select(row => row.Cells.Length).Append(table.Titles.Count).Max();
        all =
        [
            .. Enumerable
                .Range(0, table.IsSheet ? width : table.Titles.Count)
                .Where(i => !used.Contains(i))
                .Select(i => new SpareColumn(i, table.Titles.ElementAtOrDefault(i) ?? new(""), sample, table.LikelyMark))
                .Where(spare => spare.Title.Written.Length > 0 || spare.Cells.Count > 0),
        ];

        // A column that is empty to the end of the file can change nothing. One that the user left out is meant to be.
        open = all.FindAll(spare => (spare.Cells.Count > 0 || sample.Count == most) && !IsLeftOut(spare.Title));
    }

    public ColumnAccount Account =>
        new(
            table.Path,
            [.. all.Select(spare => spare.Label)],
            [
                .. table
                    .Titles.Where(title => IsLeftOut(title) || !all.Exists(spare => spare.Title == title))
                    .Select(title => title.MappedBy)
                    .OfType<string>(),
            ]
        );

    /// <summary>
    /// Says which unused columns resemble a wanted one at least so much; null if none does. They are then set aside if asked, so that no
    /// column is warned of twice.
    /// </summary>
    public string? Doubt(Column wanted, Resemblance least, bool setsAside, Func<string, string>? target = null)
    {
        var found = open.Select(spare => (Spare: spare, Degree: Judge(spare, wanted))).Where(one => one.Degree >= least).ToList();
        if (found.Count == 0)
        {
            return null;
        }

        var (best, degree) = found.MaxBy(one => one.Degree);
        found.RemoveAll(one => degree > Resemblance.Cells && one.Degree == Resemblance.Cells);
        open.RemoveAll(spare => setsAside && found.Exists(one => one.Spare == spare));

        var (labels, isOne) = (Words.List(found.Select(one => one.Spare.Label)), found.Count == 1);
        var likeness =
            degree == Resemblance.Cells ? "could be"
            : isOne ? "looks like"
            : "look like";
        var lead = $"{table.Path}: {labels} {(isOne ? "is" : "are")} not used, but {likeness} the column {Words.Quote(wanted.Names[0])}";
        var title = Words.Printable(best.Title.Written);
        var name = target?.Invoke(title) ?? wanted.Names[0];
        return title.Length == 0
            ? $"{lead}. If so, give it that title."
            : $"{lead}. Pass --map \"{title}={name}\" to use it, or --map \"{title}=\" to leave it out.";
    }

    private static bool IsLeftOut(Title title) => title is { IsMapped: true, Text: "" };

    // A bad row is named when it is read.
    private static List<GridRow> Sample(IEnumerable<GridRow> body, int most)
    {
        List<GridRow> rows = [];
        try
        {
            foreach (var row in body.Take(most))
            {
                rows.Add(row);
            }
        }
        catch (InputException) { }

        return rows;
    }

    // A column that is there may still be second best: 'tenor' serves where 'maturity' is misspelt.
    private Resemblance Judge(SpareColumn spare, Column wanted)
    {
        if (!table.Has(wanted))
        {
            return Likeness.Of(spare, wanted);
        }

        var present = table.Titles[table.Position(wanted)];
        var better = wanted.Names.TakeWhile(name => !present.Is(Words.Key(name)));
        return !present.IsMapped && !wanted.MatchesStart && Likeness.Misspells(spare, better) ? Resemblance.Spelling : Resemblance.None;
    }
}
