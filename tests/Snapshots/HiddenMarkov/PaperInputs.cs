using System.Text.Json;
using Credence.Claims;
using Credence.Filtering;
using Credence.Market;
using Credence.Models.HiddenMarkov;

namespace Credence.Tests.Snapshots.HiddenMarkov;

/// <summary>Builds models and contracts from the inputs of the portfolio reference cases, in the papers' conventions.</summary>
public static class PaperInputs
{
    public const string File = "portfolio.json";

    public static HiddenMarkovModel Model(JsonElement inputs)
    {
        var json = inputs.GetProperty("model");
        var (intensities, recovery) = (json.Numbers("lam"), 1 - json.Number("lgd"));
        var belief =
            inputs.Optional("prior") is not null ? Belief.FromWeights(inputs.Numbers("prior"))
            : json.Optional("pi") is not null ? Belief.FromWeights(json.Numbers("pi"))
            : Belief.Uniform(intensities.Length);
        return new HiddenMarkovModel(
            Generator.FromRows(json.Rows("Q")),
            [new(json.Whole("m"), intensities, recovery)],
            belief,
            DiscountCurve.Flat(Rate.FromDecimal(json.Number("r")))
        )
            .WithSignal(json.Number("c", 0))
            .WithPastDefaults((int)inputs.Number("defaults_so_far", 0), recovery);
    }

    public static Schedule Life(JsonElement inputs, string maturity = "maturity") => Schedule.Quarterly(inputs.Number(maturity));

    public static Tranche Tranche(double[] points, Schedule schedule) => new(new Layer(points[0], points[1], Amortisation.None), schedule);

    public static IndexOption[] Options(JsonElement inputs, OptionRight right) =>
        [
            .. inputs
                .Numbers("strikes")
                .Select(strike => IndexOption.Plain(right, inputs.Number("expiry"), inputs.Number("tenor"), Spread.FromDecimal(strike))),
        ];

    public static double Tolerance(ReferenceCase reference, string output, double expected)
    {
        var tolerances = reference.Json.GetProperty("tolerance");
        return tolerances.Number(output, tolerances.Number("abs")) + (tolerances.Number("rel", 0) * Math.Abs(expected));
    }
}
