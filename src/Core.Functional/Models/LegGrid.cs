using Credence.Claims;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Models;

/// <summary>How finely legs are integrated. Pieces start short at time 0 and at each kink, where laws move fastest, and lengthen.</summary>
/// <param name="Rule">The quadrature on each piece.</param>
/// <param name="Shortest">The length of the first piece, in years.</param>
/// <param name="Growth">A piece's length as a share of the time since the last kink.</param>
/// <param name="Longest">The length beyond which no piece grows.</param>
internal sealed record Resolution(GaussLegendre Rule, double Shortest, double Growth, double Longest = 0.25)
{
    /// <summary>Good to about 1e-12 for laws that take more than an hour to change.</summary>
    public static Resolution Fine { get; } = new(new GaussLegendre(8), 1e-4, 0.5);
}

/// <summary>A leg's value: cash, plus weights on a law's survival and expected loss at the times of a <see cref="LegGrid"/>.</summary>
internal sealed record LegWeights(double Cash, double[] OnSurvival, double[] OnLoss);

/// <summary>
/// The one place where payments are integrated. A value is linear in the law, so legs reduce to weights at common times, which
/// serve for any law and for every hidden state. Payments at default are integrated by parts: the law need not be differentiated,
/// and only the small part due to discounting and accrual is left to quadrature.
/// </summary>
internal sealed class LegGrid
{
    private readonly DiscountCurve discount;

    // At each time, the discount factor, and the quadrature weight and forward rate (both 0 at the ends of the pieces).
    private readonly List<(double Time, double Factor, double Weight, double Rate)> nodes = [];

    public LegGrid(IReadOnlyList<ValueList<Payment>> legs, DiscountCurve discount, IReadOnlyList<double> kinks, Resolution resolution)
    {
        this.discount = discount;
        List<Payment> payments = [];
        foreach (var leg in legs)
        {
            payments.AddRange(leg.Span);
        }

        var (first, last) = (double.PositiveInfinity, 0.0);
        List<double> cuts = [0];
        foreach (var payment in payments)
        {
            cuts.Add(payment.Start);
            if (payment.IsContinuous)
            {
                cuts.Add(payment.End);
                (first, last) = (Math.Min(first, payment.Start), Math.Max(last, payment.End));
            }
        }

        cuts.AddRange(discount.Curve.Breaks.Concat(kinks).Where(time => time > first && time < last));
        cuts.Sort();
        for (var i = 0; i < cuts.Count; i++)
        {
            if (i + 1 == cuts.Count || cuts[i + 1] > cuts[i])
            {
                nodes.Add((cuts[i], discount.Factor(cuts[i]), 0, 0));
                if (cuts[i] >= first && cuts[i] < last)
                {
                    Fill(cuts[i], cuts[i + 1], kinks.Where(kink => kink <= cuts[i]).DefaultIfEmpty().Max(), resolution);
                }
            }
        }

        Times = [.. nodes.Select(node => node.Time)];
        Legs = [.. legs.Select(Weigh)];
    }

    /// <summary>The times at which the law is needed, rising from 0.</summary>
    public double[] Times { get; }

    public LegWeights[] Legs { get; }

    private void Fill(double from, double until, double lastKink, Resolution resolution)
    {
        var rate = discount.Curve.Rates[discount.Curve.PieceAfter(from)];
        while (until - from > 1e-11)
        {
            var length = Math.Clamp(resolution.Growth * (from - lastKink), resolution.Shortest, resolution.Longest);
            length = until - from < 1.3 * length ? until - from : length;
            for (var i = 0; i < resolution.Rule.Nodes.Count; i++)
            {
                var time = from + (length * resolution.Rule.Nodes[i]);
                nodes.Add((time, discount.Factor(time), length * resolution.Rule.Weights[i], rate));
            }

            from += length;
        }
    }

    private LegWeights Weigh(ValueList<Payment> leg)
    {
        double[] onSurvival = new double[Times.Length],
            onLoss = new double[Times.Length];
        var cash = 0.0;
        foreach (var payment in leg.Span)
        {
            switch (payment.Kind)
            {
                case PaymentKind.Cash:
                    cash += payment.Amount * discount.Factor(payment.End);
                    break;
                case PaymentKind.IfAlive:
                    onSurvival[Array.BinarySearch(Times, payment.Start)] += payment.Amount * discount.Factor(payment.End);
                    break;
                case PaymentKind.AtDefault:
                    ByParts(payment, onSurvival, -1);
                    break;
                case PaymentKind.WhileAlive:
                    ByQuadrature(payment, onSurvival);
                    break;
                default:
                    ByParts(payment, onLoss, 1);
                    break;
            }
        }

        return new(cash, onSurvival, onLoss);
    }

    // ∫ g·W dt, where g is the discounted amount.
    private void ByQuadrature(Payment payment, double[] weights)
    {
        var last = Array.BinarySearch(Times, payment.End);
        for (var i = Array.BinarySearch(Times, payment.Start) + 1; i < last; i++)
        {
            weights[i] += payment.Amount * nodes[i].Weight * nodes[i].Factor;
        }
    }

    // ∫ g dW = [g·W] − ∫ W·g′ dt, where g is the discounted amount.
    private void ByParts(Payment payment, double[] weights, double sign)
    {
        int first = Array.BinarySearch(Times, payment.Start),
            last = Array.BinarySearch(Times, payment.End);
        weights[first] -= sign * payment.Amount * nodes[first].Factor;
        weights[last] += sign * payment.AmountAt(payment.End) * nodes[last].Factor;
        for (var i = first + 1; i < last; i++)
        {
            var (time, factor, weight, rate) = nodes[i];
            weights[i] -= sign * weight * factor * (payment.Growth - (rate * payment.AmountAt(time)));
        }
    }
}
