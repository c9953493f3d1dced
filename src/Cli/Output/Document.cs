namespace Credence.Cli;

/// <summary>A part of a <see cref="Document"/>.</summary>
internal abstract record Block;

internal sealed record HeadingBlock(string Text) : Block;

internal sealed record NoteBlock(string Text) : Block;

internal sealed record FactsBlock(List<string[]> Rows) : Block;

internal sealed record TableBlock(string[] Titles, bool[] IsNumeric, List<string[]> Rows) : Block;

/// <summary>Made only for a report, since a terminal shows no charts.</summary>
internal sealed record ChartBlock(Func<Chart> Make) : Block;

/// <summary>A column of a table: its title, and the text of its cell for an item. Null leaves the cell empty.</summary>
internal sealed record TableColumn<T>(string Title, bool IsNumeric, Func<T, string?> Cell);

/// <summary>Collects the columns of a table of <typeparamref name="T"/>.</summary>
internal sealed class TableColumns<T>
{
    public List<TableColumn<T>> All { get; } = [];

    /// <summary>Adds a column aligned to the left.</summary>
    public TableColumns<T> Text(string title, Func<T, string?> cell) => Add(new(title, IsNumeric: false, cell));

    /// <summary>Adds a column aligned to the right. Write its cells with <see cref="Format"/>.</summary>
    public TableColumns<T> Number(string title, Func<T, string?> cell) => Add(new(title, IsNumeric: true, cell));

    private TableColumns<T> Add(TableColumn<T> column)
    {
        All.Add(column);
        return this;
    }
}

/// <summary>
/// What a command has to say, built once for both the terminal and the report. All text is shown as it is, never as markup.
/// <code>
/// new Document("Calibration").Fact("Rate", Format.Percent(rate)).Heading("Fit")
///     .Table(quotes, columns => columns.Text("Tranche", q => q.Name).Number("Market", q => Format.BasisPoints(q.Market)))
///     .Chart(() => new Chart("Belief", Axis.Category("State", names), Axis.Linear("Probability (%)")).Bars("Belief", percentages));
/// </code>
/// </summary>
internal sealed class Document(string title)
{
    private readonly List<Block> blocks = [];

    public string Title => title;

    public IReadOnlyList<Block> Blocks => blocks;

    public Document Heading(string text) => Add(new HeadingBlock(text));

    /// <summary>A sentence or short paragraph.</summary>
    public Document Note(string text) => Add(new NoteBlock(text));

    /// <summary>A named value; null leaves it out. Facts that follow each other line up.</summary>
    public Document Fact(string name, string? value)
    {
        if (value is not null)
        {
            var facts = blocks.LastOrDefault() as FactsBlock ?? (FactsBlock)Add(new FactsBlock([])).blocks[^1];
            facts.Rows.Add([name, value]);
        }

        return this;
    }

    /// <summary>
    /// A row for each item. A column that is null in every row is left out. For more than some thousand rows, write a CSV file.
    /// </summary>
    public Document Table<T>(IEnumerable<T> items, Action<TableColumns<T>> describe)
    {
        var columns = new TableColumns<T>();
        describe(columns);
        var rows = items.Select(item => columns.All.ConvertAll(column => column.Cell(item))).ToList();
        var used = Enumerable.Range(0, columns.All.Count).Where(i => rows.Exists(row => row[i] is not null)).ToList();
        return used.Count == 0
            ? this
            : Add(
                new TableBlock(
                    [.. used.Select(i => columns.All[i].Title)],
                    [.. used.Select(i => columns.All[i].IsNumeric)],
                    rows.ConvertAll(row => used.Select(i => row[i] ?? "").ToArray())
                )
            );
    }

    /// <summary>A chart for the report. Without <c>--report</c> it is never made, so it may be costly.</summary>
    public Document Chart(Func<Chart> make) => Add(new ChartBlock(make));

    private Document Add(Block block)
    {
        blocks.Add(block);
        return this;
    }
}
