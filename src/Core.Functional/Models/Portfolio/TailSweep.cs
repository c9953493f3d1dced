using Credence.Numerics;

namespace Credence.Models.Portfolio;

/// <summary>
/// Each independent name's expected loss on the outcomes in which the total is at a level, and above it. A forward pass keeps the law
/// of the names before each one, and a backward pass the chance that those after it finish the way. No name is ever divided out.
/// </summary>
internal sealed class TailSweep(ValueList<LossStep> steps, int level)
{
    private readonly (int Low, double[] Law, int Count)[] before = [.. steps.Select(_ => (0, Array.Empty<double>(), 0))];
    private readonly int room = level + 2 + steps.Max(step => step.Most);

    /// <summary>In units, summed over the scenarios added.</summary>
    public double[] OnLevel { get; } = new double[steps.Count];

    public double[] AboveLevel { get; } = new double[steps.Count];

    /// <summary>Adds a scenario in which the names have these default probabilities.</summary>
    public void Add(double weight, double[] chances)
    {
        double[] onLevel = new double[steps.Count],
            upToLevel = new double[steps.Count];
        var (low, high) = Forward(chances);
        if (low <= high && high < level)
        {
            return;
        }

        if (low <= high)
        {
            Backward(chances, level, onLevel);
            Backward(chances, 0, upToLevel);
        }

        Vectors.AddScaled(OnLevel, weight, onLevel);
        for (var i = 0; i < steps.Count; i++)
        {
            AboveLevel[i] += weight * ((chances[i] * (steps[i].Units + steps[i].Extra)) - upToLevel[i]);
        }
    }

    // Returns the lowest total that matters, which is past the highest if all are above the level, and a bound on the highest.
    private (int Low, int High) Forward(double[] chances)
    {
        var law = new double[room];
        var (low, high, hasPassed) = (0, 0, false);
        law[0] = 1;
        for (var i = 0; i < steps.Count && low <= high; i++)
        {
            var (count, (units, extra)) = (high - low + 1, steps[i]);
            before[i] = (low, before[i].Law.Length >= count ? before[i].Law : new double[Math.Min(count + (count / 4), room)], count);
            var old = before[i].Law.AsSpan(0, count);
            law.AsSpan(low, count).CopyTo(old);
            law.AsSpan(low, count + units + 1).Clear();
            Vectors.AddScaled(law.AsSpan(low), 1 - chances[i], old);
            Vectors.AddScaled(law.AsSpan(low + units), chances[i] * (1 - extra), old);
            Vectors.AddScaled(law.AsSpan(low + units + 1), chances[i] * extra, old);
            high += units + 1;
            while (high >= low && (high > level || law[high] < CopulaKernel.Negligible))
            {
                hasPassed |= law[high--] >= CopulaKernel.Negligible;
            }

            while (low <= high && law[low] < CopulaKernel.Negligible)
            {
                low++;
            }
        }

        return (low, hasPassed && low <= high ? level : high);
    }

    // Each name's expected loss on the outcomes whose total is from `least` to the level.
    private void Backward(double[] chances, int least, double[] losses)
    {
        double[] ahead = new double[room],
            next = new double[room];
        ahead.AsSpan(least..(level + 1)).Fill(1);
        for (var i = steps.Count - 1; i >= 0; i--)
        {
            var ((low, law, count), (units, extra)) = (before[i], steps[i]);
            var (hit, over) = (chances[i] * (1 - extra), chances[i] * extra);
            losses[i] =
                (hit * units * Vectors.Dot(law.AsSpan(0, count), ahead.AsSpan(low + units)))
                + (over * (units + 1) * Vectors.Dot(law.AsSpan(0, count), ahead.AsSpan(low + units + 1)));

            // Outside this range the values are stale, but still probabilities, and they meet only negligible mass.
            var updated = next.AsSpan(low, count);
            updated.Clear();
            Vectors.AddScaled(updated, 1 - chances[i], ahead.AsSpan(low, count));
            Vectors.AddScaled(updated, hit, ahead.AsSpan(low + units, count));
            Vectors.AddScaled(updated, over, ahead.AsSpan(low + units + 1, count));
            (ahead, next) = (next, ahead);
        }
    }
}
