using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>Integrates several functions of time at once, halving each step of a grid wherever one of them has a kink or a jump.</summary>
/// <param name="integrand">The functions' values at a time.</param>
/// <param name="tolerance">The absolute error allowed in one step.</param>
/// <param name="cancellation">Looked at before each halving.</param>
internal sealed class AdaptiveSimpson(Func<double, double[]> integrand, double tolerance, CancellationToken cancellation)
{
    private const int MaxHalvings = 16;

    public double[] Over(GridNode[] grid)
    {
        var atStart = integrand(grid[0].Years);
        var total = new double[atStart.Length];
        for (var n = 1; n < grid.Length; n++)
        {
            var (start, end, atEnd) = (grid[n - 1].Years, grid[n].Years, integrand(grid[n].Years));
            if (grid[n].Step > 0)
            {
                Add(total, start, end, [atStart, integrand((start + end) / 2), atEnd], MaxHalvings);
            }

            atStart = atEnd;
        }

        return total;
    }

    private void Add(double[] total, double start, double end, ReadOnlySpan<double[]> known, int halvingsLeft)
    {
        cancellation.ThrowIfCancellationRequested();
        var (width, middle) = (end - start, (start + end) / 2);
        var (left, right) = (integrand(start + (width / 4)), integrand(end - (width / 4)));
        var (fine, error) = (new double[total.Length], 0.0);
        for (var i = 0; i < fine.Length; i++)
        {
            fine[i] = (known[0][i] + (4 * (left[i] + right[i])) + (2 * known[1][i]) + known[2][i]) * width / 12;
            error = Math.Max(error, Math.Abs(fine[i] - ((known[0][i] + (4 * known[1][i]) + known[2][i]) * width / 6)));
        }

        if (error > tolerance && halvingsLeft > 0)
        {
            Add(total, start, middle, [known[0], left, known[1]], halvingsLeft - 1);
            Add(total, middle, end, [known[1], right, known[2]], halvingsLeft - 1);
        }
        else
        {
            Vectors.AddScaled(total, 1, fine);
        }
    }
}
