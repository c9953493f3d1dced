using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>Chooses the route to the receivers' prices of a batch, from today's model or from the model just after a default.</summary>
internal static class Receivers
{
    private const int MaxDenseStates = 600;

    /// <summary>By quadrature where that is exact, and otherwise by simulation.</summary>
    public static Estimate[] Price(OptionBatch batch, HiddenMarkovModel start, Simulation simulation) =>
        Price(batch, start, () => Simulate(batch, start, simulation));

    /// <summary>The same with a simulation that may have been run already.</summary>
    public static Estimate[] Price(OptionBatch batch, HiddenMarkovModel start, Func<Estimate[]> simulate)
    {
        var exact = batch.Options.Select((_, option) => ReceiverQuadrature.TryPrice(batch, start, option)).ToList();
        var simulated = exact.Contains(null) ? simulate() : [];
        return [.. exact.Select((price, option) => price is null ? simulated[option] : Estimate.Exact(price.Value))];
    }

    /// <summary>The prices, and after them, if asked for, their derivatives along the signal's effect on the belief.</summary>
    public static Estimate[] Simulate(OptionBatch batch, HiddenMarkovModel start, Simulation simulation, bool withDiffusion = false) =>
        MonteCarlo.Run(simulation, () => Kernel(batch, start, withDiffusion));

    /// <summary>
    /// The simulated mean of the first option's exercise value, less its exact forward value. It is zero if prices are martingales.
    /// </summary>
    public static Estimate ForwardSurprise(OptionBatch batch, Simulation simulation) =>
        MonteCarlo.Run(simulation, () => new SurpriseKernel(Kernel(batch, batch.Model, false), batch.Options[0].Coupon.Value))[0];

    /// <summary>How the belief moves for a unit surprise in the signal: π·(a − â).</summary>
    public static double[] SignalTilt(HiddenMarkovModel model)
    {
        var drifts = model.SignalDrifts;
        var mean = model.Belief.Expect(drifts);
        return [.. drifts.Select((drift, state) => model.Belief[state] * (drift - mean))];
    }

    internal static IPathKernel Kernel<T>(OptionBatch batch, HiddenMarkovModel start, bool withDiffusion)
        where T : unmanaged, ILanes<T>
    {
        // The quicker kernel needs the signal to be blind to the change of regime.
        if (start.Scenarios is not null && start.DriftsAt(start.EffectiveSignal(0, batch.Expiry)).Chunk(2).All(pair => pair[0] == pair[1]))
        {
            return new ScenarioReceiverKernel<T>(batch, start, withDiffusion);
        }

        Check.That(
            start.Breaks.All(time => time > batch.Expiry),
            "signal",
            $"An option that expires after the first fitted maturity needs a signal that is the same in both states of a scenario."
        );
        Check.Between(start.Generator.States, 1, MaxDenseStates, "the number of states for an option on a general chain");
        return new ChainReceiverKernel<LanePair<T>>(batch, start, withDiffusion ? SignalTilt(start) : null);
    }

    private static IPathKernel Kernel(OptionBatch batch, HiddenMarkovModel start, bool withDiffusion) =>
        Lanes.Wide ? Kernel<Lanes512>(batch, start, withDiffusion) : Kernel<LanesNative>(batch, start, withDiffusion);

    // A receiver kernel's controls are the surprises in the loss, the protection and the annuity.
    private sealed class SurpriseKernel(IPathKernel receivers, double coupon) : IPathKernel
    {
        public int Outputs => receivers.Outputs;

        public void Run(PathBlock block)
        {
            receivers.Run(block);
            block.Output(Outputs - 3).CopyTo(block.Output(0));
            Vectors.AddScaled(block.Output(0), 1, block.Output(Outputs - 2));
            Vectors.AddScaled(block.Output(0), -coupon, block.Output(Outputs - 1));
        }
    }
}
