using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// Filtered paths for a regime-change chain, with no time steps and the scenarios across the lanes. The signal is the same in
/// both states of a scenario, so its total at expiry says all; between defaults each scenario's two weights move in closed form.
/// </summary>
internal sealed class ScenarioReceiverKernel<T> : ReceiverKernel<T>
    where T : unmanaged, ILanes<T>
{
    // Weights and exponents are floored far below anything that counts, to keep clear of slow subnormal numbers.
    private const double LeastWeight = 1e-140;
    private const double LeastExponent = -300;

    private readonly ScenarioChain chain;
    private readonly double expiry;
    private readonly int namesAtTrade;
    private readonly int namesAtStart;
    private readonly double[] cumulative;
    private readonly IReadOnlyList<double> drifts;
    private readonly bool tilted;
    private readonly Scenarios[] lanes;
    private readonly Weights[] prior;
    private readonly Weights[] quiet;
    private readonly Weights[] current;

    public ScenarioReceiverKernel(OptionBatch batch, HiddenMarkovModel start, bool tilted)
        : base(batch, start, tilted)
    {
        (chain, expiry, this.tilted, drifts) = (start.Scenarios!, batch.Expiry, tilted, start.SignalDrifts);
        (namesAtTrade, namesAtStart, cumulative) = (
            batch.Model.Pool.Alive,
            start.Pool.Alive,
            Vectors.RunningTotals(start.Belief.Probabilities)
        );

        // Scenarios that the belief all but rules out are dropped, and the padding repeats one with no weight.
        int[] kept = [.. Enumerable.Range(0, chain.Items.Count).Where(j => start.Belief[2 * j] + start.Belief[(2 * j) + 1] > 1e-18)];
        T[] Across(IReadOnlyList<double> byState, int offset, double padding = 1) =>
            MemoryMarshal
                .Cast<double, T>(
                    (double[])
                        [
                            .. Enumerable
                                .Range(0, Lanes.Pad(kept.Length))
                                .Select(i => i < kept.Length ? byState[(2 * kept[i]) + offset] : padding * byState[2 * kept[0]]),
                        ]
                )
                .ToArray();
        var (one, rates, meanDrift) = (batch.AtExpiry[0], start.Groups[0].Rates, T.Of(start.Belief.Expect(drifts)));
        T[][] columns =
        [
            Across(rates, 0),
            Across(rates, 1),
            Across(drifts, 0),
            Across(one.Loss, 0),
            Across(one.Protection, 0),
            Across(one.Protection, 1),
            Across(one.Annuity, 0),
            Across(one.Annuity, 1),
        ];
        lanes =
        [
            .. columns[0]
                .Select(
                    (now, i) =>
                        new Scenarios(
                            now,
                            columns[1][i],
                            columns[2][i],
                            columns[2][i] - meanDrift,
                            columns[3][i],
                            new(columns[4][i], columns[5][i]),
                            new(columns[6][i], columns[7][i])
                        )
                ),
        ];
        prior =
        [
            .. Across(start.Belief.Probabilities, 0, 0)
                .Zip(Across(start.Belief.Probabilities, 1, 0), (before, after) => new Weights(before, after)),
        ];
        (quiet, current) = (new Weights[prior.Length], new Weights[prior.Length]);
        Wait(prior, quiet, namesAtStart, expiry);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Deliver(PathBlock block)
    {
        for (var path = 0; path < block.Count; path++)
        {
            var random = block.Random(path);
            var state = random.Pick(cumulative);
            var (scenario, noise) = (chain.Items[state / 2], random.Normal() * Math.Sqrt(expiry));
            var change = state % 2 == 1 ? 0 : random.Exponential() / chain.ChangeRate;
            var (weights, alive, time) = (prior, namesAtStart, 0.0);
            while (alive > 0 && NextDefault(scenario, change, time, random.Exponential() / alive) is var next && next < expiry)
            {
                Wait(weights, current, alive, next - time);
                SeeDefault(current);
                (weights, alive, time) = (current, alive - 1, next);
            }

            if (weights == current)
            {
                Wait(current, current, alive, expiry - time);
            }

            Settle(weights == current ? current : quiet, drifts[state], noise, alive, path);
        }
    }

    // The time at which each name has gathered a further hazard.
    private static double NextDefault(Scenario scenario, double change, double time, double hazard)
    {
        var beforeChange = scenario.Now * Math.Max(change - time, 0);
        return hazard < beforeChange ? time + (hazard / scenario.Now) : Math.Max(time, change) + ((hazard - beforeChange) / scenario.Later);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Wait(Weights[] from, Weights[] to, int alive, double years)
    {
        T exposure = T.Of(-alive * years),
            changes = T.Of(chain.ChangeRate * years);
        for (var i = 0; i < lanes.Length; i++)
        {
            var logBefore = T.Max((lanes[i].Now * exposure) - changes, T.Of(LeastExponent));
            var logAfter = T.Max(lanes[i].Later * exposure, T.Of(LeastExponent));
            T before = LaneMath.Exp(logBefore),
                after = LaneMath.Exp(logAfter),
                gap = logBefore - logAfter;

            // The integral over the time of the change is the logarithmic mean of the two.
            var mean = T.Select(T.Less(gap * gap, T.Of(1e-10)), (before + after) * T.Of(0.5), (before - after) / gap);
            var (stays, changed) = (from[i].Before, from[i].After);
            to[i] = new(stays * before, T.Fma(stays * changes, mean, changed * after));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SeeDefault(Weights[] weights)
    {
        var total = default(T);
        for (var i = 0; i < lanes.Length; i++)
        {
            total += T.Fma(weights[i].Before, lanes[i].Now, weights[i].After * lanes[i].Later);
        }

        T scale = T.Of(1 / T.Sum(total)),
            least = T.Of(LeastWeight);
        for (var i = 0; i < lanes.Length; i++)
        {
            weights[i] = new(
                T.Max(weights[i].Before * lanes[i].Now * scale, least),
                T.Max(weights[i].After * lanes[i].Later * scale, least)
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle(Weights[] weights, double drift, double noise, int alive, int path)
    {
        T total = default,
            loss = default,
            protection = default,
            annuity = default;
        T tiltTotal = default,
            tiltLoss = default,
            tiltProtection = default,
            tiltAnnuity = default;
        for (var i = 0; i < lanes.Length; i++)
        {
            ref readonly var scenarios = ref lanes[i];
            var gap = scenarios.Drift - T.Of(drift);
            var signal = LaneMath.Exp(T.Max(gap * T.Fma(gap, T.Of(-expiry / 2), T.Of(noise)), T.Of(LeastExponent)));
            T before = weights[i].Before * signal,
                after = weights[i].After * signal,
                both = before + after;
            T lost = both * scenarios.Loss,
                protects = T.Fma(before, scenarios.Protection.Before, after * scenarios.Protection.After);
            var pays = T.Fma(before, scenarios.Annuity.Before, after * scenarios.Annuity.After);
            total += both;
            loss += lost;
            protection += protects;
            annuity += pays;
            tiltTotal = T.Fma(both, scenarios.Tilt, tiltTotal);
            tiltLoss = T.Fma(lost, scenarios.Tilt, tiltLoss);
            tiltProtection = T.Fma(protects, scenarios.Tilt, tiltProtection);
            tiltAnnuity = T.Fma(pays, scenarios.Tilt, tiltAnnuity);
        }

        var scale = 1 / T.Sum(total);
        Record(0, path, alive, scale, loss, protection, annuity);
        if (tilted)
        {
            Record(3, path, alive, scale, tiltLoss, tiltProtection, tiltAnnuity);
            Column(6)[path] = T.Sum(tiltTotal) * scale;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Record(int column, int path, int alive, double scale, T loss, T protection, T annuity)
    {
        Column(column)[path] = T.Sum(loss) * scale * (namesAtTrade - alive);
        Column(column + 1)[path] = T.Sum(protection) * scale * alive;
        Column(column + 2)[path] = T.Sum(annuity) * scale * alive;
    }

    /// <summary>A quantity in the states before and after the change.</summary>
    private readonly record struct Weights(T Before, T After);

    private readonly record struct Scenarios(T Now, T Later, T Drift, T Tilt, T Loss, Weights Protection, Weights Annuity);
}
