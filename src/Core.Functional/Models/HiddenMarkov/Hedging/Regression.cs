using Credence.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Credence.Models.HiddenMarkov;

/// <summary>The least-squares regression of any position's shocks on those of some instruments.</summary>
internal sealed class Regression
{
    private readonly Estimate[][] instruments;
    private readonly double[][] instrumentValues;

    // Row j, times a position's shocks, gives the units of instrument j that come nearest to the position.
    private readonly double[][] rows;

    public Regression(IEnumerable<Sensitivity> sensitivities)
    {
        instruments = [.. sensitivities.Select(instrument => instrument.Shocks)];
        instrumentValues = Array.ConvertAll(instruments, ValuesOf);
        rows = instrumentValues is [var only] ? [RowOfOne(only)] : RowsOfSeveral(instrumentValues);
    }

    /// <summary>The units of each instrument that leave the least variance beside a position.</summary>
    public Estimate[] Notionals(Estimate[] position)
    {
        var values = ValuesOf(position);
        var replication = Array.ConvertAll(rows, row => Vectors.Dot(row, values));

        // Nearly alike instruments cost the regression half its digits. Hedging what is left wins them back.
        for (var j = 0; j < rows.Length; j++)
        {
            Vectors.AddScaled(values, -replication[j], instrumentValues[j]);
        }

        Vectors.AddScaled(replication, 1, Array.ConvertAll(rows, row => Vectors.Dot(row, values)));

        // To first order, an error in an instrument acts as one in the position, times the notional held.
        var (errors, sampled) = (new double[rows.Length], position[0]);
        for (var i = 0; i < position.Length; i++)
        {
            var shock = position[i];
            for (var j = 0; j < rows.Length; j++)
            {
                shock = shock.Plus(instruments[j][i].Scale(replication[j]));
            }

            for (var j = 0; j < rows.Length; j++)
            {
                errors[j] += Math.Abs(rows[j][i]) * shock.StandardError;
            }

            sampled = shock.Paths > sampled.Paths ? shock : sampled;
        }

        return [.. replication.Select((units, j) => sampled.Giving(0 - units, errors[j]))];
    }

    /// <summary>The volatility of a position with some units of the instruments beside it.</summary>
    public double Volatility(Estimate[] position, ValueList<Estimate> notionals)
    {
        var left = ValuesOf(position);
        for (var j = 0; j < notionals.Count; j++)
        {
            Vectors.AddScaled(left, notionals[j].Value, instrumentValues[j]);
        }

        return Math.Sqrt(Vectors.Dot(left, left));
    }

    private static double[] RowOfOne(double[] shocks)
    {
        var variance = Vectors.Dot(shocks, shocks);
        return Array.ConvertAll(shocks, shock => variance > 0 ? shock / variance : 0);
    }

    // Instruments are scaled to unit risk first, so that their notionals do not decide which count as redundant.
    private static double[][] RowsOfSeveral(double[][] instrumentValues)
    {
        var shocks = Matrix<double>.Build.DenseOfRowArrays(instrumentValues);
        var scales = Matrix<double>.Build.DenseOfDiagonalVector(shocks.RowNorms(2).Map(risk => risk > 0 ? 1 / risk : 0));
        var unit = scales * shocks;
        return (scales * Matrices.PseudoInverse(unit.TransposeAndMultiply(unit)) * unit).ToRowArrays();
    }

    private static double[] ValuesOf(Estimate[] shocks) => Array.ConvertAll(shocks, shock => shock.Value);
}
