using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>
/// The survival-weighted simulation, one path a lane. Neither the chain nor the defaults are drawn. A path carries weights: the belief
/// times the probability that nobody has defaulted. Only the signal is random, and every node adds the loss that is expected there. A batch
/// of registers goes through time together, so that a strategy is called once a node for all of them.
/// </summary>
internal sealed class WeightedKernel<T> : IPathKernel
    where T : unmanaged, ILanes<T>
{
    private const int Batch = 16;

    private readonly WeightedPlan<T> plan;
    private readonly int states;
    private readonly int sumCount;
    private readonly SignalLanes<T> signal;

    // One entry for each register of the batch; or for each register and state, register and control, or strategy and register.
    private readonly RandomLanes<T>[] randoms = new RandomLanes<T>[Batch];
    private readonly MarketView<T>[] views = new MarketView<T>[Batch];
    private readonly LaneBuffer<T> collateral = new(Batch);
    private readonly LaneBuffer<T> weights;
    private readonly LaneBuffer<T> controls = new(Batch * WeightedPlan<T>.Controls);
    private readonly LaneBuffer<T> cva;
    private readonly LaneBuffer<T> dva;

    // Scratch space for one register.
    private readonly LaneBuffer<T> sums = new(MarketView.AllSums);
    private readonly LaneBuffer<T> moved;

    public WeightedKernel(WeightedPlan<T> plan)
    {
        (this.plan, states, sumCount) = (plan, plan.Prior.Length, plan.Stages[0].Sums.PaddedStates);
        (weights, moved, signal) = (new(Batch * states), new(states + 2), new(plan.Drifts, states));
        (cva, dva) = (new(Batch * plan.Strategies.Length), new(Batch * plan.Strategies.Length));
    }

    public int Outputs => (Adjustments.Outputs * plan.Strategies.Length) + Controls;

    public int Controls => WeightedPlan<T>.Controls;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(PathBlock block)
    {
        for (var first = 0; first < block.Count; first += Batch * T.Count)
        {
            var registers = Math.Min(Batch, (block.Count - first + T.Count - 1) / T.Count);
            Start(block, first, registers);
            foreach (var stage in plan.Stages)
            {
                block.Cancellation.ThrowIfCancellationRequested();
                signal.Step = stage.Step;
                for (var r = 0; stage.Move is not null && r < registers; r++)
                {
                    Observe(stage.Move, r);
                }

                Look(stage, registers);
                foreach (var family in plan.Families)
                {
                    AddLosses(stage, family, registers);
                }
            }

            Deliver(block, first, registers);
        }
    }

    private static ReadOnlySpan<double> Paths(LaneBuffer<T> totals, int strategy, int registers) =>
        MemoryMarshal.Cast<T, double>(totals.Span.Slice(strategy * Batch, registers));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Start(PathBlock block, int first, int registers)
    {
        controls.Span.Clear();
        cva.Span.Clear();
        dva.Span.Clear();
        for (var r = 0; r < registers; r++)
        {
            randoms[r] = block.Random<T>(first + (r * T.Count));
            for (var k = 0; k < states; k++)
            {
                weights.Span[(r * states) + k] = T.Of(plan.Prior[k]);
            }
        }
    }

    // Draws a state from the belief and a signal from the state, then applies Bayes' rule and keeps the weights' sum.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Observe(LaneTransition<T> move, int register)
    {
        ref var random = ref randoms[register];
        var after = weights.Span.Slice(register * states, states);
        move.Apply(after, moved.Span);
        var before = moved.Span[..after.Length];
        T mass = default;
        foreach (var weight in before)
        {
            mass += weight;
        }

        var target = random.Uniform() * mass;
        var total = signal.Weigh(before, target, before, after, ref random);
        var scale = MarketView.Ratio(mass, total, default);
        foreach (ref var weight in after)
        {
            weight *= scale;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Look(WeightedStage<T> stage, int registers)
    {
        var used = sums.Span[..sumCount];
        for (var r = 0; r < registers; r++)
        {
            stage.Sums.Apply(weights.Span.Slice(r * states, states), used);
            MarketView.Read(used, ref views[r]);
            WeightedPlan<T>.AddControls(controls.Span[(r * Controls)..], T.Of(stage.Weight), used);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLosses(WeightedStage<T> stage, Margined[] family, int registers)
    {
        var losses = stage.Date.Losses;
        Span<T> amounts = collateral.Span[..registers],
            ofBuyer = cva.Span,
            ofSeller = dva.Span;
        family[0].Rule.Fill(stage.Date, views.AsSpan(0, registers), amounts);
        for (var r = 0; r < amounts.Length; r++)
        {
            ref readonly var view = ref views[r];
            var weight = view.Mass * T.Of(stage.Weight);
            var (sellerFails, afterSeller) = (weight * view.SellerIntensity, view.ValueAfterSeller);
            var (buyerFails, afterBuyer) = (weight * view.BuyerIntensity, view.ValueAfterBuyer);
            foreach (var strategy in family)
            {
                var (amount, i) = (amounts[r] + T.Of(strategy.Margin), (strategy.Place * Batch) + r);
                ofBuyer[i] = T.Fma(sellerFails, losses.AtSellerDefault(afterSeller, amount), ofBuyer[i]);
                ofSeller[i] = T.Fma(buyerFails, losses.AtBuyerDefault(afterBuyer, amount), ofSeller[i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deliver(PathBlock block, int first, int registers)
    {
        for (var strategy = 0; strategy < plan.Strategies.Length; strategy++)
        {
            Adjustments.Record(block, strategy, first, Paths(cva, strategy, registers), Paths(dva, strategy, registers));
        }

        for (var c = 0; c < Controls; c++)
        {
            for (var r = 0; r < registers; r++)
            {
                var centred = (controls.Span[(r * Controls) + c] - T.Of(plan.ControlMeans[c])) * T.Of(plan.ControlScales[c]);
                T.Store(centred, block.Output(Outputs - Controls + c)[(first + (r * T.Count))..]);
            }
        }
    }
}
