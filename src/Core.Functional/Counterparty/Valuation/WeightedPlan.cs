using System.Runtime.CompilerServices;
using Credence.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Credence.Counterparty;

/// <summary>One node of the survival-weighted simulation.</summary>
/// <param name="Date">What the strategies know besides the belief.</param>
/// <param name="Weight">Simpson's weight times the discount factor.</param>
/// <param name="Step">The length of the step that leads here.</param>
/// <param name="Move">Carries the weights from the middle of the last step to the middle of this one; null if there is no step.</param>
/// <param name="Sums">Turns the weights at the middle of the step into the sums of a view at its end.</param>
internal sealed record WeightedStage<T>(MarginDate Date, double Weight, double Step, LaneTransition<T>? Move, LaneTransition<T> Sums)
    where T : unmanaged, ILanes<T>;

/// <summary>
/// A strategy as a rule plus an initial margin, with its place. One with a user's function is kept whole, and asked itself.
/// </summary>
internal sealed class Margined(CollateralStrategy strategy, int place)
{
    public CollateralStrategy Rule { get; } = strategy is SumRule { Right: ConstantRule, HasFunction: false } sum ? sum.Left : strategy;

    public double Margin { get; } = strategy is SumRule { Right: ConstantRule constant, HasFunction: false } ? constant.Level : 0;

    public int Place => place;
}

/// <summary>
/// All that the paths of a survival-weighted simulation share. A step is half a move of the chain, the signal, and another half. The
/// second half is folded into the matrices that follow it, so that a path pays for one move a step.
/// </summary>
internal sealed class WeightedPlan<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// The discounted close-out values at the seller's and the buyer's default, and the discounted chance of the seller's.
    /// </summary>
    public const int Controls = 3;

    public WeightedPlan(CounterpartyRisk risk, CollateralStrategy[] strategies)
    {
        var (model, marks) = (risk.Model, new Marks(risk.Model, risk.Trades, strategies));
        (Strategies, Prior, Drifts) = (strategies, [.. model.Belief.Span], [.. model.Drifts.Select(drifts => drifts.ToArray())]);
        Families =
        [
            .. strategies.Select((strategy, i) => new Margined(strategy, i)).GroupBy(one => one.Rule).Select(same => same.ToArray()),
        ];
        ControlScales = [1 / risk.Trades.GrossNotional, 1 / risk.Trades.GrossNotional, 1];

        var halves = new HalfMoves(model, CounterpartyModel.Parties);
        var moves = new Dictionary<(double Last, double Next), LaneTransition<T>>();
        var (stages, lastStep, mean) = (new List<WeightedStage<T>>(), 0.0, Vector<double>.Build.DenseOfArray(Prior));
        foreach (var (years, simpson, step) in risk.Grid())
        {
            LaneTransition<T>? move = null;
            if (step > 0)
            {
                move = moves.GetValueOrDefault((lastStep, step)) ?? (moves[(lastStep, step)] = new(halves.Of(lastStep) * halves.Of(step)));
                (mean, lastStep) = (mean * halves.Of(lastStep) * halves.Of(step), step);
            }

            var (mark, weight) = (marks.At(years), simpson * model.Discount.Factor(years));
            var columns = halves.Of(lastStep) * Matrix<double>.Build.DenseOfColumnArrays(mark.Columns);
            stages.Add(new(mark.Date, weight, step, move, new(columns)));
            AddControlMeans(weight, (mean * columns).AsArray());
        }

        Stages = [.. stages];
    }

    public CollateralStrategy[] Strategies { get; }

    /// <summary>The strategies, with those together that differ only in their initial margins, as in the search for the best.</summary>
    public Margined[][] Families { get; }

    public double[] Prior { get; }

    public double[][] Drifts { get; }

    public WeightedStage<T>[] Stages { get; }

    /// <summary>The controls' means. They are exact at any step, since the signal leaves the mean of the weights as it is.</summary>
    public double[] ControlMeans { get; } = new double[Controls];

    /// <summary>Brings each control to a size near 1, where the driver can tell a constant one from its rounding.</summary>
    public double[] ControlScales { get; }

    /// <summary>Adds one node's part to the three controls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddControls(Span<T> controls, T weight, ReadOnlySpan<T> sums)
    {
        controls[0] = T.Fma(weight, sums[MarketView.SellerCloseOutSum], controls[0]);
        controls[1] = T.Fma(weight, sums[MarketView.BuyerCloseOutSum], controls[1]);
        controls[2] = T.Fma(weight, sums[MarketView.SellerRateSum], controls[2]);
    }

    private void AddControlMeans(double weight, double[] sums) =>
        Vectors.AddScaled(
            ControlMeans,
            weight,
            [sums[MarketView.SellerCloseOutSum], sums[MarketView.BuyerCloseOutSum], sums[MarketView.SellerRateSum]]
        );
}
