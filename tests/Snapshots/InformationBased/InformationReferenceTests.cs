using System.Text.Json;
using Credence.Claims;
using Credence.Market;
using Credence.Models;
using Credence.Models.InformationBased;

namespace Credence.Tests.Snapshots.InformationBased;

[Trait("Category", "Reference")]
public sealed class InformationReferenceTests
{
    private const string File = "information.json";

    public static TheoryData<string> Cases => ReferenceCase.Names(File);

    [ReferenceTheory(File)]
    [MemberData(nameof(Cases))]
    public void Matches(string name)
    {
        var reference = ReferenceCase.Load(File, name, Tolerance);
        Action<ReferenceCase> check = reference.Kind switch
        {
            "bond" => Bond,
            "implied_prior" => ImpliedPrior,
            "continuous_recovery" => ContinuousRecovery,
            "path" => Path,
            "restart" => Restart,
            "option" => Option,
            "implied_sigma" => ImpliedRate,
            "coupon_bond_and_cds" => CouponBondAndSwap,
            "basket" => Basket,
            "homogeneous_basket" => LikeBonds,
            _ => throw new InvalidDataException($"{name}: unknown kind {reference.Kind}."),
        };
        check(reference);
        reference.AssertAllChecked();
    }

    private static double Tolerance(ReferenceCase reference, string output, double expected) =>
        reference.Json.GetProperty("tolerance").Number("abs")
        + (reference.Json.GetProperty("tolerance").Number("rel") * Math.Abs(expected));

    private static DiscountCurve Curve(JsonElement inputs) => DiscountCurve.Flat(Rate.FromDecimal(inputs.Number("r", 0)));

    private static InformationBond Start(JsonElement inputs, PayoffLaw? prior = null) =>
        new(
            new(prior ?? PayoffLaw.Discrete(inputs.Numbers("h"), inputs.Numbers("p")), inputs.Number("sigma", 0), inputs.Number("T")),
            Curve(inputs)
        );

    private static InformationFactor Digital(double probabilityOfOne, double rate, double years) =>
        new(PayoffLaw.Discrete([0, 1], [1 - probabilityOfOne, probabilityOfOne]), rate, years);

    private static void Bond(ReferenceCase reference)
    {
        var bond = Start(reference.Inputs).After(reference.Inputs.Number("t"), reference.Inputs.Number("xi"));
        reference.Expect("posterior", bond.Payoff.Posterior.Probabilities);
        reference.Expect("price", bond.Price);
        reference.Expect("variance", bond.Payoff.Posterior.Variance);
        reference.Expect("volatility", bond.Volatility);
    }

    private static void ImpliedPrior(ReferenceCase reference)
    {
        var (inputs, levels) = (reference.Inputs, reference.Inputs.Numbers("h"));
        var bond = InformationBond
            .FromPrice(inputs.Number("price"), levels[0] / levels[1], 0, inputs.Number("T"), Curve(inputs), levels[1])
            .OrThrow();
        reference.Expect("p", bond.Payoff.Prior.Probabilities);
    }

    private static void ContinuousRecovery(ReferenceCase reference)
    {
        var inputs = reference.Inputs;
        var prior = PayoffLaw.BetaRecovery(
            1 - inputs.Number("p_full"),
            inputs.Number("beta_a"),
            inputs.Number("beta_b"),
            inputs.Number("h_full")
        );
        var bond = Start(inputs, prior).After(inputs.Number("t"), inputs.Number("xi"));
        reference.Expect("no_default_probability", bond.Payoff.Posterior.Probabilities[^1]);
        reference.Expect("price", bond.Price);
        reference.Expect("volatility", bond.Volatility);
        reference.Expect("call", bond.Option(inputs.Number("expiry") - inputs.Number("t"), inputs.Number("strike")).Call);
    }

    private static void Path(ReferenceCase reference)
    {
        var path = Start(reference.Inputs)
            .Path(reference.Inputs.Number("payoff"), reference.Inputs.Numbers("times"), reference.Inputs.Numbers("normals"));
        reference.Expect("xi", path.Select(point => point.Signal));
        reference.Expect("price", path.Select(point => point.Price));
        reference.Expect("innovation", path.Select(point => point.Innovation));
    }

    private static void Restart(ReferenceCase reference)
    {
        var inputs = reference.Inputs;
        var (then, step) = (Start(inputs).Payoff.After(inputs.Number("t"), inputs.Number("xi_t")), inputs.Number("u") - inputs.Number("t"));
        var later = then.Restart().After(step, inputs.Number("xi_u") - (then.Signal * (1 - (step / then.RemainingYears))));
        reference.Expect("new_sigma", later.InformationRate);
        reference.Expect("eta", later.Signal);
        reference.Expect("posterior", later.Posterior.Probabilities);
    }

    private static void Option(ReferenceCase reference)
    {
        var inputs = reference.Inputs;
        var option = Start(inputs)
            .After(inputs.Number("s"), inputs.Number("xi"))
            .Option(inputs.Number("expiry") - inputs.Number("s"), inputs.Number("strike"));
        reference.Expect("call", option.Call);
        reference.Expect("put", option.Put);
        reference.Expect("delta", option.Delta);
        reference.Expect("vega", option.Vega);
        if (reference.Has("gamma"))
        {
            reference.Expect("gamma", option.Gamma);
        }
    }

    private static void ImpliedRate(ReferenceCase reference)
    {
        var inputs = reference.Inputs;
        reference.Expect(
            "sigma",
            Start(inputs)
                .ImplyInformationRate(OptionKind.Call, inputs.Number("expiry"), inputs.Number("strike"), inputs.Number("call"))
                .OrThrow()
        );
    }

    private static void CouponBondAndSwap(ReferenceCase reference)
    {
        var inputs = reference.Inputs;
        var factors = inputs
            .Numbers("p1")
            .Zip(inputs.Numbers("sigma"), inputs.Numbers("dates"))
            .Select(x => Digital(x.First, x.Second, x.Third));
        var name = new PaymentChain(factors, inputs.Numbers("recovery"), Curve(inputs)).After(inputs.Number("t"), inputs.Numbers("xi"));
        var protection = inputs.Number("protection") * name.Protection;
        reference.Expect("factor_means", name.Factors.Select(factor => factor.Posterior.Mean));
        reference.Expect("bond", name.Value(name.CouponBond(inputs.Number("coupon"), inputs.Number("principal"))));
        reference.Expect("cds_seller_value", name.Value((inputs.Number("premium") * name.Premiums) - protection));
        reference.Expect("par_premium", name.Value(protection) / name.Value(name.Premiums));
    }

    private static void Basket(ReferenceCase reference)
    {
        var (inputs, dates) = (reference.Inputs, reference.Inputs.Numbers("dates"));
        var nodes = inputs
            .GetProperty("factors")
            .EnumerateObject()
            .OrderBy(node => node.Name.Length)
            .ThenBy(node => node.Name, StringComparer.Ordinal)
            .ToList();
        var basket = new DigitalBasket(
            nodes.Select(node => Digital(node.Value.Number("p1"), node.Value.Number("sigma"), dates[node.Name.Length])),
            Curve(inputs)
        ).After(inputs.Number("t"), nodes.Select(node => node.Value.Number("xi")));
        reference.Expect("survival", basket.Survivals);
        reference.Expect("value", basket.Price);
        foreach (var (outcome, probability) in basket.Outcomes.Index())
        {
            reference.Expect($"joint.{Convert.ToString(outcome, 2).PadLeft(dates.Length, '0')}", probability);
        }
    }

    private static void LikeBonds(ReferenceCase reference)
    {
        var inputs = reference.Inputs;
        var basket = new HomogeneousBasket(
            inputs.Numbers("p1").Zip(inputs.Numbers("sigma"), (p, rate) => Digital(p, rate, inputs.Number("T"))),
            Curve(inputs)
        ).After(inputs.Number("t"), inputs.Numbers("xi"));
        var (bonds, years) = (basket.Factors.Count, basket.RemainingYears);
        reference.Expect("default_count", basket.DefaultCount(years).Probabilities);
        reference.Expect("value", basket.Price);
        reference.Expect(
            "kth_default_digital",
            Enumerable.Range(1, bonds).Select(rank => basket.Value(Claim.AtDefault(0, years).On(new NthDefault(rank))))
        );
        reference.Expect(
            "tranche_value",
            inputs
                .Rows("tranches")
                .Select(x => (x[1] - x[0]) * basket.Value(Claim.IfAlive(years).On(new Layer(x[0] / bonds, x[1] / bonds))))
        );
    }
}
