namespace Credence.Files;

/// <summary>What a whole table shows of its habits. It takes a pass of its own, so it is made only when a cell leaves doubt.</summary>
internal sealed class Survey
{
    // For each column, a bit for every decimal mark or date order that some cell proves.
    private readonly int[] marks;
    private readonly int[] orders;
    private readonly int[] blanks;

    public Survey(IEnumerable<GridRow> rows, int width)
    {
        (marks, orders, blanks) = (new int[width], new int[width], new int[width]);
        foreach (var row in rows)
        {
            Narrowest = Math.Min(Narrowest, row.Cells.Length);
            for (var i = 0; i < width; i++)
            {
                blanks[i] += row[i] is "" ? 1 : 0;
                if (row[i] is string text)
                {
                    marks[i] |= text.AsSpan().ContainsAny('.', ',') ? (int)(NumberText.Split(text)?.Evidence ?? 0) : 0;
                    orders[i] |= text.AsSpan().ContainsAny("/.- ") ? (int)DateText.Parse(text).Evidence : 0;
                }
            }
        }
    }

    /// <summary>The fewest cells in any row.</summary>
    public int Narrowest { get; } = int.MaxValue;

    /// <summary>The mark that the column proves, or else the file; Detect when there is no proof, and null when proofs conflict.</summary>
    public DecimalMark? Mark(int column) => (DecimalMark?)Verdict(marks, column);

    /// <summary>The order that the column proves, or else the file; Detect when there is no proof, and null when proofs conflict.</summary>
    public DateOrder? Order(int column) => (DateOrder?)Verdict(orders, column);

    public int Blanks(int column) => blanks[column];

    private static int? Verdict(int[] proofs, int column)
    {
        const int Both = 3;
        var proof = proofs[column] != 0 ? proofs[column] : proofs.Aggregate(0, (all, one) => all | one);
        return proof == Both ? null : proof;
    }
}
