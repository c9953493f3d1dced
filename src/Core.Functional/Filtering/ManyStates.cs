using System.Runtime.CompilerServices;
using Credence.Numerics;

namespace Credence.Filtering;

/// <summary>Any number of states, in an array. A matrix is flat, row by row.</summary>
internal readonly struct ManyStates(double[] v) : IStateVector<ManyStates, double[]>
{
    private readonly double[] v = v;

    public static ManyStates operator +(ManyStates x, ManyStates y) => Each(x, y, (a, b) => a + b);

    public static ManyStates operator +(ManyStates x, double y) => Each(x, x, (a, _) => a + y);

    public static ManyStates operator -(ManyStates x, ManyStates y) => Each(x, y, (a, b) => a - b);

    public static ManyStates operator *(ManyStates x, ManyStates y) => Each(x, y, (a, b) => a * b);

    public static ManyStates operator *(double x, ManyStates y) => Each(y, y, (a, _) => x * a);

    public static ManyStates operator /(ManyStates x, ManyStates y) => Each(x, y, (a, b) => a / b);

    public static ManyStates Of(ReadOnlySpan<double> values) => new(values.ToArray());

    public static double[] MatrixOf(ReadOnlySpan<double> entries, int states) =>
        entries.IsEmpty ? new double[states * states] : [.. entries];

    public static double[] ToArray(ManyStates x, int states) => x.v;

    public static double[] ToArray(in double[] matrix, int states) => matrix;

    public static ManyStates IfAbove(ManyStates x, double level, ManyStates then, ManyStates otherwise)
    {
        var chosen = new double[x.v.Length];
        for (var k = 0; k < chosen.Length; k++)
        {
            chosen[k] = x.v[k] > level ? then.v[k] : otherwise.v[k];
        }

        return new(chosen);
    }

    public static double Dot(ManyStates x, ManyStates y) => Vectors.Dot(x.v, y.v);

    public static ManyStates Times(ManyStates x, in double[] matrix) => new(Times(x.v, matrix));

    /// <summary>The left may be any number of rows.</summary>
    public static double[] Times(in double[] left, in double[] right)
    {
        var (product, states) = (new double[left.Length], StatesOf(right));
        for (var row = 0; row < left.Length; row += states)
        {
            for (var k = 0; k < states; k++)
            {
                Vectors.AddScaled(product.AsSpan(row), left[row + k], right.AsSpan(k * states, states));
            }
        }

        return product;
    }

    public static double[] PlusOuter(in double[] matrix, ManyStates x, ManyStates y)
    {
        double[] sum = [.. matrix];
        for (var k = 0; k < x.v.Length; k++)
        {
            Vectors.AddScaled(sum.AsSpan(k * x.v.Length), x.v[k], y.v);
        }

        return sum;
    }

    public static double[] Scaled(ManyStates x, in double[] matrix, ManyStates y)
    {
        var scaled = PlusOuter(new double[matrix.Length], x, y);
        return (new ManyStates(scaled) * new ManyStates(matrix)).v;
    }

    public static ManyStates Diagonal(in double[] matrix)
    {
        var diagonal = new double[StatesOf(matrix)];
        for (var k = 0; k < diagonal.Length; k++)
        {
            diagonal[k] = matrix[k * (diagonal.Length + 1)];
        }

        return new(diagonal);
    }

    private static int StatesOf(double[] matrix) => (int)Math.Sqrt(matrix.Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ManyStates Each(ManyStates x, ManyStates y, Func<double, double, double> operation)
    {
        var result = new double[x.v.Length];
        for (var k = 0; k < result.Length; k++)
        {
            result[k] = operation(x.v[k], y.v[k]);
        }

        return new(result);
    }
}
