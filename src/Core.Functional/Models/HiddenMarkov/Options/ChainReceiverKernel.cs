using System.Runtime.CompilerServices;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// Filtered paths for any chain, one a lane. The chain moves between the midpoints of the steps and is frozen within each, so a
/// step is exact Bayes and the error is of second order. The state of a step is drawn from the belief itself: what is observed
/// then has the right law, and no hidden path need be kept.
/// </summary>
internal sealed class ChainReceiverKernel<T> : ReceiverKernel<T>
    where T : unmanaged, ILanes<T>
{
    private readonly OptionBatch batch;
    private readonly Pool pool;
    private readonly int steps;
    private readonly double step;
    private readonly LaneTransition<T> halfMove;
    private readonly LaneTransition<T> wholeMove;
    private readonly double[] prior;
    private readonly double[]? tilts;
    private readonly double[] drifts;
    private readonly double[][] rates;
    private readonly double[][] logRates;

    // By state: unnormalised weights after the last update, and after the move that follows it.
    private readonly T[] updated;
    private readonly T[] predicted;
    private readonly T[] updatedTilt;
    private readonly T[] predictedTilt;
    private readonly T[] below;
    private readonly T[] exponents;

    // By group: the survivors, and the hazard that is left until the next default.
    private readonly T[] alive;
    private readonly T[] clocks;
    private RandomLanes<T> random;

    public ChainReceiverKernel(OptionBatch batch, HiddenMarkovModel start, double[]? tilts)
        : base(batch, start, tilts is not null)
    {
        (this.batch, this.tilts, pool, steps) = (batch, tilts, start.Pool, Steps(start, batch.Expiry));
        step = batch.Expiry / steps;
        var half = Matrices.Exp(start.Generator.ToMatrix() * (step / 2));
        (halfMove, wholeMove) = (new(half), new(half * half));
        (prior, drifts) = ([.. start.Belief.Span], [.. start.SignalDrifts]);
        rates = [.. pool.Groups.Select(group => group.Rates.ToArray())];
        logRates = [.. rates.Select(group => group.Select(rate => Math.Max(Math.Log(rate), -1e4)).ToArray())];
        (updated, updatedTilt, below, exponents) = (new T[prior.Length], new T[prior.Length], new T[prior.Length], new T[prior.Length]);
        (predicted, predictedTilt) = (new T[halfMove.PaddedStates], new T[halfMove.PaddedStates]);
        (alive, clocks) = (new T[rates.Length], new T[rates.Length]);
    }

    /// <summary>One step for a frozen chain. Otherwise weekly, or shorter if the chain would jump in over one step in twenty.</summary>
    public static int Steps(HiddenMarkovModel model, double years)
    {
        var fastest = model.Generator.Transitions.GroupBy(jump => jump.From).Select(exits => exits.Sum(jump => jump.Rate)).DefaultIfEmpty().Max();
        return fastest == 0 ? 1 : (int)Math.Ceiling(Check.Between(years * Math.Max(52, 20 * fastest), 0, 20_000, "the number of time steps"));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Deliver(PathBlock block)
    {
        for (var i = 0; i < block.Count; i += T.Count)
        {
            block.Cancellation.ThrowIfCancellationRequested();
            Start(block.Random<T>(i));
            for (var n = 0; n < steps; n++)
            {
                Step(n == 0 ? halfMove : wholeMove);
            }

            halfMove.Apply(updated, predicted);
            var scale = T.Of(1) / Total(predicted);
            Settle(predicted, scale, 0, i);
            if (tilts is not null)
            {
                halfMove.Apply(updatedTilt, predictedTilt);
                Settle(predictedTilt, scale, 3, i);
                T.Store(Total(predictedTilt) * scale, Column(6)[i..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Start(RandomLanes<T> streams)
    {
        random = streams;
        for (var k = 0; k < prior.Length; k++)
        {
            (updated[k], updatedTilt[k]) = (T.Of(prior[k]), T.Of(tilts?[k] ?? 0));
        }

        for (var g = 0; g < alive.Length; g++)
        {
            (alive[g], clocks[g]) = (T.Of(pool.Survivors[g]), default(T) - LaneMath.Log(random.Uniform()));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(LaneTransition<T> move)
    {
        var (noise, uniform) = (random.Normal() * T.Of(Math.Sqrt(step)), random.Uniform());
        move.Apply(updated, predicted);
        var total = Total(predicted);
        var (target, scale) = (uniform * total, T.Of(1) / total);

        // Log-likelihoods are taken relative to the drawn state's, so they cannot overflow.
        var drift = Drawn(drifts, target);
        for (var k = 0; k < drifts.Length; k++)
        {
            var gap = T.Of(drifts[k]) - drift;
            exponents[k] = gap * T.Fma(gap, T.Of(-step / 2), noise);
        }

        for (var g = 0; g < rates.Length; g++)
        {
            ObserveDefaults(g, target);
        }

        if (tilts is not null)
        {
            move.Apply(updatedTilt, predictedTilt);
            Weigh(predictedTilt, scale, updatedTilt);
        }

        Weigh(predicted, scale, updated);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ObserveDefaults(int group, T target)
    {
        var (byState, rate, before) = (rates[group], Drawn(rates[group], target), alive[group]);
        T survivors = before, clock = clocks[group], left = T.Of(step), exposure = default;
        var hit = T.Less(clock, survivors * rate * left);
        if (T.Any(hit))
        {
            do
            {
                var wait = (clock / (survivors * rate)) & hit;
                exposure = T.Fma(survivors, wait, exposure);
                left -= wait;
                survivors -= T.Of(1) & hit;
                clock = T.Select(hit, default(T) - LaneMath.Log(random.Uniform(hit)), clock);
                hit = T.Less(clock, survivors * rate * left);
            }
            while (T.Any(hit));
            AddGaps(logRates[group], Drawn(logRates[group], target), before - survivors);
        }

        (alive[group], clocks[group]) = (survivors, clock - (survivors * rate * left));
        AddGaps(byState, rate, default(T) - T.Fma(survivors, left, exposure));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddGaps(double[] byState, T drawn, T factor)
    {
        var sums = exponents.AsSpan(0, byState.Length);
        for (var k = 0; k < byState.Length; k++)
        {
            sums[k] = T.Fma(T.Of(byState[k]) - drawn, factor, sums[k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(T[] weights, T scale, T[] result)
    {
        ReadOnlySpan<T> logs = exponents.AsSpan(0, result.Length), before = weights.AsSpan(0, result.Length);
        for (var k = 0; k < result.Length; k++)
        {
            result[k] = before[k] * scale * LaneMath.Exp(logs[k]);
        }
    }

    // Also leaves, for each state, the total weight of the states before it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Total(T[] weights)
    {
        var (sums, total) = (below, default(T));
        for (var k = 0; k < sums.Length; k++)
        {
            sums[k] = total;
            total += weights[k];
        }

        return total;
    }

    // Each lane's entry for the state in whose share of the total weight the target falls.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Drawn(double[] byState, T target)
    {
        var sums = below.AsSpan(0, byState.Length);
        var drawn = T.Of(byState[0]);
        for (var k = 1; k < byState.Length; k++)
        {
            drawn = T.Select(T.Less(sums[k], target), T.Of(byState[k]), drawn);
        }

        return drawn;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle(T[] weights, T scale, int firstColumn, int path)
    {
        T loss = default, protection = default, annuity = default;
        for (var g = 0; g < alive.Length; g++)
        {
            var (one, gone) = (batch.AtExpiry[g], T.Of(batch.Model.Survivors[g]) - alive[g]);
            for (var k = 0; k < prior.Length; k++)
            {
                loss = T.Fma(gone * weights[k], T.Of(one.Loss[k]), loss);
                protection = T.Fma(alive[g] * weights[k], T.Of(one.Protection[k]), protection);
                annuity = T.Fma(alive[g] * weights[k], T.Of(one.Annuity[k]), annuity);
            }
        }

        T.Store(loss * scale, Column(firstColumn)[path..]);
        T.Store(protection * scale, Column(firstColumn + 1)[path..]);
        T.Store(annuity * scale, Column(firstColumn + 2)[path..]);
    }
}
