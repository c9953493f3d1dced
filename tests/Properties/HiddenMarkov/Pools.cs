using Credence.Claims;
using Credence.Filtering;
using Credence.Market;
using Credence.Models.HiddenMarkov;
using Credence.Numerics;

namespace Credence.Tests.Properties.HiddenMarkov;

/// <summary>Models and contracts for the hidden-Markov tests.</summary>
public static class Pools
{
    private static readonly Lazy<MarketModel> Fitted = new(() =>
        Credence.HiddenMarkov.Calibrate(Quotes.Read(Checkout.File("examples/itraxx-2008-01-31.csv")).Markets[0], Rate.FromPercent(4.2))
    );

    public static DiscountCurve ThreePercent { get; } = DiscountCurve.Flat(Rate.FromPercent(3));

    public static Schedule FiveYears { get; } = Schedule.Quarterly(5);

    public static Schedule Dated { get; } = Schedule.Standard(new(2008, 1, 31), new(2012, 12, 20));

    /// <summary>The default model on the example's quotes.</summary>
    public static MarketModel Example => Fitted.Value;

    /// <summary>Like names with rising intensities, on a frozen or a moving chain.</summary>
    public static HiddenMarkovModel Like(Draw draw, bool moving, int mostNames = 40)
    {
        var states = draw.Whole(2, 4);
        var names = new NameGroup(draw.Whole(5, mostNames), Draw.Many(states, () => draw.Scale(0.002, 0.4)).Order(), draw.Between(0, 0.7));
        var discount = DiscountCurve.FromZeroRates([1, 3.3, 6], Draw.Many(3, () => Rate.FromPercent(draw.Between(-1, 6))));
        return new(moving ? draw.Generator(states, 0.5) : Generator.Frozen(states), [names], draw.Belief(states), discount);
    }

    /// <summary>Three small groups with their own intensities and recoveries.</summary>
    public static HiddenMarkovModel Grouped(Draw draw, bool moving) =>
        new(
            moving ? draw.Generator(3, 0.5) : Generator.Frozen(3),
            Draw.Many(3, () => new NameGroup(draw.Whole(1, 4), Draw.Many(3, () => draw.Scale(0.005, 0.5)), draw.Whole(0, 14) / 20.0)),
            draw.Belief(3),
            ThreePercent
        );

    /// <summary>The same model without its regime-change structure, so that the general code prices it.</summary>
    public static HiddenMarkovModel General(HiddenMarkovModel model) => model with { Scenarios = null };

    /// <summary>A small regime-change model, with one signal drift a scenario.</summary>
    public static HiddenMarkovModel Scenarios(Draw draw, int names = 125)
    {
        var scenarios = Draw.Many(3, () => new Scenario(draw.Scale(0.001, 0.05), draw.Scale(0.0001, 5), draw.Between(0, 0.5), []));
        return new ScenarioChain(draw.Scale(0.1, 2), [], [.. scenarios])
            .ToModel(names, ThreePercent)
            .WithBelief(Belief.FromWeights(scenarios.SelectMany(_ => new[] { draw.Between(0.1, 1), draw.Between(0, 0.03) })))
            .WithSignal(draw.Between(0, 1), scenarios.SelectMany(s => Enumerable.Repeat(Math.Log(s.Now + s.Later), 2)));
    }

    public static Layer AnyLayer(Draw draw)
    {
        var attachment = draw.Whole(0, 3) == 0 ? 0 : draw.Between(0, 0.5);
        return new(attachment, draw.Whole(0, 3) == 0 ? 1 : attachment + draw.Between(0.02, 0.3));
    }

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (x, y) => Math.Abs(x - y) <= tolerance);

    /// <summary>Within four standard errors of the difference, and a tolerance for what is not sampled.</summary>
    public static void AssertAgree(Estimate expected, Estimate actual, double tolerance = 1e-12) =>
        Assert.Equal(expected.Value, actual.Value, tolerance + (4 * double.Hypot(expected.StandardError, actual.StandardError)));
}
