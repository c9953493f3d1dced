namespace Credence.Numerics;

/// <summary>Takes a square matrix from a caller.</summary>
internal static class SquareRows
{
    public static ValueList<ValueList<double>> Copy(
        IEnumerable<IEnumerable<double>> rows,
        int most,
        Func<double, string, double> check,
        string name
    )
    {
        ValueList<ValueList<double>> copy = [.. Check.NotNull(rows, name).Take(most + 1).Select(row => Check.Each(row, check, name))];
        Check.That(copy.Count > 0 && copy.Count <= most, name, $"{name} must have from 1 to {most} rows.");
        foreach (var (i, row) in copy.Index())
        {
            Check.That(
                row.Count == copy.Count,
                name,
                $"The matrix must be square, but it has {copy.Count} rows, and row {i + 1} has {row.Count} entries."
            );
        }

        return copy;
    }
}
