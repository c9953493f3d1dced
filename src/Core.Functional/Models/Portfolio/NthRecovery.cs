using Credence.Numerics;

namespace Credence.Models.Portfolio;

/// <summary>What the n-th defaulter recovers under the copula, when recoveries differ and so it matters who that is.</summary>
internal static class NthRecovery
{
    private static readonly GaussLegendre Rule = new(20);

    /// <summary>The mean recovery of the n-th default, given that it comes by a time.</summary>
    public static double Mean(ValueList<CopulaName> names, int rank, double years)
    {
        if (years == 0 || names.All(name => name.Recovery == names[0].Recovery))
        {
            return names[0].Recovery;
        }

        var grid = FactorGrid.ForPrices([.. names.Select(name => name.Loading)]);
        double defaults = 0,
            recovered = 0,
            start = 0;
        foreach (var end in names.SelectMany(name => name.Curve.Breaks).Where(time => time < years).Append(years).Distinct().Order())
        {
            foreach (var (k, root) in Rule.Nodes.Index())
            {
                var (density, recovery) = Densities(names, grid, rank, start + ((end - start) * root * root));
                var weight = (end - start) * root * Rule.Weights[k];
                (defaults, recovered) = (defaults + (weight * density), recovered + (weight * recovery));
            }

            start = end;
        }

        return defaults > 0 ? recovered / defaults : names[0].Recovery;
    }

    // The density of the n-th default time, plain and weighted by recovery: one name defaults now, and n − 1 others already have.
    private static (double Density, double Recovery) Densities(ValueList<CopulaName> names, FactorGrid grid, int rank, double years)
    {
        var thresholds = grid.Thresholds([.. names.Select(name => CopulaName.DefaultProbability(name.Curve, years))]);
        double[] logSpeeds =
        [
            .. names.Select(
                (name, i) =>
                    Math.Log(name.Curve.HazardRates[name.Curve.Curve.PieceAfter(years)] * name.Curve.Survival(years) * grid.Scales[i])
                    - Gaussian.LogDensity(thresholds[i] / grid.Scales[i])
            ),
        ];
        double density = 0,
            recovery = 0;
        foreach (var (node, factor) in grid.Nodes.Index())
        {
            double[] count = new double[rank + 1],
                plain = new double[rank + 1],
                weighted = new double[rank + 1];
            count[0] = 1;
            for (var i = 0; i < names.Count; i++)
            {
                var z = thresholds[i] - (grid.Slopes[i] * factor);
                var (chance, speed) = (Gaussian.Cdf(z), Math.Exp(logSpeeds[i] + Gaussian.LogDensity(z)));
                CountLaws.AddName(plain, rank - 1, 1, chance);
                CountLaws.AddName(weighted, rank - 1, 1, chance);
                Vectors.AddScaled(plain, speed, count);
                Vectors.AddScaled(weighted, speed * names[i].Recovery, count);
                CountLaws.AddName(count, rank - 1, 1, chance);
            }

            (density, recovery) = (density + (grid.Weights[node] * plain[rank - 1]), recovery + (grid.Weights[node] * weighted[rank - 1]));
        }

        return (density, recovery);
    }
}
