using Credence.Filtering;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>The hidden state together with each group's number of further defaults, which is again a Markov chain.</summary>
internal sealed class CountLattice
{
    private const int MaxSize = 300_000;

    private readonly Pool pool;
    private readonly int states;
    private readonly SparseChain chain;

    // Node = state + states·(n₀ + (m₀ + 1)·(n₁ + …)), so the first nodes are today's.
    private readonly (int Defaults, double Lost)[] nodes;

    public CountLattice(Generator generator, Pool pool)
    {
        (this.pool, states) = (pool, generator.States);
        var size = Size(generator, pool);
        Check.That(
            size <= MaxSize,
            "groups",
            $"A moving chain with these groups has {size:G3} joint states, and the exact route takes {MaxSize}. Use fewer groups, or SimulateValue and SimulateDefaultCount."
        );

        nodes = new (int, double)[(int)size];
        List<Transition> jumps = [];
        for (var node = 0; node < nodes.Length; node++)
        {
            var (state, stride) = (node % states, states);
            foreach (var (g, group) in pool.Groups.Index())
            {
                var gone = node / stride % (pool.Survivors[g] + 1);
                nodes[node] = (nodes[node].Defaults + gone, nodes[node].Lost + (gone * group.LossGivenDefault(state)));
                jumps.Add(new(node, node + stride, (pool.Survivors[g] - gone) * group.Rates[state]));
                stride *= pool.Survivors[g] + 1;
            }

            if (state == 0)
            {
                jumps.AddRange(generator.Transitions.Select(jump => jump with { From = node + jump.From, To = node + jump.To }));
            }
        }

        chain = new(nodes.Length, jumps);
    }

    public static bool Fits(Generator generator, Pool pool) => Size(generator, pool) <= MaxSize;

    public double[] Expect(PoolCurve curve, double[] times, double[] weights) =>
        chain.Backward([.. nodes.Select((node, i) => curve.At(i % states, node.Defaults, node.Lost))], times, weights)[..states];

    public IEnumerable<(double Value, double Probability)> Outcomes(Belief belief, double years, Tally tally)
    {
        var defaults = pool.Defaults;
        return chain
            .Forward([.. belief.Span, .. new double[nodes.Length - states]], years)
            .Select(
                (probability, i) =>
                    (
                        tally == Tally.Count ? defaults + nodes[i].Defaults : pool.LossSoFar(i % states) + (nodes[i].Lost / pool.Names),
                        probability
                    )
            );
    }

    private static double Size(Generator generator, Pool pool) =>
        pool.Survivors.Aggregate((double)generator.States, (product, alive) => product * (alive + 1));
}
