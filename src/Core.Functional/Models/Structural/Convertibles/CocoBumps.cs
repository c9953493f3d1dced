using Credence.Claims;
using Credence.Numerics;

namespace Credence.Models.Structural;

/// <summary>
/// Central differences of a price. Simulated ones take wider bumps, and are differenced path by path for an honest error.
/// </summary>
internal sealed class CocoBumps(CocoModel model, Coco coco)
{
    private readonly Firm firm = model.Belief.Firm;
    private readonly double size = coco.Trigger.Kind == CocoTriggerKind.Market ? 0.04 : 1e-4;

    public CocoSensitivities All()
    {
        AssetBelief Stretched(double sign) => model.Belief.Stretched(1 + (sign * size));
        AssetBelief Of(Firm other) => new(other, model.Belief.Distance);
        double Volatility(double sign) => Math.Clamp(firm.Volatility * (1 + (sign * size)), Firm.LeastVolatility, Firm.MostVolatility);

        var stretch = Difference(sign => (Stretched(sign), coco));
        var rate = size * firm.Volatility / Math.Sqrt(Math.Max(coco.Years, 1));

        // An asset trigger moves in proportion to its height above the barrier, so it never crosses it.
        var level = coco.Trigger.Kind == CocoTriggerKind.Asset ? size * (1 - (firm.Barrier / coco.Trigger.Level)) : size;
        Coco Moved(double sign) => coco.WithTrigger(coco.Trigger with { Level = coco.Trigger.Level * Math.Exp(sign * level) });
        return new(
            stretch.Scale(1 / Math.Log(Stretched(1).Mean / Stretched(-1).Mean)),
            stretch.Scale(1 / Math.Log(Stretched(1).Equity() / Stretched(-1).Equity())),
            Difference(sign => (Of(firm.With(volatility: Volatility(sign))), coco)).Scale(1 / (Volatility(1) - Volatility(-1))),
            Difference(sign => (Of(firm.With(rate: firm.Rate.Value + (sign * rate))), coco)).Scale(0.5 / rate),
            Difference(sign => (model.Belief, Moved(sign))).Scale(0.5 / level)
        );
    }

    private Estimate Difference(Func<double, (AssetBelief Belief, Coco Coco)> bump)
    {
        var (up, down) = (bump(1), bump(-1));
        var (upModel, downModel) = (model.WithBelief(up.Belief), model.WithBelief(down.Belief));
        if (coco.Trigger.Kind != CocoTriggerKind.Market)
        {
            return Estimate.Exact(upModel.Integrate(up.Coco)[0] - downModel.Integrate(down.Coco)[0]);
        }

        var (upKernels, downKernels) = (upModel.Kernels(up.Coco), downModel.Kernels(down.Coco));
        return MonteCarlo.Run(model.Simulation, () => new PriceDifference(upKernels(), downKernels()))[0];
    }

    private sealed class PriceDifference(IPathKernel up, IPathKernel down) : IPathKernel
    {
        public int Outputs => up.Outputs;

        public void Run(PathBlock block)
        {
            down.Run(block);
            var lower = block.Output(0).ToArray();
            up.Run(block);
            Vectors.AddScaled(block.Output(0), -1, lower);
        }
    }
}
