using Credence.Filtering;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>One future of a pool of like names, whose intensity changes once.</summary>
/// <param name="Now">The intensity before the change.</param>
/// <param name="Later">The intensity after it.</param>
/// <param name="Recovery">The recovery rate throughout.</param>
/// <param name="Factors">What both intensities are multiplied by from each of the chain's breaks to the next.</param>
internal sealed record Scenario(double Now, double Later, double Recovery, ValueList<double> Factors);

/// <summary>A regime-change chain. Scenario j has the states 2j, before its change, and 2j + 1, after it.</summary>
/// <param name="ChangeRate">The rate a year at which the change comes.</param>
/// <param name="Breaks">The times from which the scenarios' factors apply.</param>
/// <param name="Items">The scenarios.</param>
internal sealed record ScenarioChain(double ChangeRate, ValueList<double> Breaks, ValueList<Scenario> Items)
{
    /// <summary>A scenario's clock: the time that its unscaled intensities would need for the same hazard.</summary>
    public LogLinearCurve Clock(Scenario scenario) => new(Breaks, [1, .. scenario.Factors]);

    public ScenarioChain After(double years) =>
        Breaks.Count == 0 || years < Breaks[0]
            ? this with
            {
                Breaks = [.. Breaks.Select(time => time - years)],
            }
            : throw Check.Invalid(
                nameof(years),
                $"A model fitted to several maturities can be followed for less than the first of them, {Breaks[0]:0.##} years, not {years:0.##}."
            );

    public HiddenMarkovModel ToModel(int names, DiscountCurve discount)
    {
        var generator = new Generator(2 * Items.Count, Items.Select((_, j) => new Transition(2 * j, (2 * j) + 1, ChangeRate)));
        var group = new NameGroup(names, Items.SelectMany(scenario => new[] { scenario.Now, scenario.Later })).WithRecoveries(
            Items.SelectMany(scenario => new[] { scenario.Recovery, scenario.Recovery })
        );
        return new(generator, [group], Belief.Uniform(generator.States), discount) { Scenarios = this };
    }
}
