using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>Draws direct paths one by one, and leaves it to a function to follow each and write its outputs, which start at zero.</summary>
/// <param name="risk">The question.</param>
/// <param name="outputs">How many outputs a path has.</param>
/// <param name="controls">How many controls follow them.</param>
/// <param name="payoff">The function.</param>
/// <param name="grid">
/// The nodes that it takes most paths through, in order, if it does. They are then filtered ahead, several at once.
/// </param>
internal sealed class DirectKernel(CounterpartyRisk risk, int outputs, int controls, DirectKernel.Payoff payoff, GridNode[]? grid)
    : IPathKernel
{
    private readonly DirectPath path = new(risk);
    private readonly IQuietBeliefs? quiet =
        grid is null || risk.Information == Information.Full ? null
        : Lanes.Wide ? new QuietBeliefs<Lanes512>(risk, grid)
        : new QuietBeliefs<LanesNative>(risk, grid);

    public delegate void Payoff(DirectPath path, PathBlock block, int index);

    public int Outputs => outputs + controls;

    public int Controls => controls;

    public static Estimate[] Simulate(
        CounterpartyRisk risk,
        Simulation simulation,
        int outputs,
        Payoff payoff,
        GridNode[]? grid = null,
        int controls = 0
    ) => MonteCarlo.Run(simulation, () => new DirectKernel(risk, outputs, controls, payoff, grid));

    public void Run(PathBlock block)
    {
        for (var output = 0; output < Outputs; output++)
        {
            block.Output(output).Clear();
        }

        for (var index = 0; index < block.Count; index++)
        {
            block.Cancellation.ThrowIfCancellationRequested();
            if (quiet is not null && index % quiet.Paths == 0)
            {
                quiet.Filter(block, index, path);
            }

            path.Start(block.Random(index));
            if (quiet?.Of(index % quiet.Paths) is var (beliefs, normals))
            {
                path.Take(beliefs, normals);
            }

            payoff(path, block, index);
        }
    }
}
