using Credence.Claims;
using Credence.Market;
using Credence.Models.Structural;
using Credence.Numerics;

namespace Credence;

/// <summary>Firms whose assets cannot be seen, and their contingent convertibles.</summary>
public static class Firms
{
    /// <summary>
    /// Finds the firm from its five-year CDS spread and its market value. The arguments are those of <see cref="FirmMarket"/>.
    /// </summary>
    /// <exception cref="NoSolutionException">No volatility gives the spread.</exception>
    public static AssetBelief Calibrate(
        Spread fiveYearSpread,
        double marketCapitalisation,
        double assetToBarrier,
        Rate rate,
        double payout,
        double recovery = 0.4,
        double priorLogSd = 0
    )
    {
        var market = new FirmMarket([FirmQuote.Quarterly(5, fiveYearSpread)], marketCapitalisation, assetToBarrier, rate, payout, recovery);
        return FirmCalibration.Fit(market, priorLogSd).OrThrow().Belief;
    }

    /// <summary>Prices a contingent convertible with an accounting or an asset trigger. <see cref="CocoModel"/> has the rest.</summary>
    public static CocoValuation PriceCoco(Coco coco, AssetBelief bank, CapitalRatioModel capitalRatio) =>
        new CocoModel(bank).WithCapitalRatio(capitalRatio).Price(coco);
}
