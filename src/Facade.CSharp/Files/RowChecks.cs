namespace Credence.Files;

/// <summary>Tells a <see cref="Table"/>'s rows of data from the rest, and warns of what is odd about a row or its worksheet.</summary>
internal sealed class RowChecks(Table table, Header header)
{
    private const int MostWarnings = 10;

    private readonly Dictionary<string, int> counts = [];

    private Title[] Titles => header.Titles;

    private string Delimiter => header.Grid.Delimiter;

    private int[] Used => table.Claimed(_ => true);

    /// <summary>Whether a row is a remark, a repeat of the header or what formulas leave.</summary>
    public bool IsSkipped(GridRow row)
    {
        if (table.IsSheet && IsLeftoverOfFormulas(row))
        {
            return true;
        }

        if (!IsRemark(row))
        {
            return Titles[0].Written.Equals(row[0]) && row.Texts.SequenceEqual(Titles.Select(title => title.Written));
        }

        WarnOfRemark(row);
        return true;
    }

    private static bool IsRemark(GridRow row) =>
        row[0] is string text
        && !row.IsMissing(0)
        && !row.IsError(0)
        && (
            text.StartsWith("# ", StringComparison.Ordinal)
            || text.StartsWith("Source:", StringComparison.OrdinalIgnoreCase)
            || text.StartsWith("Note:", StringComparison.OrdinalIgnoreCase)
            || (text.StartsWith('#') && row.Filled == 1)
        );

    // A row that is commented out is meant to be skipped. One whose id is "# 12" or "Note: 2029" is not.
    private void WarnOfRemark(GridRow row)
    {
        var isCommentedOut = row.Text(0).StartsWith('#') && !row.Text(0)[1..].Trim().All(char.IsAsciiDigit);
        if (!isCommentedOut && row.Cells.Length >= Titles.Length && Used.Any(i => i > 0 && row.Glance(i) is not null))
        {
            WarnOfRow("remarks", row, $"{Words.Quote(row.Text(0))} starts like a remark, so the row is left out, though it holds numbers.");
        }
    }

    // Formulas are often filled down past the last row, or sum it up. Neither makes a row of data.
    private bool IsLeftoverOfFormulas(GridRow row)
    {
        bool IsValue(int i) => row[i] is not FormulaCell && !row.IsError(i) && row.Text(i) is not ("" or "#N/A");
        if (Enumerable.Range(0, row.Cells.Length).Any(IsValue))
        {
            return false;
        }

        var used = Used.Where(i => !row.IsMissing(i)).ToList();
        if (used.Count > 0 && used.TrueForAll(i => row[i] is FormulaCell { IsAggregate: true }))
        {
            WarnOfRow("totals", row, $"{Words.Quote(row.Text(used[0]))} makes this a row of totals or averages, so it is left out.");
            return true;
        }

        return used.Count == 0 && Used.Length > 0;
    }

    private void WarnOfSheet(GridRow row, bool isFirst)
    {
        if (row.IsHidden)
        {
            WarnOfRow("hidden rows", row, "this row is hidden or filtered out, but is read as any other. Delete it to leave it out.");
        }

        foreach (var i in isFirst ? header.Grid.HiddenColumns.Intersect(Used) : [])
        {
            table.Warn($"{table.Path}: the column {Words.Quote(Titles[i].Written)} is hidden, but is read as any other.");
        }

        foreach (var i in row.EmptyFormulas.Length > 0 ? row.EmptyFormulas.Intersect(Used) : [])
        {
            var cell = $"{Words.Quote(Titles[i].Written)} is read as empty, but may be a formula with no stored value";
            WarnOfRow("empty formulas", row, $"{cell}. If so, open the workbook in a spreadsheet and save it again.");
        }

        foreach (var i in row.Shared.Length > 0 ? row.Shared.Intersect(table.Claimed(column => column.Content.IsSummed)) : [])
        {
            WarnOfRow(
                "merged amounts",
                row,
                $"{Words.Quote(Titles[i].Written)} is a merged cell, so each of its rows has the whole amount."
            );
        }
    }

    /// <summary>Warns of whatever is odd about a row, and says whether it is data.</summary>
    public bool Admit(GridRow row, (string Finding, bool IsTotal)? total, bool isFirst)
    {
        if (total is var (finding, isTotal))
        {
            var outcome = isTotal ? "so it is left out." : "but is read as any other. If it is a total, remove it.";
            WarnOfRow("totals", row, $"{finding}, {outcome}");
            if (isTotal)
            {
                return false;
            }
        }

        if (table.IsSheet)
        {
            WarnOfSheet(row, isFirst);
        }
        else
        {
            RefuseRagged(row);
        }

        if (isFirst)
        {
            WarnOfDataAbove(row);
        }

        if (row.IsQuoted && CellThatSwallowsRows(row) is { } cell)
        {
            var last = row.Line + cell.ReplaceLineEndings("\n").Count('\n');
            var lines = FormattableString.Invariant($"lines {row.Line} to {last}");
            WarnOfRow("cells that span lines", row, $"one cell in quotes spans {lines}, which look like rows. Is there a stray quote?");
        }

        return true;
    }

    private string? CellThatSwallowsRows(GridRow row)
    {
        foreach (var cell in row.Cells)
        {
            if (cell is string text && text.AsSpan().ContainsAny('\n', '\r') && LooksLikeRows(text))
            {
                return text;
            }
        }

        return null;
    }

    private bool LooksLikeRows(string text) =>
        text.Split([Delimiter[0], '\n', '\r']) is var parts
        && text.Count(Delimiter[0]) >= Titles.Count(title => title.Written.Length > 0) - 1
        && parts.Any(part => NumberText.Split(part) is not null);

    // Sorting a sheet with its header can leave rows above it. They have numbers just where the first row below has them.
    private void WarnOfDataAbove(GridRow first)
    {
        bool IsLikeFirst(GridRow row) =>
            row.Filled == first.Filled && Enumerable.Range(0, Titles.Length).All(i => row.Glance(i) is null == first.Glance(i) is null);
        if (first.Filled > 2 && Used.Any(i => first.Glance(i) is not null))
        {
            foreach (var row in header.Grid.Rows.TakeWhile(row => row.Line < header.Line).Where(row => IsLikeFirst(row) && !IsRemark(row)))
            {
                WarnOfRow("rows above the header", row, "this row looks like data, but stands above the header, so it is left out.");
            }
        }
    }

    /// <summary>Warns of a row, unless there have been many on that topic.</summary>
    public void WarnOfRow(string topic, GridRow row, string cause)
    {
        var message = new InputException(table.Path, cause, row.Line).Message;
        if (!table.HasWarned(message))
        {
            var count = counts[topic] = counts.GetValueOrDefault(topic) + 1;
            table.Warn(count <= MostWarnings ? message : $"{table.Path} has more than {MostWarnings} {topic}. The rest are treated alike.");
        }
    }

    // A row may stop early only where cells are apt to be empty. Otherwise a lost or extra delimiter would shift its values unseen.
    private void RefuseRagged(GridRow row)
    {
        var width = Titles.Length;
        while (width > 1 && Titles[width - 1].Written.Length == 0)
        {
            width--;
        }

        if (row.Cells.Length == width)
        {
            return;
        }

        var spills =
            row.Cells.Skip(width).Any(cell => cell is not "")
            || (row.Cells.Length > Titles.Length && row.Cells.Length > table.Survey.Narrowest);
        if (spills || Enumerable.Range(0, width).Skip(row.Cells.Length).Any(i => !MayBeLeftOff(i)))
        {
            var fix = spills
                ? $"put quotes round any value that contains {Words.Quote(Delimiter)}"
                : "keep the delimiter of each empty cell";
            throw new InputException(table.Path, $"the row has {row.Cells.Length} cells but the header has {width}; {fix}.", row.Line);
        }
    }

    private bool MayBeLeftOff(int position) => table.IsOptional(position) || table.Survey.Blanks(position) > 1;
}
