using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// The pool's law given each group's cumulative hazard, when the names are independent. Recoveries are those of one state.
/// If they differ between names, losses are counted in a common unit.
/// </summary>
internal sealed class IndependentNames(Pool pool, int state)
{
    private const int FinestUnit = 200;

    private readonly int[] ones = [.. pool.Groups.Select(_ => 1)];
    private readonly int[] live = [.. pool.LiveGroups];

    /// <summary>A curve's value after each number of defaults; null if it also matters which names default.</summary>
    public double[]? ByCount(PoolCurve curve) =>
        pool.CommonLossGivenDefault(state) is var common && (common is not null || curve.Layer is null)
            ? curve.ByCount(state, common ?? 0)
            : null;

    /// <summary>The law of the number of defaults, summed over weighted times, given the groups' cumulative hazards at a time.</summary>
    public double[] CountLaw(double[] times, double[] weights, Func<double, double[]> hazardsAt)
    {
        double[] sum = new double[pool.Alive + 1],
            scratch = new double[sum.Length];
        for (var i = 0; i < times.Length; i++)
        {
            if (weights[i] != 0)
            {
                Vectors.AddScaled(sum, weights[i], Law(hazardsAt(times[i]), ones, scratch));
            }
        }

        return sum;
    }

    /// <summary>A curve's expected value, as a function of the groups' cumulative hazards.</summary>
    public Func<double[], double> Mean(PoolCurve curve)
    {
        if (ByCount(curve) is { } byCount)
        {
            return MeanOf(byCount, ones);
        }

        // Losses eat a layer from below and recoveries from above, and the two never meet, so their effects add.
        var (parts, lost) = LossUnits();
        int[] recovered = [.. lost.Select(units => parts - units)];
        double[] byLoss = [.. Enumerable.Range(0, MostUnits(lost) + 1).Select(units => curve.OfLayer(state, (double)units / parts, 0))];
        double[] byRecovery =
        [
            .. Enumerable.Range(0, MostUnits(recovered) + 1).Select(units => curve.OfLayer(state, 0, (double)units / parts) - byLoss[0]),
        ];
        var (ofLoss, ofRecovery) = (MeanOf(byLoss, lost), MeanOf(byRecovery, recovered));
        return byRecovery[^1] == 0 ? ofLoss : hazards => ofLoss(hazards) + ofRecovery(hazards);
    }

    public IEnumerable<(double Value, double Probability)> Outcomes(double[] hazards, Tally tally)
    {
        if (tally == Tally.Count)
        {
            var defaults = pool.Defaults;
            return Law(hazards, ones).Select((probability, n) => ((double)(defaults + n), probability));
        }

        var common = pool.CommonLossGivenDefault(state);
        var (parts, units) = common is null ? LossUnits() : (1, ones);
        return Law(hazards, units)
            .Select((probability, n) => (pool.LossSoFar(state) + (n * (common ?? 1) / parts / pool.Names), probability));
    }

    // The total if every survivor defaults.
    private int MostUnits(int[] units) => units.Select((size, group) => size * pool.Survivors[group]).Sum();

    private Func<double[], double> MeanOf(double[] byUnits, int[] units)
    {
        var scratch = new double[byUnits.Length];
        return hazards => Vectors.Dot(Law(hazards, units, scratch), byUnits);
    }

    // The law of the total when each default counts its group's units: binomial for a first group, and then name by name.
    private double[] Law(double[] hazards, int[] units, double[]? scratch = null)
    {
        var law = scratch ?? new double[MostUnits(units) + 1];
        Array.Clear(law);
        law[0] = 1;
        var highest = 0;
        foreach (var group in live)
        {
            if (highest == 0 && units[group] == 1)
            {
                highest = pool.Survivors[group];
                CountLaws.Binomial(hazards[group], law.AsSpan(0, highest + 1));
                continue;
            }

            var probability = -Elementary.ExpM1(-hazards[group]);
            for (var name = 0; name < pool.Survivors[group]; name++)
            {
                CountLaws.AddName(law, highest, units[group], probability);
                highest += units[group];
            }
        }

        return law;
    }

    // The fewest parts into which a name's notional must be cut for every loss to be a whole number of them.
    private (int Parts, int[] Units) LossUnits()
    {
        for (var parts = 1; parts <= FinestUnit; parts++)
        {
            double[] units = [.. pool.Groups.Select(group => group.LossGivenDefault(state) * parts)];
            if (units.All(size => Math.Abs(size - Math.Round(size)) < 1e-10))
            {
                return (parts, [.. units.Select(size => (int)Math.Round(size))]);
            }
        }

        throw Check.Invalid("groups", $"Unequal recoveries need a common unit of 1/{FinestUnit} or more: round them to half a percent.");
    }
}
