using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>What is measured on direct paths: the losses at the first default, and the exposure until then.</summary>
internal sealed class DirectSimulation(CounterpartyRisk risk, params CollateralStrategy[] strategies)
{
    private readonly Marks marks = new(risk.Model, risk.Trades, strategies);

    public ValueList<Adjustments> MeanLosses(Simulation simulation) => Adjustments.From(SimulateLosses(simulation, (_, _, _) => { }));

    /// <summary>For each strategy, on the same paths.</summary>
    public DefaultLosses[] Losses(Simulation simulation)
    {
        var (ofBuyer, ofSeller) = (Histograms(strategies.Length, simulation), Histograms(strategies.Length, simulation));
        var means = SimulateLosses(simulation, (s, defaulter, loss) => (defaulter == Party.Seller ? ofBuyer : ofSeller)[s].Add(loss));
        Estimate Mean(int s, int output) => means[(Adjustments.Outputs * s) + output];
        return [.. strategies.Select((_, s) => new DefaultLosses(ofBuyer[s].ToLaw(Mean(s, 0)), ofSeller[s].ToLaw(Mean(s, 1))))];
    }

    /// <summary>For each strategy and date, on the same paths.</summary>
    public ValueList<Exposure>[] Exposures(ValueList<double> dates, Simulation simulation)
    {
        var grid = risk.Grid(dates);
        int[] nodes = [.. dates.Select(date => Math.Max(Array.FindLastIndex(grid, node => node.Years <= date + (2 * TimeGrid.Hair)), 0))];
        var marked = Array.ConvertAll(nodes, n => marks.At(grid[n].Years));
        var markedAfterReference = Array.ConvertAll(nodes, n => marks.AfterReferenceDefault?.At(grid[n].Years));
        var cells = strategies.Length * nodes.Length;
        var (positives, negatives) = (Histograms(cells, simulation), Histograms(cells, simulation));
        void Payoff(DirectPath path, PathBlock block, int index)
        {
            for (var (i, n) = (0, 0); i < nodes.Length && grid[nodes[i]].Years < path.EndTime; i++)
            {
                for (; n <= nodes[i]; n++)
                {
                    path.Reach(grid[n]);
                }

                var state = (path.HasReference ? marked[i] : markedAfterReference[i]!).Under(path.Belief);
                for (var s = 0; s < strategies.Length; s++)
                {
                    var (cell, collateral) = ((s * nodes.Length) + i, strategies[s].Amount(state));
                    var atDefault = Math.Max(state.ValueAfterSellerDefault - collateral, 0);
                    positives[cell].Add(block.Output(3 * cell)[index] = Math.Max(state.Value - collateral, 0));
                    negatives[cell].Add(block.Output((3 * cell) + 1)[index] = Math.Max(collateral - state.Value, 0));
                    block.Output((3 * cell) + 2)[index] = state.View.SellerIntensity * atDefault;
                }
            }
        }

        var means = DirectKernel.Simulate(risk, simulation, 3 * cells, Payoff, grid[..(nodes[^1] + 1)]);
        Exposure At(int cell, int i) =>
            new(
                dates[i],
                positives[cell].ToLaw(means[3 * cell]),
                negatives[cell].ToLaw(means[(3 * cell) + 1]),
                GivenSellerDefault(means[(3 * cell) + 2], dates[i], isCashDue: grid[nodes[i]].Years < risk.Trades.CashYears)
            );
        return [.. strategies.Select((_, s) => ValueList.WrapUnsafe([.. dates.Select((_, i) => At((s * nodes.Length) + i, i))]))];
    }

    private Histogram[] Histograms(int count, Simulation simulation) =>
        [.. Enumerable.Range(0, count).Select(_ => new Histogram(risk.Trades.GrossNotional, simulation))];

    // A mean weighted by the seller's intensity, over the density of the seller defaulting first, is a mean given that default.
    private Estimate GivenSellerDefault(Estimate weighted, double years, bool isCashDue)
    {
        var running = isCashDue ? risk.Model.Until(Party.Buyer, Party.Seller) : risk.Model.Until(CounterpartyModel.Parties);
        var density = Vectors.Dot(running.Forward(risk.Model.Belief.Span, years), risk.Model.Seller.Rates.Span);
        return weighted.Scale(density > 1e-200 ? 1 / density : 0);
    }

    // Only a path on which the buyer or the seller defaults first needs filtering. The collateral is read before the belief jumps.
    private Estimate[] SimulateLosses(Simulation simulation, Action<int, Party, double> onLoss)
    {
        var grid = risk.Grid();
        return DirectKernel.Simulate(risk, simulation, Adjustments.Outputs * strategies.Length, (path, block, index) =>
        {
            if (path.EndedBy == Party.Reference)
            {
                return;
            }

            path.ReachEnd(grid);
            var (state, discount) = (marks.On(path, path.EndTime), risk.Model.Discount.Factor(path.EndTime));
            for (var i = 0; i < strategies.Length; i++)
            {
                var collateral = strategies[i].Amount(state);
                var cva = path.EndedBy == Party.Seller ? discount * state.LossAtSellerDefault(collateral) : 0;
                var dva = path.EndedBy == Party.Buyer ? discount * state.LossAtBuyerDefault(collateral) : 0;
                Adjustments.Record(block, i, index, [cva], [dva]);
                onLoss(i, path.EndedBy, cva + dva);
            }
        });
    }
}
