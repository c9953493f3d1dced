using Credence.Filtering;
using FsCheck;

namespace Credence.Tests.Properties;

/// <summary>Random inputs for a property, from a seed that FsCheck chooses and reports on failure.</summary>
public sealed class Draw(DoNotSize<int> seed)
{
    private readonly System.Random random = new(seed.Item);

    public double Between(double least, double most) => least + ((most - least) * random.NextDouble());

    /// <summary>Evenly spread in logarithm.</summary>
    public double Scale(double least, double most) => Math.Exp(Between(Math.Log(least), Math.Log(most)));

    /// <summary>Both ends included.</summary>
    public int Whole(int least, int most) => random.Next(least, most + 1);

    public double Normal() => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    public static T[] Many<T>(int count, Func<T> next) => [.. Enumerable.Range(0, count).Select(_ => next())];

    public Belief Belief(int states) => Credence.Filtering.Belief.FromWeights(Many(states, () => Scale(0.01, 1)));

    public Generator Generator(int states, double fastest = 1) =>
        Credence.Filtering.Generator.FromRows(
            Enumerable
                .Range(0, states)
                .Select(k =>
                {
                    var row = Many(states, () => Between(0, fastest));
                    row[k] -= row.Sum();
                    return row;
                })
                .ToList()
        );
}
