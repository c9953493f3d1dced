using Credence.Models.HiddenMarkov;
using Credence.Numerics;

namespace Credence.Tests.Properties.HiddenMarkov;

/// <summary>The law of a scenario's hazard, which is integrated by parts, against a plain quadrature over the time of the change.</summary>
public sealed class HazardMomentTests
{
    private static readonly HazardPanels Panels = new(125);
    private static readonly GaussLegendre Rule = new(12);

    [SeededProperty]
    public void Each_panels_moments_are_those_of_a_quadrature(Choices seed)
    {
        var draw = new Draw(seed);
        var (now, later) = (draw.Scale(1e-5, 0.1), draw.Scale(1e-4, 50));
        ValueList<double> factors = [draw.Scale(0.1, 10), draw.Scale(0.1, 100)];
        Scenario[] scenarios =
        [
            new(now, later, 0.4, factors),
            new(now, later, 0.4, [factors[0], 1]),
            new(later, later, 0.4, factors),
            new(later * (1 + 1e-9), later, 0.4, factors),
            new(later, now, 0.4, factors),
        ];
        var chain = new ScenarioChain(draw.Scale(1e-4, 10), [1, 2.5], [.. scenarios]);
        double[] times = [0, 1, .. Enumerable.Range(0, 6).Select(_ => draw.Between(0, 5))];
        Array.Sort(times);
        var weights = Array.ConvertAll(times, _ => draw.Between(-1, 1));
        var found = new HazardMoments(chain, Panels, times, [weights]).ByState()[0];
        for (var state = 0; state < found.Length; state++)
        {
            var expected = new double[Panels.Count * HazardPanels.Terms];
            foreach (var (time, weight) in times.Zip(weights))
            {
                AddLaw(expected, chain, scenarios[state / 2], time, weight, hasChanged: state % 2 == 1);
            }

            Assert.All(expected, (moment, row) => Assert.Equal(moment, found[state].ElementAtOrDefault(row), 1e-9));
        }
    }

    private static void AddLaw(double[] moments, ScenarioChain chain, Scenario scenario, double time, double weight, bool hasChanged)
    {
        var (clock, rate) = (chain.Clock(scenario), chain.ChangeRate);
        double Hazard(double change) =>
            (scenario.Now * clock.Integral(change)) + (scenario.Later * (clock.Integral(time) - clock.Integral(change)));
        Add(moments, Hazard(hasChanged ? 0 : time), hasChanged ? weight : weight * Math.Exp(-rate * time));

        // The integrand is smooth between the breaks and the times at which the hazard passes an edge.
        double[] ends = [0, .. chain.Breaks.Concat(Enumerable.Range(1, 50).Select(i => i / 10.0)).Where(end => end < time).Order(), time];
        foreach (var (start, end) in hasChanged ? [] : ends.Zip(ends.Skip(1)))
        {
            var shares = Panels.Edges.Select(edge => (edge - Hazard(start)) / (Hazard(end) - Hazard(start))).Where(x => x is > 0 and < 1);
            double[] cuts = [start, .. shares.Order().Select(share => start + (share * (end - start))), end];
            foreach (var (from, to) in cuts.Zip(cuts.Skip(1)))
            {
                foreach (var (node, share) in Rule.Nodes.Zip(Rule.Weights))
                {
                    var change = from + (node * (to - from));
                    Add(moments, Hazard(change), weight * share * (to - from) * rate * Math.Exp(-rate * change));
                }
            }
        }
    }

    private static void Add(double[] moments, double hazard, double mass)
    {
        var panel = Panels.PanelOf(hazard);
        var x = ((hazard - Panels.Edges[panel]) * Panels.Scales[panel]) - 1;
        for (var degree = 0; degree < HazardPanels.Terms; degree++)
        {
            moments[(panel * HazardPanels.Terms) + degree] += mass * Math.Pow(x, degree);
        }
    }
}
