using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace Credence.Numerics;

/// <summary>
/// Multiplies a row vector in each lane by one matrix, three columns at a time so that their sums overlap. Zeros above and below their
/// entries are skipped, so a matrix of small blocks costs little.
/// </summary>
internal sealed class LaneTransition<T>
    where T : unmanaged, ILanes<T>
{
    private readonly (int FirstRow, (double First, double Second, double Third)[] Rows)[] panels;

    public LaneTransition(Matrix<double> matrix)
    {
        double Entry(int row, int column) => column < matrix.ColumnCount ? matrix[row, column] : 0;
        panels = new (int, (double, double, double)[])[(matrix.ColumnCount + 2) / 3];
        var rows = new (double, double, double)[matrix.RowCount];
        for (var panel = 0; panel < panels.Length; panel++)
        {
            for (var row = 0; row < rows.Length; row++)
            {
                rows[row] = (Entry(row, 3 * panel), Entry(row, (3 * panel) + 1), Entry(row, (3 * panel) + 2));
            }

            var first = Math.Max(Array.FindIndex(rows, row => row != default), 0);
            panels[panel] = (first, rows[first..(Array.FindLastIndex(rows, row => row != default) + 1)]);
        }
    }

    /// <summary>The length that a result needs. Its entries past the last state are zero.</summary>
    public int PaddedStates => 3 * panels.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<T> vector, Span<T> result)
    {
        for (var panel = 0; panel < panels.Length; panel++)
        {
            var (firstRow, rows) = panels[panel];
            var used = vector.Slice(firstRow, rows.Length);
            T first = default,
                second = default,
                third = default;

            // Two rows at a time halves the cost of the loop. The slice has checked the bounds.
            ref var row = ref MemoryMarshal.GetArrayDataReference(rows);
            ref var weight = ref MemoryMarshal.GetReference(used);
            for (var pairs = rows.Length / 2; pairs > 0; pairs--)
            {
                ref var next = ref Unsafe.Add(ref row, 1);
                T upper = weight,
                    lower = Unsafe.Add(ref weight, 1);
                first = T.Fma(lower, T.Of(next.First), T.Fma(upper, T.Of(row.First), first));
                second = T.Fma(lower, T.Of(next.Second), T.Fma(upper, T.Of(row.Second), second));
                third = T.Fma(lower, T.Of(next.Third), T.Fma(upper, T.Of(row.Third), third));
                row = ref Unsafe.Add(ref row, 2);
                weight = ref Unsafe.Add(ref weight, 2);
            }

            if (rows.Length % 2 == 1)
            {
                first = T.Fma(weight, T.Of(row.First), first);
                second = T.Fma(weight, T.Of(row.Second), second);
                third = T.Fma(weight, T.Of(row.Third), third);
            }

            var three = result.Slice(3 * panel, 3);
            three[0] = first;
            three[1] = second;
            three[2] = third;
        }
    }
}
