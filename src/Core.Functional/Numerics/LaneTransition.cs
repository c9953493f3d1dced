using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Credence.Numerics;

/// <summary>Multiplies a row vector in each lane by one square matrix, three columns at a time so that their sums overlap.</summary>
internal sealed class LaneTransition<T>
    where T : unmanaged, ILanes<T>
{
    private readonly (double First, double Second, double Third)[][] panels;

    public LaneTransition(Matrix<double> matrix)
    {
        double Entry(int row, int column) => column < matrix.ColumnCount ? matrix[row, column] : 0;
        panels =
        [
            .. Enumerable
                .Range(0, (matrix.ColumnCount + 2) / 3)
                .Select(panel =>
                    Enumerable
                        .Range(0, matrix.RowCount)
                        .Select(row => (Entry(row, 3 * panel), Entry(row, (3 * panel) + 1), Entry(row, (3 * panel) + 2)))
                        .ToArray()
                ),
        ];
    }

    /// <summary>The length that a result needs. Its entries past the last state are zero.</summary>
    public int PaddedStates => 3 * panels.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<T> vector, Span<T> result)
    {
        for (var panel = 0; panel < panels.Length; panel++)
        {
            var rows = panels[panel].AsSpan(0, vector.Length);
            T first = default,
                second = default,
                third = default;
            for (var k = 0; k < vector.Length; k++)
            {
                ref readonly var row = ref rows[k];
                var weight = vector[k];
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
