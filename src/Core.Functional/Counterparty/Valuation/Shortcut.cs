using System.Runtime.CompilerServices;
using Credence.Models;
using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>
/// The market's formula, (2.5) in Rösler (2016): expected exposures times default probabilities, as if all were independent.
/// </summary>
internal sealed class Shortcut(CounterpartyRisk risk)
{
    private readonly CounterpartyModel model = risk.Model;
    private readonly Marks marks = new(risk.Model, risk.Trades, withDetails: false);
    private readonly SparseChain[] chains = [.. CounterpartyModel.Parties.Select(party => risk.Model.Until(party))];

    public Adjustments Value(Simulation simulation)
    {
        var whileAlive = risk.Information == Information.Full ? UnderFullInformation(simulation.Cancellation) : Simulate(simulation);
        return marks.AfterReferenceDefault is { } cash ? whileAlive.Plus(OnCash(cash.Values, simulation.Cancellation)) : whileAlive;
    }

    // The reference name is alive, and the expected exposure is a sum over states.
    private Adjustments UnderFullInformation(CancellationToken cancellation) =>
        Integrate(years => Surviving(Party.Reference, years).Zip(marks.Values.At(years)), cancellation);

    // The reference name has defaulted, and what is left has the same value in every state.
    private Adjustments OnCash(ValueCurve cash, CancellationToken cancellation) =>
        Integrate(years => [(1 - Vectors.Sum(Surviving(Party.Reference, years)), cash.At(years)[0])], cancellation);

    private Adjustments Integrate(Func<double, IEnumerable<(double Probability, double Value)>> outcomesAt, CancellationToken cancellation)
    {
        double[] Integrand(double years)
        {
            var outcomes = outcomesAt(years).ToList();
            var (cva, dva) = Weights(years, 1);
            double Exposure(int sign) => outcomes.Sum(outcome => outcome.Probability * Math.Max(sign * outcome.Value, 0));
            return [cva * Exposure(1), dva * Exposure(-1)];
        }

        var integrals = ExactAdjustments.Integrate(risk, Integrand, cancellation);
        return Adjustments.Exact(integrals[0], integrals[1]);
    }

    // With less information the filter is run past the defaults of buyer and seller. The same sums of the signed value are the controls.
    private Adjustments Simulate(Simulation simulation)
    {
        var grid = risk.Grid();
        var weights = Array.ConvertAll(grid, node => Weights(node.Years, node.Weight));
        var byState = Array.ConvertAll(grid, node => marks.Values.At(node.Years));
        double[] means = [.. grid.Select((node, n) => Vectors.Dot(Surviving(Party.Reference, node.Years), byState[n]))];
        var (cvaMean, dvaMean) = (weights.Zip(means, (w, mean) => w.Cva * mean).Sum(), weights.Zip(means, (w, mean) => w.Dva * mean).Sum());

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Payoff(DirectPath path, PathBlock block, int index)
        {
            double cva = 0,
                dva = 0,
                signedCva = 0,
                signedDva = 0;
            for (var n = 0; n < grid.Length && grid[n].Years < path.DefaultTime(Party.Reference); n++)
            {
                path.Reach(grid[n]);
                var value = Vectors.Dot(path.Belief, byState[n]);
                cva += weights[n].Cva * Math.Max(value, 0);
                dva += weights[n].Dva * Math.Max(-value, 0);
                signedCva += weights[n].Cva * value;
                signedDva += weights[n].Dva * value;
            }

            Adjustments.Record(block, 0, index, [cva], [dva]);
            block.Output(Adjustments.Outputs)[index] = (signedCva - cvaMean) / risk.Trades.GrossNotional;
            block.Output(Adjustments.Outputs + 1)[index] = (signedDva - dvaMean) / risk.Trades.GrossNotional;
        }

        return Adjustments.From(DirectKernel.Simulate(risk, simulation, Adjustments.Outputs, Payoff, grid, controls: 2))[0];
    }

    private double[] Surviving(Party party, double years) => chains[(int)party].Forward(model.Belief.Span, years);

    // What multiplies each exposure: the discounted loss rate, one firm's default density, and the other's survival.
    private (double Cva, double Dva) Weights(double years, double factor)
    {
        var (buyer, seller, discount) = (
            Surviving(Party.Buyer, years),
            Surviving(Party.Seller, years),
            factor * model.Discount.Factor(years)
        );
        return (
            discount * model.Seller.LossGivenDefault * Vectors.Dot(seller, model.Seller.Rates.Span) * Vectors.Sum(buyer),
            discount * model.Buyer.LossGivenDefault * Vectors.Dot(buyer, model.Buyer.Rates.Span) * Vectors.Sum(seller)
        );
    }
}
