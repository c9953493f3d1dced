using System.Text.Json;
using Credence.Counterparty;
using Credence.Filtering;
using Credence.Market;

namespace Credence.Tests.Snapshots.Counterparty;

/// <summary>Turns the inputs of a reference case into the library's values.</summary>
internal static class CaseInputs
{
    public const string File = "counterparty.json";

    public static readonly Party[] Parties = Enum.GetValues<Party>();

    public static CdsTerms Terms(JsonElement inputs) => CdsTerms.Continuous(inputs.Number("maturity"));

    /// <summary>A case that calibrates has no belief or intensities, and starts from plain ones.</summary>
    public static CounterpartyModel Model(JsonElement inputs)
    {
        var generator = Generator.FromRows(inputs.Rows("generator"));
        Obligor Name(string key) =>
            new(
                inputs.Optional("intensity")?.Numbers(key) ?? Enumerable.Range(1, generator.States).Select(k => 0.01 * k),
                inputs.GetProperty("lgd").Number(key),
                inputs.Optional("lgd_collateral")?.Number(key, 0) ?? 0
            );

        var belief = inputs.Optional("pi0") is null ? Belief.Uniform(generator.States) : Belief.FromWeights(inputs.Numbers("pi0"));
        var model = new CounterpartyModel(
            generator,
            belief,
            Name("B"),
            Name("R"),
            Name("S"),
            DiscountCurve.Flat(Rate.FromDecimal(inputs.Number("short_rate")))
        );
        var byState = inputs.Optional("signal_drift") is null
            ?
            [
                [],
            ]
            : inputs.Rows("signal_drift");
        return model.WithSignal(byState[0].Select((_, d) => byState.Select(row => row[d])));
    }

    public static CounterpartyRisk Risk(JsonElement inputs) =>
        new(
            Model(inputs),
            NettingSet.Bought(Terms(inputs), Spread.FromDecimal(inputs.Number("contract_spread"))),
            Enum.Parse<Information>(
                (inputs.Optional("information")?.GetString() ?? "incomplete").Replace("_", "", StringComparison.Ordinal),
                ignoreCase: true
            )
        );

    public static CollateralStrategy Strategy(JsonElement json) =>
        json.GetProperty("type").GetString() switch
        {
            "none" => CollateralStrategy.None,
            "market" => CollateralStrategy.Market,
            "optimal" => CollateralStrategy.Optimal,
            "threshold" => CollateralStrategy.Threshold(
                json.Number("m1", double.PositiveInfinity),
                json.Number("m2", double.PositiveInfinity),
                json.Number("gamma", 0)
            ),
            "spread_based" => CollateralStrategy.SpreadBased(
                json.Optional("divisor")?.GetString() switch
                {
                    "none" => ContagionEstimate.CovarianceOnly,
                    "defaulter" or null => ContagionEstimate.OverDefaulterHazard,
                    var other => throw new InvalidDataException($"Unknown divisor {other}."),
                }
            ),
            var other => throw new InvalidDataException($"Unknown strategy {other}."),
        };
}
