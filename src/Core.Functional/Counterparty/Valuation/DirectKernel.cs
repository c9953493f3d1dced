using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>Draws direct paths one by one, and leaves it to a function to follow each and write its outputs, which start at zero.</summary>
internal sealed class DirectKernel(CounterpartyRisk risk, int outputs, int controls, DirectKernel.Payoff payoff) : IPathKernel
{
    private readonly DirectPath path = new(risk);

    public delegate void Payoff(DirectPath path, PathBlock block, int index);

    public int Outputs => outputs + controls;

    public int Controls => controls;

    public static Estimate[] Simulate(CounterpartyRisk risk, Simulation simulation, int outputs, Payoff payoff, int controls = 0) =>
        MonteCarlo.Run(simulation, () => new DirectKernel(risk, outputs, controls, payoff));

    public void Run(PathBlock block)
    {
        for (var output = 0; output < Outputs; output++)
        {
            block.Output(output).Clear();
        }

        for (var index = 0; index < block.Count; index++)
        {
            block.Cancellation.ThrowIfCancellationRequested();
            path.Start(block.Random(index));
            payoff(path, block, index);
        }
    }
}
