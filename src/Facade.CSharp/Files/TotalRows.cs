using System.Text.RegularExpressions;
using Credence.Market;

namespace Credence.Files;

/// <summary>
/// Recognises rows of totals, named or not, as the rows stream by. A name is seldom proof, since Total is also a company, and nor is a sum,
/// since 1 and 2 make 3. So it weighs the label, the sums and the cells left empty. docs/files.md gives the rules.
/// </summary>
internal sealed partial class TotalRows
{
    private const int MostLooksAhead = 8;

    // Every label in ASCII that the patterns below match holds one of these. Most cells hold none, and are spared the patterns.
    private static readonly string[] LabelStems = ["tota", "sum", "gesamt", "av", "mean", "median", "all", "portfolio", "book", "net"];

    private readonly Table table;
    private readonly IEnumerable<GridRow> body;
    private readonly int[] used;
    private readonly int[] summed;
    private readonly int[] filled;

    // The watched cells of the row being judged.
    private readonly double?[] values;
    private readonly Sums all;
    private Sums group;
    private int looksAhead;

    /// <summary>Watches the columns that are used. Those that a total would add up may be none.</summary>
    public TotalRows(Table table, IEnumerable<GridRow> body, int[] used, int[] summed)
    {
        (this.table, this.body, this.used, this.summed) = (table, body, used, summed);
        (filled, all, group) = (new int[table.Titles.Count], new(Watched.Length), new(Watched.Length));
        values = new double?[Watched.Length];
    }

    private enum Label
    {
        None,

        /// <summary>"Total", or "Total Energy": perhaps a name.</summary>
        Possible,

        /// <summary>"Subtotal", "Average" or "Energy Total".</summary>
        Plain,
    }

    private int[] Watched => summed.Length > 0 ? summed : used;

    /// <summary>What to say of a row, if anything, and whether it is left out. Give it each row once, in order.</summary>
    public (string Finding, bool IsTotal)? Judge(GridRow row, bool isLast)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = row.Glance(Watched[i], table.LikelyMark);
        }

        var verdict = IsOrdinary(row, isLast) ? null : Weigh(row, isLast);
        if (verdict is { IsTotal: true })
        {
            group = new(values.Length);
            return verdict;
        }

        all.Add(values);
        group.Add(values);
        for (var i = 0; i < filled.Length; i++)
        {
            filled[i] += row.IsMissing(i) ? 0 : 1;
        }

        return verdict;
    }

    [GeneratedRegex(
        @"^\W*(totals|sum|summe|gesamt(summe)?|zwischensumme|average|avg|mean|median|合計|合计|小計|итого)\W*$"
            + @"|^(weighted|simple|index) (average|avg)|\b(sub|grand|sous)[ -]?totals?\b|^sum of |\w\W+totals?\W*$|^total ?:",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex PlainLabel();

    [GeneratedRegex(
        @"^\W*(all|overall|portfolio|book|net)\W*$|^\W*(total|totale|totaal|totalt|all)\b"
            + @"(?!.*\b(s\.?a|s\.?e|plc|inc|ltd|llc|corp|co|ag|nv|gmbh|group|capital|energies|holdings?|return)\b)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex PossibleLabel();

    // "Elf Total" is a firm, unless its figures say otherwise.
    [GeneratedRegex(@"\w(?<!\b(sub|grand|sous))\W+total\W*$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex MayBeName();

    private static Label LabelOf(object cell) =>
        cell is not string { Length: > 1 and <= 60 } text || (char.IsAsciiDigit(text[0]) && char.IsAsciiDigit(text[^1])) ? Label.None
        : !HasLabelStem(text) ? Label.None
        : PlainLabel().IsMatch(text) ? Label.Plain
        : PossibleLabel().IsMatch(text) ? Label.Possible
        : Label.None;

    private static bool HasLabelStem(string text)
    {
        for (var i = 0; i < text.Length; i++)
        {
            if (!char.IsAscii(text[i]) || (i > 0 && char.IsAsciiLetter(text[i]) && StartsWithStem(text.AsSpan(i - 1))))
            {
                return true;
            }
        }

        return false;
    }

    private static bool StartsWithStem(ReadOnlySpan<char> text)
    {
        const int LowerCase = 'a' - 'A';
        foreach (var stem in LabelStems)
        {
            if (stem[0] == (text[0] | LowerCase) && text.StartsWith(stem, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    // Sums that were rounded for show are out by a little.
    private static bool IsNear(double? value, double sum, double tolerance) =>
        value is { } x && sum != 0 && Math.Abs(x - sum) <= tolerance * Math.Abs(sum);

    // Most rows stand between others, start with a cell that is no label, leave nothing unusual empty and add nothing up.
    private bool IsOrdinary(GridRow row, bool isLast) =>
        !isLast
        && all.Count > 0
        && row[0] is not ""
        && !LacksUsualCell(row)
        && LabelOf(row[0]) == Label.None
        && !(summed.Length > 0 && AddsUp());

    // Whether the row leaves empty a column that every row above fills.
    private bool LacksUsualCell(GridRow row)
    {
        for (var i = 0; i < filled.Length; i++)
        {
            if (filled[i] == all.Count && row.IsMissing(i))
            {
                return true;
            }
        }

        return false;
    }

    private (string, bool IsTotal)? Weigh(GridRow row, bool isLast)
    {
        var first = Enumerable.Range(0, row.Cells.Length).FirstOrDefault(i => row[i] is not "");
        var hasGaps = all.Count > 0 && Array.Exists(used, i => filled[i] == all.Count && row.IsMissing(i));

        // Past the first cell, a label counts only in a row that leaves something empty, or adds up several above.
        var at = first;
        if (LabelOf(row[first]) == Label.None && (hasGaps || first > 0 || (summed.Length > 0 && AddsUp())))
        {
            at = Array.FindIndex(row.Cells, cell => LabelOf(cell) != Label.None);
        }

        return LabelOf(row[at]) switch
        {
            Label.Plain when !hasGaps && MayBeName().IsMatch(row.Text(at)) && Matches(1e-3) == 0 && !SumsRowsBelow(row) => (
                $"{Words.Quote(row.Text(at))} may be a row of totals, though it is not the sum of the rows above",
                false
            ),
            Label.Plain when hasGaps || !HasTerms(row) || Matches(1e-3) > 0 => (
                $"{Words.Quote(row.Text(at))} is a row of totals or averages",
                true
            ),
            Label.Possible => WeighNamed(row, Words.Quote(row.Text(at)), hasGaps, isLast),
            _ => summed.Length > 0 ? WeighUnnamed(row, isLast) : null,
        };
    }

    private (string, bool)? WeighNamed(GridRow row, string label, bool hasGaps, bool isLast)
    {
        if (summed.Length == 0)
        {
            var sumsUp = values
                .Index()
                .Any(one =>
                    all.Varies(one.Index)
                    && (IsNear(one.Item, all.Total[one.Index], 1e-3) || IsNear(one.Item, all.Total[one.Index] / all.Count, 1e-3))
                );
            return isLast && sumsUp ? ($"{label} holds the total or the average of the rows above", true) : null;
        }

        var count = Matches(1e-3);
        if (HasTerms(row))
        {
            return count > 1 && isLast ? ($"{label} equals the total of the {count} rows above", false) : null;
        }

        var saysTotal = label.Contains("tota", StringComparison.OrdinalIgnoreCase);
        if (count > 1 || (count == 1 && saysTotal && (hasGaps || isLast || all.Count > 1)))
        {
            return ($"{label} is the total of the {(count > 1 ? $"{count} rows" : "row")} above", true);
        }

        if (SumsRowsBelow(row))
        {
            return ($"{label} is the total of the rows below", true);
        }

        if (!saysTotal)
        {
            return null;
        }

        var isBare = Words.Key(label).Length <= "totale".Length;
        if (isBare && isLast && values.Index().Any(one => one.Item > all.Largest[one.Index] && all.Count > 0))
        {
            var cause = $"{label} looks like a row of totals, though it is not the sum of the rows above. Remove it or give its full name.";
            throw new InputException(table.Path, cause, row.Line);
        }

        return isBare || hasGaps ? ($"{label} may be a row of totals, though it is not the sum of the rows above", false) : null;
    }

    private (string, bool)? WeighUnnamed(GridRow row, bool isLast)
    {
        var lacksLabel = all.Count > 0 && LacksUsualCell(row);
        if (!lacksLabel && !isLast)
        {
            return all.Count == 0 && row.IsMissing(0) && !HasTerms(row) && SumsRowsBelow(row)
                ? ("this row has no name, and is the total of the rows below", true)
                : null;
        }

        var count = Matches(lacksLabel ? 1e-4 : 1e-9);
        var hasWords = Enumerable
            .Range(0, row.Cells.Length)
            .Any(i => !row.IsMissing(i) && row.Glance(i) is null && !Currencies.IsKnown(row.Text(i)));
        if (count < 2 || HasTerms(row))
        {
            return null;
        }

        var finding = $"this row is the total of the {count} rows above";
        return (lacksLabel && !hasWords) || (isLast && count == all.Count && HoldsWeightedMean(row)) ? (finding, true)
            : count > 2 || lacksLabel ? (finding, false)
            : null;
    }

    private bool AddsUp() =>
        (group.Count > 1 && IsNear(values[0], group.Total[0], 1e-9)) || (all.Count > 1 && IsNear(values[0], all.Total[0], 1e-9));

    // How many rows above add up to this one: those since the last total, or all. Zero if neither do.
    private int Matches(double tolerance) =>
        new[] { all, group }.FirstOrDefault(sums => values.Index().Any(one => IsNear(one.Item, sums.Total[one.Index], tolerance)))?.Count
        ?? 0;

    // A total has no maturity and no side.
    private bool HasTerms(GridRow row) =>
        used.Select(row.Text)
            .Any(text =>
                (NumberText.Split(text) is null && (DateText.Parse(text).IsDate || Tenor.TryParse(text) is not null))
                || text.StartsWith("buy", StringComparison.OrdinalIgnoreCase)
                || text.StartsWith("sell", StringComparison.OrdinalIgnoreCase)
                || (text.Length == 10 && DateText.Parse(text).IsDate)
            );

    private bool SumsRowsBelow(GridRow row)
    {
        if (++looksAhead > MostLooksAhead)
        {
            return false;
        }

        // Those up to the next label, or all that have none.
        Sums next = new(values.Length),
            rest = new(values.Length);
        var isNext = true;
        foreach (var below in body.Where(other => other.Line > row.Line))
        {
            var isLabelled = LabelOf(below[0]) != Label.None || (row.IsMissing(0) && below.IsMissing(0));
            isNext &= !isLabelled;
            var cells = Array.ConvertAll(summed, position => below.Glance(position, table.LikelyMark));
            Array.ForEach<Sums>(
                isNext ? [next, rest]
                    : isLabelled ? []
                    : [rest],
                sums => sums.Add(cells)
            );
        }

        return new[] { next, rest }.Any(sums => sums.Count > 1 && values.Index().Any(one => IsNear(one.Item, sums.Total[one.Index], 1e-4)));
    }

    // Whether another column, which is not constant, holds its mean weighted by the amounts.
    private bool HoldsWeightedMean(GridRow last)
    {
        var others = used.Except(summed).ToArray();
        Sums plain = new(others.Length),
            weighted = new(others.Length);
        foreach (var row in body.Where(row => row.Line < last.Line))
        {
            var cells = Array.ConvertAll(others, position => row.Glance(position, table.LikelyMark));
            plain.Add(cells);
            weighted.Add(Array.ConvertAll(cells, cell => cell * row.Glance(summed[0], table.LikelyMark)));
        }

        bool IsMean(int j) => IsNear(last.Glance(others[j], table.LikelyMark), weighted.Total[j] / all.Total[0], 2e-3);
        var varying = Enumerable.Range(0, others.Length).Where(plain.Varies).ToList();
        return varying.Count > 0 && varying.TrueForAll(IsMean) && (all.Count > 2 || all.Varies(0));
    }

    /// <summary>Running figures for each of some columns.</summary>
    private sealed class Sums(int width)
    {
        private readonly double[] smallest = [.. Enumerable.Repeat(double.PositiveInfinity, width)];

        public int Count { get; private set; }

        public double[] Total { get; } = new double[width];

        public double[] Largest { get; } = [.. Enumerable.Repeat(double.NegativeInfinity, width)];

        public bool Varies(int column) => Largest[column] > smallest[column];

        public void Add(double?[] values)
        {
            Count++;
            for (var i = 0; i < values.Length; i++)
            {
                if (values[i] is { } value)
                {
                    Total[i] += value;
                    (smallest[i], Largest[i]) = (Math.Min(smallest[i], value), Math.Max(Largest[i], value));
                }
            }
        }
    }
}
