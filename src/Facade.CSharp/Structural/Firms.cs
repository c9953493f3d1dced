using Credence.Claims;
using Credence.Market;
using Credence.Models.Structural;
using Credence.Numerics;

namespace Credence;

/// <summary>Firms whose assets cannot be seen, and their contingent convertibles.</summary>
public static class Firms
{
    /// <summary>Finds the firm from its five-year CDS spread and its market value. The arguments are those of <see cref="FirmMarket"/>.</summary>
    /// <exception cref="NoSolutionException">No volatility gives the spread.</exception>
    public static AssetBelief Calibrate(
        Spread fiveYearSpread,
        double marketCapitalisation,
        double assetToBarrier,
        Rate rate,
        double payout,
        double recovery = 0.4,
        double priorLogSd = 0)
    {
        var market = new FirmMarket([FirmQuote.Quarterly(5, fiveYearSpread)], marketCapitalisation, assetToBarrier, rate, payout, recovery);
        return FirmCalibration.Fit(market, priorLogSd).OrThrow().Belief;
    }

    /// <summary>
    /// Reads a table with a <c>date</c> column and any of <c>report</c>, <c>news</c>, <c>dividend</c>, <c>capital_ratio</c> and <c>signal</c>.
    /// </summary>
    /// <exception cref="InputException">
    /// The file cannot be used, or it and <paramref name="disclosures"/> do not have the same kinds of observation.
    /// </exception>
    public static FirmHistory Read(string path, FirmDisclosures disclosures, ReadOptions? options = null) =>
        new(path, Check.NotNull(disclosures), options);

    /// <summary>Prices a contingent convertible with an accounting or an asset trigger. <see cref="CocoModel"/> has the rest.</summary>
    public static CocoValue Price(Coco coco, AssetBelief bank, CapitalRatioModel capitalRatio) =>
        new CocoModel(bank).WithCapitalRatio(capitalRatio).Price(coco);
}
