using Credence.Models.HiddenMarkov;
using Credence.Numerics;

namespace Credence;

/// <summary>
/// A book's distinct deals, each valued once, in batches that run side by side. A batch shares a schedule's tables, or the paths of
/// options. A sensitivity has a figure for each name, so only the book's is kept, and those of the deals that are to hedge with.
/// </summary>
internal sealed class DealValues
{
    private readonly Dictionary<Deal, (TradeValue Line, Sensitivity? Risk)> units;

    /// <summary>Values the trades, each with its hedge in an index that has a given sensitivity.</summary>
    public DealValues(MarketModel fit, List<DatedTrade> trades, Sensitivity index, ValuationSettings settings, Action<double>? progress)
    {
        var (pricer, onIndex) = (new ProductPricer(fit, settings.Simulation, settings.MethodFor(fit)), new Regression([index]));
        var (byDeal, batches) = (trades.ToLookup(one => one.Deal, one => one.Trade), Batches(fit, trades));
        var stages = new Stages(progress, batches.Sum(Work));
        (TradeValue, Sensitivity?) Kept(UnitValue unit) =>
            (
                unit.Line with
                {
                    IndexHedge = onIndex.Notionals(unit.Risk.Shocks)[0],
                },
                byDeal[unit.Deal].Any(trade => settings.HedgeIds.Contains(trade.Id)) ? unit.Risk : null
            );
        (Dictionary<Deal, (TradeValue, Sensitivity?)> Units, Sensitivity Risk) Value(List<DatedTrade> batch)
        {
            var stage = stages.Next(Work(batch));
            var values = pricer.Value(batch, stage).ToList();
            stage?.Invoke(1);
            var risks = values.SelectMany(unit => byDeal[unit.Deal].Select(trade => (trade.Position, unit.Risk)));
            return (values.ToDictionary(unit => unit.Deal, Kept), Sensitivity.Sum([.. risks]));
        }

        var valued = Jobs.Run(batches, Value, settings.Simulation.Threads);
        units = valued.SelectMany(batch => batch.Units).ToDictionary();
        Risk = valued.Select(batch => batch.Risk).Aggregate((x, y) => x + y);
    }

    /// <summary>The whole book's.</summary>
    public Sensitivity Risk { get; }

    /// <summary>Each deal as bought on a notional of 1.</summary>
    public IEnumerable<(Deal Deal, TradeValue Line)> Lines => units.Select(unit => (unit.Key, unit.Value.Line));

    /// <summary>The sensitivity of one unit of a deal that the settings hedge with.</summary>
    public Sensitivity RiskOf(Deal deal) => units[deal].Risk!;

    // Options take longest, and so come last to start first.
    private static List<List<DatedTrade>> Batches(MarketModel fit, List<DatedTrade> trades)
    {
        var distinct = trades.DistinctBy(one => one.Deal).ToLookup(one => one.Deal.Terms.IsOption);
        var options = distinct[true].GroupBy(one => (one.Deal.Terms.Expiry, one.Deal.Terms.Maturity));
        var others = distinct[false].GroupBy(one => (one.Deal.IsOnOneName, one.Deal.Terms.MaturityOn(fit.Market.Date)));

        // Named members make each tranche slow, so their batches are small, to keep every core busy.
        var size = fit.Model.Pool.Members is null ? 512 : 4;
        return [.. others.SelectMany(same => same.Chunk(size)).Concat<IEnumerable<DatedTrade>>(options).Select(same => same.ToList())];
    }

    // Roughly, in swaps.
    private static double Work(List<DatedTrade> batch) => batch.Count + (batch[0].Deal.Terms.IsOption ? 500 : 10);
}
