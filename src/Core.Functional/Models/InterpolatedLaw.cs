using Credence.Numerics;

namespace Credence.Models;

/// <summary>The expected shares of a notional that have been written off, and lost net of recoveries.</summary>
internal readonly record struct Wear(double WrittenOff, double Lost);

/// <summary>
/// A law that is costly to evaluate. Between kinks its legs use a Chebyshev polynomial in the square root of time, whose degree
/// doubles until its last terms are under a millionth of the law. If that would save nothing, the law is evaluated directly.
/// </summary>
internal sealed class InterpolatedLaw(Func<double, Wear> wear, IEnumerable<double> kinks) : SurvivalLaw
{
    private const int FirstDegree = 16;
    private const double RelativeTolerance = 1e-6;
    private const double AbsoluteTolerance = 1e-10;

    public override IReadOnlyList<double> Kinks { get; } = [.. kinks.Where(kink => kink > 0).Distinct().Order()];

    /// <summary>The law of a name with a fixed recovery rate.</summary>
    public static InterpolatedLaw OfName(Func<double, double> defaultProbability, double recovery, IEnumerable<double> kinks) =>
        new(years => defaultProbability(years) is var gone ? new(gone, (1 - recovery) * gone) : default, kinks);

    public override double Survival(double years) => 1 - wear(Check.Years(years)).WrittenOff;

    public override double ExpectedLoss(double years) => wear(Check.Years(years)).Lost;

    internal override void Sample(ReadOnlySpan<double> times, Span<double> survival, Span<double> loss)
    {
        var (first, start) = (0, 0.0);
        foreach (var kink in Kinks.Append(double.PositiveInfinity))
        {
            var next = first;
            while (next < times.Length && times[next] <= kink)
            {
                next++;
            }

            var piece = next > first ? Approximate(start, times[next - 1], next - first) : wear;
            for (; first < next; first++)
            {
                var (gone, lost) = piece(times[first]);
                (survival[first], loss[first]) = (
                    1 - Check.Finite(gone, "the law's survival"),
                    Check.Finite(lost, "the law's expected loss")
                );
            }

            start = kink;
        }
    }

    private static double[] Coefficients(double[] values)
    {
        var degree = values.Length - 1;
        double[] cosines = [.. Enumerable.Range(0, 2 * degree).Select(k => double.CosPi((double)k / degree))];
        var coefficients = new double[values.Length];
        for (var j = 0; j <= degree; j++)
        {
            var sum = (values[0] + (values[degree] * cosines[j % 2 * degree])) / 2;
            for (var k = 1; k < degree; k++)
            {
                sum += values[k] * cosines[j * k % cosines.Length];
            }

            coefficients[j] = sum * (j == 0 || j == degree ? 1 : 2) / degree;
        }

        return coefficients;
    }

    private static bool HasSettled(double[] series) =>
        Math.Max(Math.Abs(series[^1]), Math.Abs(series[^2])) <= AbsoluteTolerance + (RelativeTolerance * Math.Abs(series[0]));

    private static double Clenshaw(double[] series, double x)
    {
        double next = 0,
            afterNext = 0;
        for (var j = series.Length - 1; j > 0; j--)
        {
            (next, afterNext) = (series[j] + (2 * x * next) - afterNext, next);
        }

        return series[0] + (x * next) - afterNext;
    }

    private Func<double, Wear> Approximate(double start, double end, int timesWanted)
    {
        Wear[] known = [];
        for (var degree = FirstDegree; degree < timesWanted && end > start; degree *= 2)
        {
            var nodes = new Wear[degree + 1];
            for (var k = 0; k <= degree; k++)
            {
                var root = (1 + double.CosPi((double)k / degree)) / 2;
                nodes[k] = known.Length > 0 && k % 2 == 0 ? known[k / 2] : wear(k == 0 ? end : start + ((end - start) * root * root));
            }

            known = nodes;
            double[] gone = Coefficients([.. nodes.Select(node => node.WrittenOff)]),
                lost = Coefficients([.. nodes.Select(node => node.Lost)]);
            if (HasSettled(gone) && HasSettled(lost))
            {
                return years =>
                    (2 * Math.Sqrt((years - start) / (end - start))) - 1 is var x ? new(Clenshaw(gone, x), Clenshaw(lost, x)) : default;
            }
        }

        return wear;
    }
}
