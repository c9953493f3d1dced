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
    private readonly double rootStep;
    private readonly LaneTransition<T> halfMove;
    private readonly LaneTransition<T> wholeMove;
    private readonly double[] prior;
    private readonly double[]? tilts;

    // By group and state.
    private readonly StateLaw[][] laws;
    private readonly StateLaw[][] firstGroupByStep;

    // A step is one long chain of operations that wait for each other. So two lots of paths take each part of it in turn.
    private readonly Lot[] lots;

    public ChainReceiverKernel(OptionBatch batch, HiddenMarkovModel start, double[]? tilts)
        : base(batch, start, tilts is not null)
    {
        this.batch = batch;
        this.tilts = tilts;
        pool = start.Pool;
        steps = Steps(start, batch.Expiry);
        step = batch.Expiry / steps;
        rootStep = Math.Sqrt(step);
        var half = Matrices.Exp(start.Generator.ToMatrix() * (step / 2));
        (halfMove, wholeMove) = (new(half), new(half * half));
        prior = [.. start.Belief.Span];

        // The signal rides with the first group. Its drift is centred, which changes no belief and keeps the exponents small.
        StateLaw[] LawsOf(int group, double strength)
        {
            var drifts = start.DriftsAt(strength);
            var centre = start.Belief.Expect(drifts);
            return [.. pool.Groups[group].Rates.Zip(drifts, (rate, drift) => StateLaw.Of(drift - centre, rate, step))];
        }

        double[] strengths = [.. Enumerable.Range(0, steps).Select(n => start.EffectiveSignal(n * step, (n + 1) * step))];
        var byStrength = strengths.Distinct().ToDictionary(strength => strength, strength => LawsOf(0, strength));
        firstGroupByStep = Array.ConvertAll(strengths, strength => byStrength[strength]);
        laws = [.. pool.Groups.Select((_, group) => LawsOf(group, 0))];
        lots = [.. Enumerable.Range(0, 2).Select(_ => new Lot(prior.Length, halfMove.PaddedStates, laws.Length))];
    }

    /// <summary>One step for a frozen chain. Otherwise weekly, or shorter if the chain would jump in over one step in twenty.</summary>
    public static int Steps(HiddenMarkovModel model, double years)
    {
        var fastest = model
            .Generator.Transitions.GroupBy(jump => jump.From)
            .Select(exits => exits.Sum(jump => jump.Rate))
            .DefaultIfEmpty()
            .Max();
        return fastest == 0
            ? 1
            : (int)Math.Ceiling(Check.Between(years * Math.Max(52, 20 * fastest), 0, 20_000, "the number of time steps"));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Deliver(PathBlock block)
    {
        for (var first = 0; first < block.Count; first += lots.Length * T.Count)
        {
            block.Cancellation.ThrowIfCancellationRequested();
            var used = lots.AsSpan(0, Math.Min(lots.Length, (block.Count - first + T.Count - 1) / T.Count));
            for (var r = 0; r < used.Length; r++)
            {
                Start(used[r], block.Random<T>(first + (r * T.Count)));
            }

            for (var n = 0; n < steps; n++)
            {
                laws[0] = firstGroupByStep[n];
                Step(used, n == 0 ? halfMove : wholeMove);
            }

            for (var r = 0; r < used.Length; r++)
            {
                Finish(used[r], first + (r * T.Count));
            }
        }
    }

    // Bayes' rule. The scale keeps the weights near 1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Weigh(Lot paths, ReadOnlySpan<T> weights, Span<T> result)
    {
        ReadOnlySpan<T> logs = paths.Exponents.Span[..result.Length],
            before = weights[..result.Length];
        var scale = paths.Scale;
        for (var k = 0; k < result.Length; k++)
        {
            result[k] = before[k] * scale * LaneMath.Exp(logs[k]);
        }
    }

    // Also leaves, for each state, the total weight of the states before it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Total(Lot paths, ReadOnlySpan<T> weights)
    {
        var sums = paths.Below.Span;
        var total = default(T);
        for (var k = 0; k < sums.Length; k++)
        {
            sums[k] = total;
            total += weights[k];
        }

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Start(Lot paths, RandomLanes<T> streams)
    {
        paths.Random = streams;
        for (var k = 0; k < prior.Length; k++)
        {
            (paths.Updated.Span[k], paths.UpdatedTilt.Span[k]) = (T.Of(prior[k]), T.Of(tilts?[k] ?? 0));
        }

        for (var g = 0; g < laws.Length; g++)
        {
            (paths.Alive[g], paths.Clocks[g]) = (T.Of(pool.Survivors[g]), default(T) - LaneMath.Log(paths.Random.Uniform()));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(ReadOnlySpan<Lot> used, LaneTransition<T> move)
    {
        foreach (var paths in used)
        {
            paths.Noise = paths.Random.Normal() * T.Of(rootStep);
        }

        foreach (var paths in used)
        {
            move.Apply(paths.Updated.Span, paths.Predicted.Span);
            var total = Total(paths, paths.Predicted.Span);
            paths.Target = paths.Random.Uniform() * total;
            paths.Scale = T.Of(1) / total;
        }

        for (var g = 0; g < laws.Length; g++)
        {
            foreach (var paths in used)
            {
                Draw(paths, g);
            }

            Defaults(used, g);
            foreach (var paths in used)
            {
                Observe(paths, g);
            }
        }

        foreach (var paths in used)
        {
            if (tilts is not null)
            {
                move.Apply(paths.UpdatedTilt.Span, paths.PredictedTilt.Span);
                Weigh(paths, paths.PredictedTilt.Span, paths.UpdatedTilt.Span);
            }

            Weigh(paths, paths.Predicted.Span, paths.Updated.Span);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(Lot paths, int first)
    {
        halfMove.Apply(paths.Updated.Span, paths.Predicted.Span);
        paths.Scale = T.Of(1) / Total(paths, paths.Predicted.Span);
        Settle(paths, paths.Predicted.Span, Delivered, first);
        if (tilts is not null)
        {
            halfMove.Apply(paths.UpdatedTilt.Span, paths.PredictedTilt.Span);
            Settle(paths, paths.PredictedTilt.Span, Tilted, first);
            T.Store(Total(paths, paths.PredictedTilt.Span) * paths.Scale, Column(TiltWeight)[first..]);
        }
    }

    // The true state is the one in whose share of the total weight the target falls. Its rate runs the group's clock down.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(Lot paths, int group)
    {
        var (byState, target) = (laws[group], paths.Target);
        var before = paths.Below.Span[..byState.Length];
        T drift = T.Of(byState[0].Drift),
            rate = T.Of(byState[0].Rate),
            logRate = T.Of(byState[0].LogRate);
        for (var k = 1; k < byState.Length; k++)
        {
            ref readonly var law = ref byState[k];
            var reached = T.Less(before[k], target);
            drift = T.Select(reached, T.Of(law.Drift), drift);
            rate = T.Select(reached, T.Of(law.Rate), rate);
            logRate = T.Select(reached, T.Of(law.LogRate), logRate);
        }

        paths.Drift = drift;
        paths.Rate = rate;
        paths.LogRate = logRate;
        paths.AtRisk = paths.Alive[group];
        paths.Spared = default;
        paths.Clocks[group] -= paths.AtRisk * (rate * T.Of(step));
    }

    // Takes one name from each path whose clock has run out, and says whether there were any.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Default(Lot paths, int group)
    {
        var (survivors, clock) = (paths.Alive[group], paths.Clocks[group]);
        var hit = T.Less(clock, default);
        if (!T.Any(hit))
        {
            return false;
        }

        // The clock has overrun by the hazard since the default. The name that left is spared its share of that.
        var share = (clock / survivors) & hit;
        paths.Spared -= share;
        paths.Alive[group] = survivors - (T.Of(1) & hit);
        paths.Clocks[group] = T.Select(hit, clock - share - LaneMath.Log(paths.Random.Uniform(hit)), clock);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Defaults(ReadOnlySpan<Lot> used, int group)
    {
        for (var any = true; any;)
        {
            any = false;
            foreach (var paths in used)
            {
                any |= Default(paths, group);
            }
        }
    }

    // Adds the log-likelihood of what is seen of one group in a step to the exponents. In a state it is
    // a·ΔY − a²·Δt/2 − λ·exposure + defaults·ln λ. The true state's is taken off, so it cannot overflow.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Observe(Lot paths, int group)
    {
        var (byState, drift, defaults) = (laws[group], paths.Drift, paths.AtRisk - paths.Alive[group]);
        var sums = paths.Exponents.Span[..byState.Length];
        var minusExposure = T.Fma(paths.AtRisk, T.Of(-step), paths.Spared / T.Max(paths.Rate, T.Of(1e-300)));
        var signal = T.Fma(drift, T.Of(step), paths.Noise);
        var minusTrue =
            default(T) - T.Fma(drift, T.Fma(drift, T.Of(-step / 2), signal), T.Fma(paths.Rate, minusExposure, paths.LogRate * defaults));
        for (var k = 0; k < byState.Length; k++)
        {
            ref readonly var law = ref byState[k];
            var rest = (group == 0 ? T.Of(law.DriftTerm) : sums[k]) + minusTrue;
            sums[k] = T.Fma(T.Of(law.Drift), signal, T.Fma(T.Of(law.Rate), minusExposure, T.Fma(T.Of(law.LogRate), defaults, rest)));
        }
    }

    // The delivery at expiry, averaged over the weights: the losses on the names that have gone, and the legs on the survivors.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle(Lot paths, ReadOnlySpan<T> weights, int firstColumn, int path)
    {
        T loss = default,
            protection = default,
            annuity = default;
        for (var g = 0; g < laws.Length; g++)
        {
            var (one, gone) = (batch.AtExpiry[g], T.Of(batch.Model.Survivors[g]) - paths.Alive[g]);
            for (var k = 0; k < prior.Length; k++)
            {
                loss = T.Fma(gone * weights[k], T.Of(one.Loss[k]), loss);
                protection = T.Fma(paths.Alive[g] * weights[k], T.Of(one.Protection[k]), protection);
                annuity = T.Fma(paths.Alive[g] * weights[k], T.Of(one.Annuity[k]), annuity);
            }
        }

        T.Store(loss * paths.Scale, Column(firstColumn)[path..]);
        T.Store(protection * paths.Scale, Column(firstColumn + 1)[path..]);
        T.Store(annuity * paths.Scale, Column(firstColumn + 2)[path..]);
    }

    /// <summary>In one state: the signal's drift a, the term −a²·Δt/2, and one group's default rate λ with its logarithm.</summary>
    private readonly record struct StateLaw(double Drift, double DriftTerm, double Rate, double LogRate)
    {
        public static StateLaw Of(double drift, double rate, double step) =>
            new(drift, -drift * drift * step / 2, rate, Math.Max(Math.Log(rate), -1e4));
    }

    /// <summary>One lot of paths, one in each lane.</summary>
    private sealed class Lot(int states, int paddedStates, int groups)
    {
        // By state: unnormalised weights after the last update, and after the move that follows it.
        public readonly LaneBuffer<T> Updated = new(states);
        public readonly LaneBuffer<T> Predicted = new(paddedStates);
        public readonly LaneBuffer<T> UpdatedTilt = new(states);
        public readonly LaneBuffer<T> PredictedTilt = new(paddedStates);

        // By state: the total predicted weight of the states before it, and the step's log-likelihood.
        public readonly LaneBuffer<T> Below = new(states);
        public readonly LaneBuffer<T> Exponents = new(states);

        // By group: the survivors, and an exponential clock that their total hazard runs down. A default comes when it reaches zero.
        public readonly T[] Alive = new T[groups];
        public readonly T[] Clocks = new T[groups];

        public RandomLanes<T> Random;

        // Of the step: the signal's noise, where among the weights the true state lies, and 1 over their total.
        public T Noise;
        public T Target;
        public T Scale;

        // Of one group in the step: the true state's law, the names at its start, and the hazard that those who default are spared.
        public T Drift;
        public T Rate;
        public T LogRate;
        public T AtRisk;
        public T Spared;
    }
}
