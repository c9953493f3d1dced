using System.Diagnostics;
using Credence.Models.Portfolio;

namespace Credence.Bench.Portfolio;

/// <summary>
/// CreditRisk+ with contributions on a million distinct obligors in five sectors, against a tenth as many. The figure is the time
/// for each obligor in the small book over that in the large one, so 1 or more means that time grows no faster than the book.
/// </summary>
internal sealed class CreditRiskScaling : IRatio
{
    private const long Gigabyte = 1 << 30;

    public string Name => "creditrisk-scaling";

    public double Measure()
    {
        var seconds = Timing.Seconds(4, () => Solve(100_000), () => Solve(1_000_000));
        using var process = Process.GetCurrentProcess();
        var peak = process.PeakWorkingSet64;
        Console.Error.WriteLine(
            $"  100,000 obligors {seconds[0]:F2} s, 1,000,000 obligors {seconds[1]:F2} s; this process peaked at {peak >> 20} MB"
        );
        return peak < Gigabyte
            ? 10 * seconds[0] / seconds[1]
            : throw new InvalidOperationException("It took over 1 GB. Run this ratio alone to confirm.");
    }

    private static void Solve(int count)
    {
        var random = new Random(1);
        var obligors = Enumerable
            .Range(0, count)
            .Select(i =>
            {
                var weights = new double[5];
                weights[i % weights.Length] = 0.5 + (0.5 * random.NextDouble());
                return new SectorObligor(1e4 * Math.Exp(5 * random.NextDouble()), 0.001 + (0.03 * random.NextDouble()), weights);
            });
        var loss = CreditRiskPlus.Solve(obligors, [0.3, 0.5, 0.8, 1, 1.2], covariance: 0.1).OrThrow();
        var (total, shortfall) = (
            loss.Contributions(0.999).Sum(share => share.ExpectedShortfall),
            loss.Distribution.ExpectedShortfall(0.999)
        );
        if (Math.Abs((total / shortfall) - 1) > 1e-7)
        {
            throw new InvalidOperationException($"The contributions add up to {total}, not {shortfall}.");
        }
    }
}
