using System.Runtime.CompilerServices;

namespace Credence.Files;

/// <summary>
/// The one table reader: CSV, TSV or a workbook, as people save them (see docs/files.md). It holds no file open and no rows in memory.
/// Every fault is an <see cref="InputException"/>. It accounts for each column and row by itself: claim every column before reading a cell,
/// and put <see cref="Warnings"/> in the result after the last row.
/// <code>
/// var (id, coupon) = (Column.Required("id", "trade"), Column.Optional("coupon"));
/// foreach (var row in Table.Open(path, options, id, coupon).Rows)
///     yield return row.Build(() => new Trade(row.Text(id), row.OptionalQuantity(coupon) ?? 0.01));
/// </code>
/// </summary>
internal sealed class Table
{
    private const int RecentColumns = 128;

    private readonly Header header;
    private readonly Dictionary<Column, int> positions = [];

    // Each reading of a cell asks for a position, so the latest answers are kept where no hashing is needed.
    private readonly Place?[] recent = new Place?[RecentColumns];
    private readonly HashSet<Column> released = [];
    private readonly HashSet<Column> suspected = [];
    private readonly HashSet<Title> ofMoney = [];
    private readonly HashSet<char> currencySigns = [];
    private readonly List<string> warnings = [];
    private readonly Action<string>? onWarning;
    private Title? lastOfMoney;
    private Survey? survey;
    private SpareColumns? spare;

    private Table(string path, ReadOptions options, Header header, Action<string>? onWarning)
    {
        (Path, Options, this.header, this.onWarning) = (path, options, header, onWarning);
        (Checks, IsSheet) = (new(this, header), Delimiter.Length == 0);
    }

    public string Path { get; }

    public ReadOptions Options { get; }

    /// <summary>The header's cells, for layouts whose columns are not known beforehand (tenors, ratings). See <see cref="At"/>.</summary>
    public IReadOnlyList<Title> Titles => header.Titles;

    /// <summary>The data rows, streamed afresh on each enumeration, without those of totals. A table with none is refused.</summary>
    public IEnumerable<Row> Rows
    {
        get
        {
            TotalRows? totals = null;
            var any = false;
            using var rows = Data().GetEnumerator();
            for (var hasNext = rows.MoveNext(); hasNext;)
            {
                var cells = rows.Current;
                hasNext = rows.MoveNext();
                totals ??= new(this, Data(), Claimed(_ => true), Claimed(column => column.Content.IsSummed));
                if (Checks.Admit(cells, totals.Judge(cells, isLast: !hasNext), isFirst: !any))
                {
                    any = true;
                    yield return new Row(this, cells);
                }
            }

            if (!any)
            {
                throw Error("there are no rows below the header.");
            }
        }
    }

    /// <summary>The doubts about its columns, and about the rows read so far.</summary>
    public IReadOnlyList<string> Warnings
    {
        get
        {
            Account();
            return warnings;
        }
    }

    /// <summary>The first rows as bare cells, for a reader that must see them to choose its columns.</summary>
    internal IEnumerable<GridRow> Preview => Data();

    /// <summary>The decimal mark to assume where nothing rests on it but a check.</summary>
    internal DecimalMark LikelyMark =>
        Options.DecimalMark != DecimalMark.Detect ? Options.DecimalMark
        : Delimiter == ";" ? DecimalMark.Comma
        : DecimalMark.Point;

    internal RowChecks Checks { get; }

    internal Survey Survey => survey ??= new Survey(Body(), Titles.Count);

    internal string Delimiter => header.Grid.Delimiter;

    internal bool IsSheet { get; }

    /// <summary>What turns one of a workbook's day numbers into a count from 1900.</summary>
    internal int SerialOffset => header.Grid.CountsFrom1904 ? 1462 : 0;

    /// <summary>Finds the header by the columns wanted. With none, it is the first row that is as wide as the table.</summary>
    public static Table Open(string path, ReadOptions? options, params IReadOnlyList<Column> columns) =>
        Open(new InputFile(path), options, columns);

    /// <summary>The same. A column that two titles could mean is refused at once, or if it is deferred, only when it is used.</summary>
    public static Table Open(
        InputFile file,
        ReadOptions? options,
        IReadOnlyList<Column> columns,
        Action<string>? onWarning = null,
        IEnumerable<Column>? deferred = null
    )
    {
        options ??= ReadOptions.Default;
        var table = new Table(file.Path, options, Header.Find(file, options, columns), onWarning);
        foreach (var column in columns.Where(column => deferred?.Contains(column) != true || column.Find(table.Titles).Length <= 1))
        {
            table.Position(column);
        }

        return table;
    }

    /// <summary>
    /// The same table for a plain list, whose first row turned out to be data. Its columns are found with <see cref="At"/>.
    /// </summary>
    public Table WithoutHeader()
    {
        Title[] numbered = [.. Titles.Select((_, i) => new Title(FormattableString.Invariant($"column {i + 1}")))];
        return new(Path, Options, header with { Line = header.Line - 1, Titles = numbered }, onWarning);
    }

    /// <summary>
    /// Up to some number of the file's first rows, titles and remarks included, for a layout that has no one header. Their columns are
    /// numbered, and all are claimed.
    /// </summary>
    public (List<Row> Rows, Column[] Columns) Bare(int most)
    {
        var rows = header.Grid.Rows.Where(row => row.Filled > 0).Take(most).ToList();
        var width = rows.Max(row => row.Cells.Length);
        Title[] numbered = [.. Enumerable.Range(1, width).Select(i => new Title(FormattableString.Invariant($"column {i}")))];
        var bare = new Table(Path, Options, header with { Line = 0, Titles = numbered }, onWarning);
        return (rows.ConvertAll(row => new Row(bare, row)), [.. Enumerable.Range(0, width).Select(bare.At)]);
    }

    public bool Has(Column column) => Position(column) >= 0;

    /// <summary>The column at a position among the <see cref="Titles"/>, from 0.</summary>
    public Column At(int position)
    {
        var column = Column.Required(Titles[position].Text);
        positions[column] = position;
        return column;
    }

    /// <summary>Gives up a column that the file has but the reader turns out not to need, so that it is listed as unused.</summary>
    public void Release(params IEnumerable<Column> columns) => released.UnionWith(columns);

    /// <summary>Adds a warning, once, and tells the listeners.</summary>
    public void Warn(string message)
    {
        if (!HasWarned(message))
        {
            warnings.Add(message);
            onWarning?.Invoke(message);
            Options.Listeners.OnWarning?.Invoke(message);
        }
    }

    /// <summary>Warns if a column is absent, and an unused one looks like it or could be it. Call it where a default stands in.</summary>
    public void Suspect(Column column)
    {
        if (suspected.Add(column) && Account().Doubt(column, Resemblance.Cells, setsAside: true) is { } doubt)
        {
            Warn(doubt);
        }
    }

    /// <summary>That warning, or null, for a job that finds later that it needs the column.</summary>
    /// <param name="column">The column wanted.</param>
    /// <param name="target">What to map a title to, if not to that column's name.</param>
    public string? Doubt(Column column, Func<string, string>? target = null) =>
        Account().Doubt(column, Resemblance.Cells, setsAside: false, target);

    /// <summary>A fault of the table as a whole, placed at its header.</summary>
    public InputException Error(string cause) => new(Path, cause, header.Line);

    /// <summary>Settles which columns are unused, and warns of look-alikes. It is done once, when the first cell is read.</summary>
    internal SpareColumns Account() => spare ?? Settle();

    /// <summary>Where the column is, from 0, or −1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int Position(Column column) =>
        recent[column.Serial % RecentColumns] is { } place && place.Column == column ? place.Position : Locate(column);

    internal bool HasWarned(string message) => warnings.Contains(message);

    /// <summary>Whether the column at a position is wanted, but not required.</summary>
    internal bool IsOptional(int position) => positions.Any(pair => pair.Value == position && !pair.Key.IsRequired);

    /// <summary>The positions of the columns in use that pass a test.</summary>
    internal int[] Claimed(Func<Column, bool> test) =>
        [
            .. positions
                .Where(pair => pair.Value >= 0 && !released.Contains(pair.Key) && test(pair.Key))
                .Select(pair => pair.Value)
                .Distinct(),
        ];

    /// <summary>What the title of a column of money multiplies it by. One that seems to say so in an unknown word is warned of.</summary>
    internal double MultipleOf(Title title)
    {
        if (!ReferenceEquals(title, lastOfMoney) && ofMoney.Add(lastOfMoney = title) && Likeness.UnknownMultiple(title) is { } word)
        {
            Warn($"{Path}: {Words.Quote(title.Written)} is read in whole units, as {Words.Quote(word)} is not one of k, mm and bn.");
        }

        return title.Multiple;
    }

    /// <summary>Warns once if amounts bear the signs of several currencies, and no column says which each is in.</summary>
    internal void NoteCurrencySign(char sign, Row row, Column column)
    {
        if (currencySigns.Add(sign) && currencySigns.Count == 2 && !Titles.Any(title => title.Is("currency") || title.Is("ccy")))
        {
            Warn(
                row.Bad(column, "has another currency's sign than an amount above, but both count as one. Add a column 'currency'.").Message
            );
        }
    }

    internal void AdoptUnits(GridRow row)
    {
        for (var i = 0; i < Titles.Count; i++)
        {
            Titles[i].Adopt(new Title(row.Text(i)));
        }
    }

    private static bool IsUnitRow(GridRow row) =>
        !row.Texts.Any(text => text.Any(char.IsAsciiDigit))
        && (row.Texts.Any(text => new Title(text).IsOnlyUnit) || row.Texts.All(text => text is "" or "-"));

    private SpareColumns Settle()
    {
        spare = new(this, Claimed(_ => true).ToHashSet(), Data());
        Options.Listeners.OnColumns?.Invoke(spare.Account);

        // The closest likeness goes first, so that a column is named for what it most likely is.
        List<Column> wanted = [.. positions.Keys.Where(column => !released.Contains(column))];
        foreach (var least in new[] { Resemblance.Spelling, Resemblance.Title, Resemblance.Cells })
        {
            foreach (var column in wanted.Where(column => least == Resemblance.Spelling || !column.IsOnRequest))
            {
                if (spare.Doubt(column, least, setsAside: true) is { } doubt)
                {
                    Warn(doubt);
                }
            }
        }

        return spare;
    }

    private int Locate(Column column)
    {
        if (!positions.TryGetValue(column, out var position))
        {
            positions[column] = position = column.Find(Titles) switch
            {
                [] => -1,
                [var only] => only,
                var several => throw Error(
                    $"{Words.Quote(column.Names[0])} could mean {Words.List(several.Select(i => Titles[i].Written))} "
                        + $"(columns {string.Join(", ", several.Take(20).Select(i => i + 1))}); keep or name only one."
                ),
            };
        }

        recent[column.Serial % RecentColumns] = new(column, position);
        return position;
    }

    private IEnumerable<GridRow> Body() => header.Grid.Below(header.Line).Where(row => !Checks.IsSkipped(row));

    private IEnumerable<GridRow> Data()
    {
        var any = false;
        foreach (var row in Body())
        {
            any = any || !IsUnitRow(row);
            if (any)
            {
                yield return row;
            }
            else
            {
                AdoptUnits(row);
            }
        }
    }

    private sealed record Place(Column Column, int Position);
}
