using Credence.Filtering;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>The receipt of an amount at a name's default, and of a multiple of the premium until then. Either may be negative.</summary>
internal readonly record struct CdsFlows(CdsTerms Terms, double AtDefault, double Coupon);

/// <summary>
/// The value of flows on one living name, by hidden state and at any time. Between coupon dates and nodes of the discount curve it
/// solves −p′ = (W − Λ − r)p + income, with an income linear in time. The solution is kept as a Taylor series on panels so short
/// that it is exact to rounding. No matrix is inverted, so zero rates and riskless states need no care.
/// </summary>
internal sealed class ValueCurve
{
    private const int Degree = 18;

    private readonly Generator generator;
    private readonly ValueList<double> intensities;

    // For each panel, in rising order: its end, and by power and state the series in the time left until then.
    private readonly List<double> ends = [];
    private readonly List<double[][]> series = [];

    public ValueCurve(Generator generator, ValueList<double> intensities, DiscountCurve discount, CdsFlows[] flows)
    {
        (this.generator, this.intensities) = (generator, intensities);
        var years = flows.Max(flow => flow.Terms.Years);
        var pace = (2 * Pace.Of(generator, intensities)) + discount.Curve.Rates.Max(Math.Abs);
        Pace.Panels(pace, years);

        double[] cuts =
        [
            0,
            .. flows.SelectMany(flow => flow.Terms.Dates).Concat(discount.Curve.Breaks.Where(time => time < years)).Distinct().Order(),
        ];
        var value = new double[generator.States];
        for (var i = cuts.Length - 1; i > 0; i--)
        {
            var (start, end) = (cuts[i - 1], cuts[i]);
            var (rate, panels) = (discount.Curve.Rates[discount.Curve.PieceAfter(start)], Pace.Panels(pace, end - start));
            var live = Array.FindAll(flows, flow => flow.Terms.Years >= end);
            var due = live.Sum(flow => flow.Coupon * flow.Terms.DueAt(end, discount));
            value = [.. value.Select(later => later + due)];
            for (var panel = 0; panel < panels; panel++)
            {
                ends.Add(end - (panel * (end - start) / panels));
                series.Add(Expand(value, rate, live, ends[^1]));
                value = Sum(series[^1], (end - start) / panels);
            }
        }

        ends.Reverse();
        series.Reverse();
    }

    /// <summary>The value in each state, just after any coupon that is due then.</summary>
    public double[] At(double years)
    {
        var found = ends.BinarySearch(years);
        var panel = found >= 0 ? found + 1 : ~found;
        return panel < ends.Count ? Sum(series[panel], ends[panel] - years) : new double[generator.States];
    }

    private static double[] Sum(double[][] terms, double yearsLeft)
    {
        var (sum, power) = (new double[terms[0].Length], 1.0);
        foreach (var term in terms)
        {
            Vectors.AddScaled(sum, power, term);
            power *= yearsLeft;
        }

        return sum;
    }

    private double[][] Expand(double[] value, double rate, CdsFlows[] live, double end)
    {
        double running = 0,
            atDefault = 0,
            accruing = 0;
        foreach (var (terms, amount, coupon) in live)
        {
            running += coupon * terms.RunningRate;
            atDefault += amount + (coupon * terms.OwedBefore(end));
            accruing += coupon * terms.AccrualSpeed;
        }

        var expansion = new double[Degree + 1][];
        expansion[0] = value;
        for (var n = 1; n <= Degree; n++)
        {
            var term = expansion[n] = Drift(expansion[n - 1], rate);
            for (var k = 0; k < term.Length; k++)
            {
                var income = n switch
                {
                    1 => running + (intensities[k] * atDefault),
                    2 => -intensities[k] * accruing,
                    _ => 0,
                };
                term[k] = (term[k] + income) / n;
            }
        }

        return expansion;
    }

    // (W − Λ − r)·values.
    private double[] Drift(double[] values, double rate)
    {
        var drift = new double[values.Length];
        for (var k = 0; k < drift.Length; k++)
        {
            drift[k] = -(intensities[k] + rate) * values[k];
        }

        foreach (var (from, to, jumpRate) in generator.Transitions.Span)
        {
            drift[from] += jumpRate * (values[to] - values[from]);
        }

        return drift;
    }
}
