using Credence.Claims;
using Credence.Filtering;
using Credence.Market;
using Credence.Models.HiddenMarkov;
using Credence.Numerics;

namespace Credence.Bench.HiddenMarkov;

/// <summary>
/// A one-year receiver on 125 names, with Frey and Schmidt's nine intensities and 2009 belief on a nearest-neighbour chain.
/// </summary>
internal static class FilterCase
{
    public static OptionBatch Batch()
    {
        var paper = HiddenMarkovModel.FreySchmidt(DiscountCurve.Flat(Rate.FromPercent(3)));
        var belief = Belief.FromWeights([0, 13.6, 6.35, 42.2, 22.3, 12.5, 0, 0, 3.06]);
        var model = new HiddenMarkovModel(Generator.NearestNeighbour(9, 0.2, 0.3), paper.Groups, belief, paper.Discount).WithSignal(1);
        return new(model, [IndexOption.Plain(OptionRight.Receiver, 1, 5, Spread.FromBasisPoints(150))]);
    }

    public static Estimate Simulate(OptionBatch batch, Simulation simulation) => Receivers.Simulate(batch, batch.Model, simulation)[0];
}
