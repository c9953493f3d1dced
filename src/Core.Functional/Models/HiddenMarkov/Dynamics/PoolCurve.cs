using System.Runtime.CompilerServices;
using Credence.Claims;
using Credence.Models.Portfolio;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>The outstanding notional or the loss of a layer or an n-th default, as a function of what has happened to the pool.</summary>
internal sealed class PoolCurve
{
    private readonly Pool pool;
    private readonly int defaultsSoFar;
    private readonly double aliveWeight;
    private readonly int rank;

    public PoolCurve(Underlying underlying, bool isLoss, Pool pool)
    {
        Layer = underlying as Layer;
        IsLoss = isLoss;
        this.pool = pool;
        (defaultsSoFar, aliveWeight) = (pool.Defaults, pool.AliveWeight);
        if (underlying is NthDefault nth)
        {
            rank = Check.Between(nth.Rank, 1, pool.Names, "the rank of the default");
            var first = pool.Groups[pool.LiveGroups.FirstOrDefault()].Recoveries;
            var alike = pool.LiveGroups.All(group => pool.Groups[group].Recoveries.Equals(first));
            Check.That(alike || !isLoss, "groups", $"The loss on an n-th default needs surviving names that share one recovery rate.");
        }
    }

    /// <summary>Null for an n-th default.</summary>
    public Layer? Layer { get; }

    public bool IsLoss { get; }

    /// <summary>The value in a state after further defaults, which together lose the given multiple of one name's notional.</summary>
    public double At(int state, int defaults, double lost) =>
        Layer is null ? OfNth(state, defaults) : OfLayer(state, lost, defaults - lost);

    /// <summary>A layer's value in a state, after further losses and recoveries in multiples of one name's notional.</summary>
    public double OfLayer(int state, double lost, double recovered) => AfterLoss(pool.LossSoFar(state), lost, recovered);

    /// <summary>The value after each number of further defaults, all with the same loss and the survivors' mean notional.</summary>
    public double[] ByCount(int state, double lossGivenDefault)
    {
        var values = new double[pool.Names - defaultsSoFar + 1];
        var known = FillByCount(state, lossGivenDefault, values);
        values.AsSpan(known).Fill(values[known - 1]);
        return values;
    }

    /// <summary>The same, but only until a layer is wiped out, as it then stays so. Returns how many values that makes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int FillByCount(int state, double lossGivenDefault, Span<double> values)
    {
        var (meanWeight, soFar) = (aliveWeight / Math.Max(values.Length - 1, 1), pool.LossSoFar(state));
        values[0] = Layer is null ? OfNth(state, 0) : OfDefaulted(soFar, 0, lossGivenDefault);

        // A layer's value moves one way, so the counts that leave it untouched are found by bisection.
        var (untouched, touched) = (0, Layer is null ? 1 : values.Length);
        while (touched - untouched > 1)
        {
            var n = (untouched + touched) / 2;
            (untouched, touched) = OfDefaulted(soFar, n * meanWeight, lossGivenDefault) == values[0] ? (n, touched) : (untouched, n);
        }

        values[..touched].Fill(values[0]);
        for (var n = touched; n < values.Length; n++)
        {
            values[n] = Layer is null ? OfNth(state, n) : OfDefaulted(soFar, n * meanWeight, lossGivenDefault);
            if (Layer is not null && values[n] == (IsLoss ? 1 : 0))
            {
                return n + 1;
            }
        }

        return values.Length;
    }

    /// <summary>The value at each total of a lattice of the survivors, in states that share one recovery.</summary>
    public Converter<int[], double[]> On(LossLattice lattice) =>
        states =>
        {
            var (state, lossGivenDefault) = (states[0], pool.Groups[0].LossGivenDefault(states[0]));
            double At(double weight) => OfDefaulted(pool.LossSoFar(state), weight, lossGivenDefault);

            // Weights that are shared between two points can add up to more than the pool. Carrying the line on keeps their mean.
            double Extended(double weight) => weight <= aliveWeight ? At(weight) : (2 * At(aliveWeight)) - At((2 * aliveWeight) - weight);
            return [.. Enumerable.Range(0, lattice.Size).Select(n => Layer is null ? OfNth(state, n) : Extended(n * lattice.Unit))];
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double OfDefaulted(double soFar, double weight, double lossGivenDefault) =>
        AfterLoss(soFar, weight * lossGivenDefault, weight - (weight * lossGivenDefault));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double AfterLoss(double soFar, double lost, double recovered)
    {
        var loss = soFar + (lost / pool.Names);
        return IsLoss
            ? Layer!.LossFraction(loss)
            : Layer!.OutstandingFraction(loss, ((pool.Names - aliveWeight + recovered) / pool.Names) - soFar);
    }

    private double OfNth(int state, int defaults)
    {
        if (defaultsSoFar + defaults < rank)
        {
            return IsLoss ? 0 : 1;
        }

        // If the n-th default has just come and is not yet settled, it has its own loss. A later one must leave the curve as it was,
        // at the loss that the survivors all share.
        return !IsLoss ? 0
            : pool.Unsettled is not { } group || defaultsSoFar < rank
                ? pool.Groups[pool.LiveGroups.FirstOrDefault()].LossGivenDefault(state)
            : defaultsSoFar == rank ? pool.LossGivenDefaultToday(group, state)
            : pool.Groups[group].LossGivenDefault(state);
    }
}
