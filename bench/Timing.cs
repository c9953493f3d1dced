using System.Diagnostics;
using Credence.Numerics;

namespace Credence.Bench;

/// <summary>Times code after warming it up. The best of many rounds is taken, as noise on a shared machine only adds time.</summary>
internal static class Timing
{
    private const double WarmUpSeconds = 1;
    private const double RoundSeconds = 0.05;

    /// <summary>The seconds that one call of each action takes. The actions take turns, so that both meet the same conditions.</summary>
    public static double[] Seconds(double budgetSeconds, params Action[] actions)
    {
        var best = actions.Select(action => Round(action, WarmUpSeconds)).ToArray();
        var clock = Stopwatch.StartNew();
        do
        {
            for (var i = 0; i < actions.Length; i++)
            {
                best[i] = Math.Min(best[i], Round(actions[i], RoundSeconds));
            }
        } while (clock.Elapsed.TotalSeconds < budgetSeconds);
        return best;
    }

    /// <summary>The baseline's time over ours, for the same work.</summary>
    public static double Ratio(Action baseline, Action ours, double budgetSeconds = 6)
    {
        var seconds = Seconds(budgetSeconds, baseline, ours);
        return Report(seconds[0], seconds[1]);
    }

    /// <summary>Shows two times, and returns their ratio.</summary>
    public static double Report(double baselineSeconds, double ourSeconds)
    {
        Console.Error.WriteLine($"  baseline {baselineSeconds * 1e3:G4} ms, Credence {ourSeconds * 1e3:G4} ms");
        return baselineSeconds / ourSeconds;
    }

    /// <summary>Stops the benchmark unless the two sides agree within a tolerance plus four standard errors.</summary>
    public static void MustAgree(Estimate baseline, Estimate ours, double tolerance = 0)
    {
        if (!(Math.Abs(baseline.Value - ours.Value) <= tolerance + (4 * double.Hypot(baseline.StandardError, ours.StandardError))))
        {
            throw new InvalidOperationException($"The two sides disagree: {baseline} against {ours}.");
        }
    }

    /// <summary>A plain loop's estimate, from its sum and its sum of squares.</summary>
    public static Estimate MeanOf(double sum, double squares, int paths) =>
        new(sum / paths, Math.Sqrt((squares - (sum * sum / paths)) / (paths - 1) / paths), paths, 0);

    private static double Round(Action action, double seconds)
    {
        var (clock, calls) = (Stopwatch.StartNew(), 0L);
        for (var batch = 1L; clock.Elapsed.TotalSeconds < seconds; batch = 1 + (calls / 4))
        {
            for (var i = 0; i < batch; i++)
            {
                action();
            }

            calls += batch;
        }

        return clock.Elapsed.TotalSeconds / calls;
    }
}
