using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Credence.Claims;
using Credence.Filtering;
using Credence.Market;
using Credence.Models;
using Credence.Models.Structural;

namespace Credence.Tests.Snapshots.Structural;

/// <summary>Turns the inputs of a reference case into the library's types.</summary>
internal static class StructuralInputs
{
    public const string File = "structural.json";

    public static JsonElement Own(string name) => ReferenceCase.Own(File, name).GetProperty("inputs");

    public static Firm Firm(JsonElement inputs)
    {
        var model = inputs.GetProperty("model");
        return new(
            model.Number("barrier"),
            model.Number("sigma"),
            Rate.FromDecimal(model.Number("rate")),
            model.Number("payout"),
            recovery: 0.4
        );
    }

    public static AssetBelief Prior(JsonElement inputs)
    {
        var prior = inputs.GetProperty("prior");
        return prior.GetProperty("type").GetString() switch
        {
            "point" => AssetBelief.Known(Firm(inputs), prior.Number("asset")),
            "displacedLognormal" => AssetBelief.DisplacedLognormal(Firm(inputs), prior.Number("logMean"), prior.Number("logSd")),
            var other => throw new InvalidDataException($"Unknown prior {other}."),
        };
    }

    public static CapitalRatioModel CapitalRatio(JsonElement inputs)
    {
        var model = inputs.GetProperty("capitalRatio");
        return new(model.Number("intercept"), model.Number("slope"), model.Number("noiseSd"));
    }

    public static AssetStep[] Steps(JsonElement inputs) =>
        [
            .. inputs
                .Items("steps")
                .Select(step => new AssetStep(
                    step.Number("dt"),
                    step.EnumerateObject()
                        .Where(seen => seen.Name != "dt")
                        .Select(seen => Observation(inputs, seen.Name, seen.Value.GetDouble()))
                )),
        ];

    public static AssetBelief Posterior(JsonElement inputs, Func<Firm, AssetFilter> engine) =>
        engine(Firm(inputs)).Run(Prior(inputs), Steps(inputs)).Belief;

    public static Coco AccountingCoco(JsonElement inputs) =>
        new(
            inputs.Numbers("couponTimes"),
            inputs.Number("coupon"),
            inputs.Number("maturity"),
            CocoTrigger.Accounting(inputs.Number("triggerRatio"), inputs.Number("reportInterval")),
            CocoConversion.WriteDown(inputs.Number("retainedFraction", 0))
        );

    /// <summary>The outputs of a filter case, by name.</summary>
    public static Dictionary<string, Func<double>> Summary(AssetBelief belief) =>
        new()
        {
            ["mean"] = () => belief.Mean,
            ["sd"] = () => belief.StandardDeviation,
            ["intensity"] = () => belief.Intensity,
            ["equity"] = belief.Equity,
            ["equityImpliedAsset"] = belief.EquityImpliedAsset,
            ["defaultProbability1y"] = () => belief.DefaultProbability(1),
            ["defaultProbability5y"] = () => belief.DefaultProbability(5),
            ["cdsSpread5yLgd60"] = () => CdsSpread(belief, 5),
        };

    public static double CdsSpread(AssetBelief belief, double years) => belief.ParSpread(new Cds(Schedule.Quarterly(years))).Value;

    /// <summary>The deterministic signal of a Kalman case.</summary>
    public static double[] KalmanSignal(JsonElement inputs)
    {
        var formula = Regex.Match(
            inputs.GetProperty("dzFormula").GetString()!,
            @"^dz_k = signalStrength\*ln\(([\d.]+)\)\*dt \+ sqrt\(2\*dt\)\*sin\(k\*k\)"
        );
        Assert.True(formula.Success, "Unknown formula for the signal.");
        var (dt, drift) = (
            inputs.Number("dt"),
            inputs.Number("signalStrength") * Math.Log(double.Parse(formula.Groups[1].Value, CultureInfo.InvariantCulture))
        );
        return
        [
            .. Enumerable.Range(1, inputs.Whole("stepCount")).Select(k => (drift * dt) + (Math.Sqrt(2 * dt) * Math.Sin((double)k * k))),
        ];
    }

    public static LognormalAssets Kalman(JsonElement inputs)
    {
        var (model, prior) = (inputs.GetProperty("model"), inputs.GetProperty("prior"));
        var filter = new KalmanAssetFilter(
            model.Number("rate") - model.Number("payout"),
            model.Number("sigma"),
            inputs.Number("signalStrength"),
            inputs.Number("dt")
        );
        return filter.Run(new LognormalAssets(prior.Number("logMean"), Math.Pow(prior.Number("logSd"), 2)), KalmanSignal(inputs)).Belief;
    }

    private static AssetObservation Observation(JsonElement inputs, string kind, double value)
    {
        double Of(string block, string field) => inputs.GetProperty(block).Number(field);
        return kind switch
        {
            "report" => AssetObservation.BiasedReport(value, Of("reportNoise", "mean"), Of("reportNoise", "sd")),
            "news" => AssetObservation.News((int)value, inputs.GetProperty("news").Numbers("assetThresholds"), Of("news", "noiseSd")),
            "dividend" => AssetObservation.Dividend(value, Of("dividendFraction", "mean"), Of("dividendFraction", "sd")),
            "capitalRatio" => AssetObservation.CapitalRatio(value, CapitalRatio(inputs)),
            "dz" => AssetObservation.Signal(value, inputs.Number("signalStrength")),
            _ => throw new InvalidDataException($"Unknown observation {kind}."),
        };
    }
}
