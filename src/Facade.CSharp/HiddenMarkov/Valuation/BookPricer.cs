using Credence.Claims;
using Credence.Market;
using Credence.Models.HiddenMarkov;
using Credence.Numerics;

namespace Credence;

/// <summary>Values a book on a fitted model. It values the deals, adds them up, and then moves the market under the whole.</summary>
internal sealed class BookPricer(MarketModel fit, ValuationSettings settings)
{
    private readonly BookAdmission admission = new(fit);

    public BookValuation Value(Book book)
    {
        var currency = BookRouter.Admit(book, fit.Market);
        var trades = book.Trades.Select(admission.Admit).ToList();
        Deal DealOf(string id) =>
            trades.Find(one => one.Trade.Id == id)?.Deal
            ?? throw new ArgumentException($"The book has no trade with the id '{id}' to hedge with.");
        var hedging = settings.HedgeIds.Select(DealOf).ToList();
        var comparison = settings.Compares ? new BookComparison(fit) : null;
        var coupon = HedgingCoupon(trades);
        var index = fit.Model.SensitivityOf(fit.Benchmark.AtCoupon(coupon));

        // The stages' weights are rough shares of the time that the deals take.
        var (ofDefaults, ofQuotes) = (0.1 * settings.Defaults.Count, settings.HedgesInQuotes ? 0.3 : 0);
        var stages = new Stages(settings.Simulation.Progress, 1.05 + ofDefaults + ofQuotes);
        var deals = new DealValues(fit, trades, index, settings, stages.Next());
        var units = deals.Lines.ToDictionary(
            unit => unit.Deal,
            unit => unit.Line with { BaseCorrelation = comparison?.Of(unit.Line.Terms) }
        );
        var (lines, risk) = (trades.ConvertAll(one => units[one.Deal].ScaledTo(one.Trade)), deals.Risk);
        var total = new BookTotal(
            Estimate.Sum(lines.Select(line => line.Value)),
            Estimate.Sum(lines.Select(line => line.JumpOnDefault ?? default)),
            coupon,
            risk.HedgeWith([index]),
            hedging.Count > 0 ? risk.HedgeWith(hedging.Select(deals.RiskOf)) : null
        );

        var held = trades.Zip(lines, (one, line) => (one.Deal with { Terms = line.Terms }, one.Trade.Position));
        var quiet = settings.Simulation.Reporting(null);

        // Trades in one option are netted first, so that their errors cancel as their values do.
        var options = trades.Where(one => one.Deal.Terms.IsOption).GroupBy(one => one.Deal, one => one.Trade.Position);
        var position = new BookPosition(fit, held, quiet, settings.MethodFor(fit))
        {
            OptionsToday = Estimate.Sum(options.Select(same => units[same.Key].Value.Scale(same.Sum()))),
        };
        var stress = new BookStress(fit, position, quiet);
        var outcomes = stress.After(settings.Defaults, admission, total.Value, stages.Next(ofDefaults));
        var hedges = settings.HedgesInQuotes ? stress.ByQuote(stages.Next(ofQuotes)) : [];
        List<NameRisk> names = [.. stress.ByName(risk)];
        settings.Simulation.Progress?.Invoke(1);
        total = names.Count > 0 ? total with { Cs01 = Estimate.Sum(names.Select(name => name.Cs01)) } : total;
        return new(
            lines,
            total,
            fit,
            [.. book.Warnings, .. fit.Warnings, .. admission.Warnings(trades), .. Unhedged(hedges), .. comparison?.Warnings(lines) ?? []]
        )
        {
            Currency = currency,
            OptionMethod = settings.MethodFor(fit),
            BaseCorrelation = comparison?.Fit,
            Names = names,
            QuoteHedges = [.. hedges.OfType<QuoteHedge>()],
            AfterDefaults = outcomes,
        };
    }

    private IEnumerable<string> Unhedged(List<QuoteHedge?> hedges)
    {
        if (hedges.Contains(null))
        {
            var quotes = fit.Market.Cite(hedges.Index().Where(hedge => hedge.Item is null).Select(hedge => hedge.Index));
            yield return $"{fit.Market}: the hedge in quoted tranches is not whole, since no belief lets these move alone: {quotes}.";
        }
    }

    // A desk hedges with the index that it already trades.
    private Spread HedgingCoupon(List<DatedTrade> trades) =>
        trades
            .Select(one => one.Deal.Terms)
            .FirstOrDefault(terms => terms.Kind == ProductKind.Index && terms.MaturityOn(fit.Market.Date) == fit.Market.Benchmark)
            ?.Coupon
        ?? fit.BenchmarkCoupon;
}
