using Credence.Market;
using Credence.Models.Structural;

namespace Credence.Cli;

/// <summary>The flags that describe a firm and the belief about its assets, either outright or through market prices.</summary>
internal sealed class FirmFlags
{
    private readonly DiscountOptions discount = new();
    private readonly Flag<double> asset = Flags.Amount("--asset", "The expected asset value, in the unit of all other money.");
    private readonly Flag<double> barrier = Flags.Amount("--barrier", "The asset value at which the firm defaults.");
    private readonly Flag<double> volatility = Flags
        .Quantity("--volatility", "The assets' volatility a year.")
        .Where(x => x > 0, "must be above zero");

    private readonly Flag<double> payout = Flags
        .Fraction("--payout", "The share of the assets paid out a year.")
        .Where(x => x > 0, "must be above zero")
        .Required();

    private readonly Flag<double> recovery = Flags.Fraction("--recovery", "The recovery rate of CDS.").Default("40%");
    private readonly Flag<Spread> cds = Flags.Spread(
        "--cds",
        "A five-year spread to calibrate to, in place of --asset, --barrier and --volatility."
    );
    private readonly Flag<double> marketCap = Flags.Amount("--market-cap", "With --cds: the value of all the shares.");

    private readonly Flag<double> assetToBarrier = Flags
        .Number("--asset-to-barrier", "With --cds: book assets over book debt.")
        .Where(x => x > 1, "must be above 1");

    private readonly Flag<double> priorLogSd = Flags
        .Quantity("--prior-log-sd", "The standard deviation of ln(asset - barrier); 0 if the assets are known.", 3)
        .Where(x => x is >= 0 and <= 3, "must be between 0 and 3")
        .Default("0");

    private readonly Flag<double> intercept = Flags.Number(
        "--ratio-intercept",
        "c in: ln(capital ratio) = c + d ln(1 - barrier/asset) + noise."
    );
    private readonly Flag<double> slope = Flags.Positive("--ratio-slope", "d in the same.");
    private readonly Flag<double> ratioNoise = Flags.Fraction("--ratio-noise", "The standard deviation of that noise.");

    public IEnumerable<Flag> All =>
        [asset, barrier, volatility, payout, recovery, priorLogSd, cds, marketCap, assetToBarrier, .. RatioFlags, .. discount.All];

    public Flag[] RatioFlags => [intercept, slope, ratioNoise];

    public AssetBelief Belief(Invocation run)
    {
        var rate = discount.Flat(run);
        if (run.Has(cds))
        {
            run.Refuse("with --cds, which determines it", asset, barrier, volatility);
            return Firms.Calibrate(
                run.Get(cds),
                run.Get(marketCap),
                run.Get(assetToBarrier),
                rate,
                run.Get(payout),
                run.Get(recovery),
                run.Get(priorLogSd)
            );
        }

        run.Refuse("without --cds", marketCap, assetToBarrier);
        return AssetBelief.Around(
            new(run.Get(barrier), run.Get(volatility), rate, run.Get(payout), run.Get(recovery)),
            run.Get(asset),
            run.Get(priorLogSd)
        );
    }

    public CapitalRatioModel CapitalRatio(Invocation run) => new(run.Get(intercept), run.Get(slope), run.Get(ratioNoise));

    public static object Json(AssetBelief belief) =>
        new
        {
            asset = belief.Mean,
            assetSd = belief.StandardDeviation,
            belief.Firm.Barrier,
            belief.Firm.Volatility,
            belief.Firm.Rate,
            belief.Firm.Payout,
            belief.Firm.Recovery,
            equity = belief.Equity(),
        };

    public static Document Describe(Document document, AssetBelief belief) =>
        document
            .Fact("Assets", Money(belief.Mean) + (belief.StandardDeviation > 0 ? $" ± {Money(belief.StandardDeviation)}" : ", known"))
            .Fact("Barrier", Money(belief.Firm.Barrier))
            .Fact("Equity", Money(belief.Equity()))
            .Fact("Volatility", Format.Percent(belief.Firm.Volatility, 3))
            .Fact("Rate", Format.Percent(belief.Firm.Rate.Value, 3))
            .Fact("Payout", Format.Percent(belief.Firm.Payout, 3));

    public static string Money(double amount) => Format.Significant(amount, 5);
}
