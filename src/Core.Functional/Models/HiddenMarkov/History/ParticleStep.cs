using System.Runtime.CompilerServices;
using Credence.Filtering;
using Credence.Numerics;
using MathNet.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>One step of <see cref="QuoteParticleFilter"/>, with a particle in each lane. It gives the same bits at every width.</summary>
internal sealed class ParticleStep<T>
    where T : unmanaged, ILanes<T>
{
    private const double Least = 1e-300;
    private const double Impossible = -1e300;

    private readonly BeliefParticles before;
    private readonly double years;
    private readonly int survivors;
    private readonly double[] drifts;
    private readonly double[] move;
    private readonly (QuoteRatio Ratio, double Quote)[] seen;
    private readonly double logConstant;
    private readonly double[] probabilities;
    private readonly double[] weights;

    public ParticleStep(QuotedPool pool, BeliefParticles before, QuoteObservation step)
    {
        (this.before, years, survivors, drifts) = (before, step.Years, before.Survivors - step.Defaults, pool.Drifts);
        double[] ofDefaults = [.. drifts.Select((_, state) => pool.LogLikelihoodOfDefaults(state, before.Survivors, step))];
        logConstant = Vectors.NormaliseLogs(ofDefaults);

        // Row k holds the weight of reaching state k from each state and seeing the step's defaults there.
        var (chain, states) = (pool.Move(years), drifts.Length);
        move = [.. chain.Select((_, i) => chain[(i % states * states) + (i / states)] * ofDefaults[i / states])];
        seen =
        [
            .. pool.Ratios(survivors).Index().Where(one => step.Quotes.Has(one.Index)).Select(one => (one.Item, step.Quotes[one.Index])),
        ];
        logConstant -= seen.Sum(one => Math.Log(one.Ratio.Noise) + Constants.LogSqrt2Pi);
        (probabilities, weights) = (
            GC.AllocateUninitializedArray<double>(states * before.Count),
            GC.AllocateUninitializedArray<double>(before.Count)
        );
    }

    // A step owns one stream of random numbers for each lane of the widest register, and one more for resampling.
    private long FirstStream => before.Steps * (Lanes.MaxCount + 1);

    public Posterior<BeliefParticles> Take()
    {
        Resample();
        var largest = Impossible;
        for (var lane = 0; lane < Lanes.MaxCount; lane += T.Count)
        {
            largest = Math.Max(largest, Advance(lane));
        }

        if (!(largest > Impossible && double.IsFinite(logConstant)))
        {
            throw Check.Invalid("observation", $"What was observed is impossible, or beyond the range of numbers, for every particle.");
        }

        var meanWeight = Normalise(largest) / weights.Length;
        return new(new(probabilities, weights, survivors, before.Seed, before.Steps + 1), logConstant + largest + Math.Log(meanWeight));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dot(ReadOnlySpan<T> belief, ReadOnlySpan<double> values)
    {
        var sum = default(T);
        for (var k = 0; k < belief.Length; k++)
        {
            sum = T.Fma(belief[k], T.Of(values[k]), sum);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Resample()
    {
        var parents = Resampling.Systematic(before.Weights.Span, new RandomStream(before.Seed, FirstStream + Lanes.MaxCount).Uniform());
        for (var start = 0; start < probabilities.Length; start += parents.Length)
        {
            var source = before.Probabilities.Span.Slice(start, parents.Length);
            var target = probabilities.AsSpan(start, parents.Length);
            for (var i = 0; i < parents.Length; i++)
            {
                target[i] = source[parents[i]];
            }
        }
    }

    // Moves the particles of some lanes, leaves their log-weights, and returns the largest.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Advance(int firstLane)
    {
        var (random, states, count, largest) = (
            new RandomLanes<T>(before.Seed, FirstStream + firstLane),
            drifts.Length,
            weights.Length,
            T.Of(Impossible)
        );
        Span<T> old = new T[states],
            belief = new T[states];
        for (var i = firstLane; i < count; i += Lanes.MaxCount)
        {
            for (var k = 0; k < states; k++)
            {
                old[k] = T.Load(probabilities.AsSpan((k * count) + i));
            }

            var total = default(T);
            for (var k = 0; k < states; k++)
            {
                total += belief[k] = Dot(old, move.AsSpan(k * states, states));
            }

            var scale = T.Of(1) / T.Max(Listen(belief, random.Uniform() * total, random.Normal()), T.Of(Least));
            for (var k = 0; k < states; k++)
            {
                T.Store(belief[k] *= scale, probabilities.AsSpan((k * count) + i));
            }

            var logWeight = T.Select(
                T.Less(T.Of(Least), total),
                LaneMath.Log(T.Max(total, T.Of(Least))) - Misfit(belief),
                T.Of(Impossible)
            );
            T.Store(logWeight, weights.AsSpan(i));
            largest = T.Max(largest, logWeight);
        }

        var lanes = new double[T.Count];
        T.Store(largest, lanes);
        return lanes.Max();
    }

    // Draws a state from the weights and a signal from that state, applies Bayes' rule, and returns the new total weight.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Listen(Span<T> belief, T target, T normal)
    {
        T drawn = T.Of(drifts[0]),
            below = belief[0],
            total = default,
            noise = normal * T.Of(Math.Sqrt(years));
        for (var k = 1; k < belief.Length; k++)
        {
            drawn = T.Select(T.Less(below, target), T.Of(drifts[k]), drawn);
            below += belief[k];
        }

        // Likelihoods are taken relative to the drawn state's, so they cannot overflow.
        for (var k = 0; k < belief.Length; k++)
        {
            var gap = T.Of(drifts[k]) - drawn;
            total += belief[k] *= LaneMath.Exp(gap * T.Fma(gap, T.Of(-years / 2), noise));
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Misfit(ReadOnlySpan<T> belief)
    {
        var squares = default(T);
        foreach (var (ratio, quote) in seen)
        {
            var error =
                ((Dot(belief, ratio.Numerator) / T.Max(Dot(belief, ratio.Denominator), T.Of(Least))) - T.Of(quote)) * T.Of(1 / ratio.Noise);
            squares = T.Fma(error, error, squares);
        }

        return squares * T.Of(0.5);
    }

    // Turns log-weights into shares, and returns their sum relative to the largest. The floor keeps products clear of slow subnormals.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Normalise(double largest)
    {
        for (var i = 0; i < weights.Length; i += T.Count)
        {
            T.Store(LaneMath.Exp(T.Max(T.Load(weights.AsSpan(i)) - T.Of(largest), T.Of(-300))), weights.AsSpan(i));
        }

        var total = Vectors.Sum(weights);
        Vectors.Scale(weights, 1 / total);
        return total;
    }
}
