namespace Credence.Filtering;

/// <summary>
/// A number for each state of a chain, and the algebra of square matrices on such vectors, so that a filter is written once for
/// <see cref="FewStates"/>, <see cref="SomeStates"/> and <see cref="ManyStates"/>. Operators act state by state, and never in place.
/// </summary>
internal interface IStateVector<TSelf, TMatrix>
    where TSelf : struct, IStateVector<TSelf, TMatrix>
{
    static abstract TSelf operator +(TSelf x, TSelf y);

    static abstract TSelf operator +(TSelf x, double y);

    static abstract TSelf operator -(TSelf x, TSelf y);

    static abstract TSelf operator *(TSelf x, TSelf y);

    static abstract TSelf operator *(double x, TSelf y);

    static abstract TSelf operator /(TSelf x, TSelf y);

    static abstract TSelf Of(ReadOnlySpan<double> values);

    /// <summary>The matrix with some entries, row by row. None stand for zeros.</summary>
    static abstract TMatrix MatrixOf(ReadOnlySpan<double> entries, int states);

    static abstract double[] ToArray(TSelf x, int states);

    static abstract double[] ToArray(in TMatrix matrix, int states);

    /// <summary>In each state, one value if x is above a level, and otherwise another.</summary>
    static abstract TSelf IfAbove(TSelf x, double level, TSelf then, TSelf otherwise);

    static abstract double Dot(TSelf x, TSelf y);

    /// <summary>xᵀ·M.</summary>
    static abstract TSelf Times(TSelf x, in TMatrix matrix);

    /// <summary>A·B.</summary>
    static abstract TMatrix Times(in TMatrix left, in TMatrix right);

    /// <summary>M + x·yᵀ.</summary>
    static abstract TMatrix PlusOuter(in TMatrix matrix, TSelf x, TSelf y);

    /// <summary>diag(x)·M·diag(y).</summary>
    static abstract TMatrix Scaled(TSelf x, in TMatrix matrix, TSelf y);

    static abstract TSelf Diagonal(in TMatrix matrix);
}
