using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Credence.Filtering;

/// <summary>Up to four states in one register, and a matrix in four. Spare lanes start as zeros.</summary>
internal readonly struct FewStates(Vector256<double> v) : IStateVector<FewStates, FewStates.Matrix>
{
    public const int Most = 4;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector256<double> v = v;

    [MethodImpl(Inline)]
    public static FewStates operator +(FewStates x, FewStates y) => new(x.v + y.v);

    [MethodImpl(Inline)]
    public static FewStates operator +(FewStates x, double y) => new(x.v + Vector256.Create(y));

    [MethodImpl(Inline)]
    public static FewStates operator -(FewStates x, FewStates y) => new(x.v - y.v);

    [MethodImpl(Inline)]
    public static FewStates operator *(FewStates x, FewStates y) => new(x.v * y.v);

    [MethodImpl(Inline)]
    public static FewStates operator *(double x, FewStates y) => new(x * y.v);

    [MethodImpl(Inline)]
    public static FewStates operator /(FewStates x, FewStates y) => new(x.v / y.v);

    public static FewStates Of(ReadOnlySpan<double> values) => new(Padded(values));

    public static Matrix MatrixOf(ReadOnlySpan<double> entries, int states)
    {
        var rows = new Vector256<double>[Most];
        for (var k = 0; k * states < entries.Length; k++)
        {
            rows[k] = Padded(entries.Slice(k * states, states));
        }

        return new(rows[0], rows[1], rows[2], rows[3]);
    }

    public static double[] ToArray(FewStates x, int states) => new[] { x.v[0], x.v[1], x.v[2], x.v[3] }[..states];

    public static double[] ToArray(in Matrix matrix, int states)
    {
        var entries = new double[states * states];
        ReadOnlySpan<Vector256<double>> rows = [matrix.Row0, matrix.Row1, matrix.Row2, matrix.Row3];
        for (var i = 0; i < entries.Length; i++)
        {
            entries[i] = rows[i / states][i % states];
        }

        return entries;
    }

    [MethodImpl(Inline)]
    public static FewStates IfAbove(FewStates x, double level, FewStates then, FewStates otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.GreaterThan(x.v, Vector256.Create(level)), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static double Dot(FewStates x, FewStates y)
    {
        var products = x.v * y.v;
        return Vector128.Sum(products.GetLower() + products.GetUpper());
    }

    [MethodImpl(Inline)]
    public static FewStates Times(FewStates x, in Matrix matrix) => new(Times(x.v, matrix));

    [MethodImpl(Inline)]
    public static Matrix Times(in Matrix left, in Matrix right) =>
        new(Times(left.Row0, right), Times(left.Row1, right), Times(left.Row2, right), Times(left.Row3, right));

    [MethodImpl(Inline)]
    public static Matrix PlusOuter(in Matrix matrix, FewStates x, FewStates y) =>
        new(
            Vector256.FusedMultiplyAdd(Lane(x.v, 0), y.v, matrix.Row0),
            Vector256.FusedMultiplyAdd(Lane(x.v, 1), y.v, matrix.Row1),
            Vector256.FusedMultiplyAdd(Lane(x.v, 2), y.v, matrix.Row2),
            Vector256.FusedMultiplyAdd(Lane(x.v, 3), y.v, matrix.Row3)
        );

    [MethodImpl(Inline)]
    public static Matrix Scaled(FewStates x, in Matrix matrix, FewStates y) =>
        new(
            Lane(x.v, 0) * matrix.Row0 * y.v,
            Lane(x.v, 1) * matrix.Row1 * y.v,
            Lane(x.v, 2) * matrix.Row2 * y.v,
            Lane(x.v, 3) * matrix.Row3 * y.v
        );

    [MethodImpl(Inline)]
    public static FewStates Diagonal(in Matrix matrix) =>
        new(Vector256.Create(matrix.Row0[0], matrix.Row1[1], matrix.Row2[2], matrix.Row3[3]));

    [MethodImpl(Inline)]
    private static Vector256<double> Lane(Vector256<double> x, long k) => Vector256.Shuffle(x, Vector256.Create(k));

    [MethodImpl(Inline)]
    private static Vector256<double> Times(Vector256<double> x, in Matrix matrix) =>
        Vector256.FusedMultiplyAdd(Lane(x, 0), matrix.Row0, Lane(x, 1) * matrix.Row1)
        + Vector256.FusedMultiplyAdd(Lane(x, 2), matrix.Row2, Lane(x, 3) * matrix.Row3);

    private static Vector256<double> Padded(ReadOnlySpan<double> values)
    {
        Span<double> lanes = stackalloc double[Most];
        values.CopyTo(lanes);
        return Vector256.Create<double>(lanes);
    }

    internal readonly struct Matrix(Vector256<double> row0, Vector256<double> row1, Vector256<double> row2, Vector256<double> row3)
    {
        public readonly Vector256<double> Row0 = row0;
        public readonly Vector256<double> Row1 = row1;
        public readonly Vector256<double> Row2 = row2;
        public readonly Vector256<double> Row3 = row3;
    }
}
