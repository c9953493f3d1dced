using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Credence.Filtering;

/// <summary>Up to eight states in the widest register, and a matrix in memory. Spare lanes start as zeros.</summary>
internal readonly struct SomeStates(Vector512<double> v) : IStateVector<SomeStates, SomeStates.Matrix>
{
    public const int Most = 8;

    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly Vector512<double> v = v;

    [MethodImpl(Inline)]
    public static SomeStates operator +(SomeStates x, SomeStates y) => new(x.v + y.v);

    [MethodImpl(Inline)]
    public static SomeStates operator +(SomeStates x, double y) => new(x.v + Vector512.Create(y));

    [MethodImpl(Inline)]
    public static SomeStates operator -(SomeStates x, SomeStates y) => new(x.v - y.v);

    [MethodImpl(Inline)]
    public static SomeStates operator *(SomeStates x, SomeStates y) => new(x.v * y.v);

    [MethodImpl(Inline)]
    public static SomeStates operator *(double x, SomeStates y) => new(x * y.v);

    [MethodImpl(Inline)]
    public static SomeStates operator /(SomeStates x, SomeStates y) => new(x.v / y.v);

    public static SomeStates Of(ReadOnlySpan<double> values) => new(MatrixOf(values, values.Length)[0]);

    public static Matrix MatrixOf(ReadOnlySpan<double> entries, int states)
    {
        var matrix = default(Matrix);
        for (var k = 0; k * states < entries.Length; k++)
        {
            entries.Slice(k * states, states).CopyTo(MemoryMarshal.Cast<Vector512<double>, double>(matrix[k..]));
        }

        return matrix;
    }

    public static double[] ToArray(SomeStates x, int states) => [.. Lanes(in x.v)[..states]];

    public static double[] ToArray(in Matrix matrix, int states)
    {
        var entries = new double[states * states];
        for (var k = 0; k < states; k++)
        {
            Lanes(in matrix[k])[..states].CopyTo(entries.AsSpan(k * states));
        }

        return entries;
    }

    [MethodImpl(Inline)]
    public static SomeStates IfAbove(SomeStates x, double level, SomeStates then, SomeStates otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(x.v, Vector512.Create(level)), then.v, otherwise.v));

    [MethodImpl(Inline)]
    public static double Dot(SomeStates x, SomeStates y) => Vector512.Sum(x.v * y.v);

    [MethodImpl(Inline)]
    public static SomeStates Times(SomeStates x, in Matrix matrix) => new(Times(in x.v, matrix));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix Times(in Matrix left, in Matrix right)
    {
        Unsafe.SkipInit(out Matrix result);
        for (var k = 0; k < Most; k++)
        {
            result[k] = Times(in left[k], right);
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix PlusOuter(in Matrix matrix, SomeStates x, SomeStates y)
    {
        Unsafe.SkipInit(out Matrix result);
        for (var k = 0; k < Most; k++)
        {
            result[k] = matrix[k] + (Lanes(in x.v)[k] * y.v);
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix Scaled(SomeStates x, in Matrix matrix, SomeStates y)
    {
        Unsafe.SkipInit(out Matrix result);
        for (var k = 0; k < Most; k++)
        {
            result[k] = Lanes(in x.v)[k] * matrix[k] * y.v;
        }

        return result;
    }

    public static SomeStates Diagonal(in Matrix matrix)
    {
        Span<double> diagonal = stackalloc double[Most];
        for (var k = 0; k < Most; k++)
        {
            diagonal[k] = Lanes(in matrix[k])[k];
        }

        return new(Vector512.Create<double>(diagonal));
    }

    [MethodImpl(Inline)]
    private static ReadOnlySpan<double> Lanes(ref readonly Vector512<double> x) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<Vector512<double>, double>(ref Unsafe.AsRef(in x)), Most);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector512<double> Times(ref readonly Vector512<double> x, in Matrix matrix)
    {
        var (even, odd) = (Vector512<double>.Zero, Vector512<double>.Zero);
        for (var k = 0; k < Most; k += 2)
        {
            even += Lanes(in x)[k] * matrix[k];
            odd += Lanes(in x)[k + 1] * matrix[k + 1];
        }

        return even + odd;
    }

    [InlineArray(Most)]
    internal struct Matrix
    {
        private Vector512<double> row;
    }
}
