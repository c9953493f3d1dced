using System.Text.Json;
using Credence.Counterparty;
using Credence.Filtering;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Tests.Snapshots.Counterparty;

public sealed class CounterpartyReferenceTests
{
    public static TheoryData<string> Cases => ReferenceCase.Names(CaseInputs.File);

    [ReferenceTheory(CaseInputs.File)]
    [MemberData(nameof(Cases))]
    [Trait("Category", "Reference")]
    public void Matches_the_reference(string name)
    {
        var reference = ReferenceCase.Load(CaseInputs.File, name, (one, output, _) => one.Json.GetProperty("tolerance").Number(output));
        Action<ReferenceCase> check = reference.Kind switch
        {
            "marginals" => Marginals,
            "adjustments" => Adjust,
            "simplified" => Shortcut,
            "calibration" => Calibrate,
            "default_jump" => DefaultJump,
            var kind => throw new InvalidDataException($"Unknown kind {kind}."),
        };
        check(reference);
        reference.AssertAllChecked();
    }

    private static void Marginals(ReferenceCase reference)
    {
        var risk = CaseInputs.Risk(reference.Inputs);
        var first = risk.Model.FirstDefault(risk.Trades.Years);
        ExpectQuotes(reference, risk.Model);
        ExpectIfAsked(reference, "first_default_probability", () => CaseInputs.Parties.Select(first.Probability));
        ExpectIfAsked(reference, "state_given_B_first", () => first.StateGiven(Party.Buyer).Probabilities);
        ExpectIfAsked(reference, "state_given_R_first", () => first.StateGiven(Party.Reference).Probabilities);
        ExpectIfAsked(reference, "state_given_S_first", () => first.StateGiven(Party.Seller).Probabilities);
        ExpectIfAsked(reference, "price_by_state_at_0", () => risk.ValuesByState(0));
        ExpectIfAsked(reference, "price_by_state_at_half_maturity", () => risk.ValuesByState(risk.Trades.Years / 2));
    }

    private static void Adjust(ReferenceCase reference)
    {
        JsonProperty[] named = [.. reference.Inputs.GetProperty("strategies").EnumerateObject()];
        var (risk, strategies) = (CaseInputs.Risk(reference.Inputs), named.Select(one => CaseInputs.Strategy(one.Value)));
        ExpectAdjustments(reference, [.. named.Select(one => one.Name)], simulation => risk.Compare(strategies, simulation));
    }

    private static void Shortcut(ReferenceCase reference) =>
        ExpectAdjustments(reference, ["none"], simulation => [CaseInputs.Risk(reference.Inputs).IndependenceShortcut(simulation)]);

    private static void Calibrate(ReferenceCase reference)
    {
        var targets = reference.Inputs.GetProperty("targets");
        var quotes = new CounterpartyQuotes(
            CaseInputs.Terms(reference.Inputs),
            targets.Numbers("fair_spread_bp").Select(Spread.FromBasisPoints),
            targets.Numbers("default_correlation_1y_pct").Select(percent => percent / 100)
        );
        ExpectQuotes(reference, quotes.Calibrate(CaseInputs.Model(reference.Inputs)).OrThrow()[0]);
    }

    private static void DefaultJump(ReferenceCase reference)
    {
        var risk = CaseInputs.Risk(reference.Inputs);
        var beliefs = Array.ConvertAll(reference.Inputs.Rows("filters"), Belief.FromWeights);
        var states = Array.ConvertAll(beliefs, belief => risk.StateAt(reference.Inputs.Number("time"), belief));
        void Expect(string output, Func<MarginState, double> measure) => ExpectIfAsked(reference, output, () => states.Select(measure));

        ExpectIfAsked(
            reference,
            "filter_after_S",
            () => beliefs.SelectMany(belief => risk.Model.WithBelief(belief).BeliefAfterDefault(Party.Seller).Probabilities)
        );
        Expect("price", state => state.Value);
        Expect("xB", state => state.ValueAfterBuyerDefault);
        Expect("xS", state => state.ValueAfterSellerDefault);
        Expect("dB", state => state.FirstDefaultShare(Party.Buyer));
        Expect("dS", state => state.FirstDefaultShare(Party.Seller));
        Expect("reference_intensity_jump_at_S", state => state.ReferenceIntensityJump(Party.Seller));
        Expect("optimal_collateral", CollateralStrategy.Optimal.Amount);
        Expect("optimal_loss", state => state.ExpectedLoss(CollateralStrategy.Optimal.Amount(state)));
        Expect("market_loss", state => state.ExpectedLoss(CollateralStrategy.Market.Amount(state)));
    }

    private static void ExpectQuotes(ReferenceCase reference, CounterpartyModel model)
    {
        (Party, Party)[] pairs = [(Party.Buyer, Party.Reference), (Party.Buyer, Party.Seller), (Party.Reference, Party.Seller)];
        ExpectIfAsked(
            reference,
            "fair_spread_bp",
            () => CaseInputs.Parties.Select(party => model.ParSpread(party, CaseInputs.Terms(reference.Inputs)).BasisPoints)
        );
        ExpectIfAsked(
            reference,
            "default_correlation_1y_pct",
            () => pairs.Select(pair => 100 * model.DefaultCorrelation(pair.Item1, pair.Item2))
        );
    }

    private static void ExpectIfAsked(ReferenceCase reference, string output, Func<IEnumerable<double>> actual)
    {
        if (reference.Has(output))
        {
            reference.Expect(output, actual());
        }
    }

    // Paths are added until every answer is as precise as a reference test must be.
    private static void ExpectAdjustments(ReferenceCase reference, string[] names, Func<Simulation, IReadOnlyList<Adjustments>> compute)
    {
        bool IsPrecise((string Output, Estimate Ours) one) =>
            one.Ours.StandardError <= Math.Max(0.1, 0.01 * Math.Abs(reference.Outputs.Number(one.Output)));
        List<(string Output, Estimate Ours)> Run(long paths) =>
            [
                .. names
                    .Zip(compute(new(paths)))
                    .SelectMany(pair => InBasisPoints(pair.First, pair.Second))
                    .Where(one => reference.Has(one.Output)),
            ];

        var results = new[] { 8192L, 32_768, 131_072, 1_048_576 }.Select(Run).First(all => all.TrueForAll(IsPrecise));
        results.ForEach(one => reference.Expect(one.Output, one.Ours, basisPoint: 1));
    }

    private static (string Output, Estimate Ours)[] InBasisPoints(string name, Adjustments found) =>
        [
            ($"{name}.ccva", found.Cva.Scale(1e4)),
            ($"{name}.cdva", found.Dva.Scale(1e4)),
            ($"{name}.bccva", found.Bilateral.Scale(1e4)),
            ($"{name}.m", found.Total.Scale(1e4)),
        ];
}
