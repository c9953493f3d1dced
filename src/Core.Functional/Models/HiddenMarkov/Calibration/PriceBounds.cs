using Credence.Market;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// The range of any number of prices over the beliefs that fit the quotes as well as a calibration does. Each contract starts from one
/// vertex of those beliefs, which is found once. So no answer depends on what was asked before, and threads may share it.
/// </summary>
internal sealed class PriceBounds
{
    private readonly Calibration fit;
    private readonly List<Constraint> rows;
    private readonly double[] ones;
    private readonly int[] vertex;

    public PriceBounds(Calibration fit)
    {
        (this.fit, rows) = (fit, new QuoteSystem(fit.Targets, fit.Family).Rows(fit.Widening));
        ones = [.. Enumerable.Repeat(1.0, fit.Family.Members.Count)];
        var programme = Scaled(ones);
        programme.Minimise(new double[ones.Length]).OrThrow();
        vertex = programme.Vertex;
    }

    public Bounds OfValue(StateValues claim) => OfValue(claim, [vertex, vertex]);

    public SpreadBounds OfSpread(StateLegs swap) => OfSpread(swap, [vertex, vertex]);

    /// <summary>Both. The beliefs at the ends of its value are at or near those at the ends of its spread.</summary>
    public (Bounds Value, SpreadBounds Spread) OfSwap(StateLegs swap, Spread coupon)
    {
        int[][] vertices = [vertex, vertex];
        return (OfValue(swap.AtCoupon(coupon), vertices), OfSpread(swap, vertices));
    }

    private Bounds OfValue(StateValues claim, int[][] vertices) => OfRatio(claim, ones, claim.At(fit.Model.Belief), vertices);

    private SpreadBounds OfSpread(StateLegs swap, int[][] vertices)
    {
        var (low, high) = OfRatio(swap.Protection, fit.Family.Mix(swap.Annuity.Span), swap.At(fit.Model.Belief).ParSpread.Value, vertices);
        return new(Spread.FromDecimal(Math.Max(low, 0)), Spread.FromDecimal(high));
    }

    // The rows are homogeneous, so weights may be scaled to make the denominator 1 (Charnes and Cooper, 1962), and the ratio linear.
    private LinearProgramme Scaled(double[] denominator) => new([.. rows, new(denominator, 1, true)]);

    // The searches for the low and the high start at the two vertices, and leave there the ones at which they end.
    private Bounds OfRatio(StateValues numerator, double[] denominator, double here, int[][] vertices)
    {
        var (programme, cost) = (Scaled(denominator), fit.Family.Mix(numerator.Span));
        var low = programme.Minimise(cost, vertices[0]).OrThrow();
        vertices[0] = programme.Vertex;
        Vectors.Scale(cost, -1);
        var high = -programme.Minimise(cost, vertices[1]).OrThrow();
        vertices[1] = programme.Vertex;
        return new(Math.Min(low, here), Math.Max(high, here));
    }
}
