using System.ComponentModel;
using System.Runtime.CompilerServices;
using Credence.Filtering;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// How a position's gains respond to the two kinds of news: the signal, and a default. A jump counts what is paid at the default
/// and the repricing by contagion, at the recovery that the model expects of it, or that a named member states.
/// Sensitivities add and scale as positions do.
/// </summary>
[JsonConverter(typeof(ValueJson))]
public sealed record Sensitivity
{
    private readonly ValueList<Estimate> jumps;
    private readonly NewsSource source;

    internal Sensitivity(Estimate diffusion, ValueList<Estimate> jumps, ValueList<double> intensities, NewsSource source) =>
        (Diffusion, this.jumps, Intensities, this.source) = (diffusion, jumps, intensities, source);

    /// <summary>The gain for a unit surprise in the signal: between defaults, the position's volatility a year.</summary>
    public Estimate Diffusion { get; }

    /// <summary>The gain if each surviving name were to default now, group by group.</summary>
    public IReadOnlyList<Estimate> Jumps => jumps;

    /// <summary>The gain on the next default, averaged over who it may be.</summary>
    public Estimate NextDefault => MeanJump(Intensities);

    /// <summary>The believed default rate of each surviving name.</summary>
    internal ValueList<double> Intensities { get; }

    /// <summary>The responses to each source of risk, scaled so that the covariance rate of two positions is their dot product.</summary>
    internal Estimate[] Shocks
    {
        get
        {
            var shocks = new Estimate[1 + jumps.Count];
            shocks[0] = Diffusion;
            for (var name = 0; name < jumps.Count; name++)
            {
                shocks[1 + name] = jumps[name].Scale(Math.Sqrt(Intensities[name]));
            }

            return shocks;
        }
    }

    /// <summary>
    /// The sensitivity of both positions, which must come from the same model. Standard errors add, which bounds the true one.
    /// </summary>
    public static Sensitivity operator +(Sensitivity left, Sensitivity right)
    {
        Check.NotNull(left).CheckSameModel(right, nameof(right));
        return new(
            left.Diffusion.Plus(right.Diffusion),
            left.EachJump((jump, name) => jump.Plus(right.jumps[name])),
            left.Intensities,
            left.source
        );
    }

    /// <summary>The sensitivity on a notional.</summary>
    public static Sensitivity operator *(double notional, Sensitivity sensitivity) =>
        new(
            Check.NotNull(sensitivity).Diffusion.Scale(notional),
            sensitivity.EachJump((jump, _) => jump.Scale(notional)),
            sensitivity.Intensities,
            sensitivity.source
        );

    /// <summary>The positions in some instruments that leave the least variance, taken at this instant.</summary>
    /// <param name="instruments">The sensitivity of one unit of each, from the same model.</param>
    public Hedge HedgeWith(params IEnumerable<Sensitivity> instruments)
    {
        Sensitivity[] all = [.. Check.NotNull(instruments)];
        Check.That(all.Length > 0, nameof(instruments), $"instruments must not be empty.");
        Array.ForEach(all, instrument => CheckSameModel(instrument, nameof(instruments)));
        return new(Shocks, new Regression(all));
    }

    /// <summary>Lets F# pass the instruments without a list.</summary>
    [EditorBrowsable(EditorBrowsableState.Never), OverloadResolutionPriority(-1)]
    public Hedge HedgeWith(Sensitivity first, params Sensitivity[] others) => HedgeWith(others.Prepend(first));

    /// <inheritdoc/>
    public override string ToString() => $"diffusion {Diffusion}, next default {NextDefault}";

    /// <summary>That of some positions together. There is at least one, and all are on one model.</summary>
    internal static Sensitivity Sum(IReadOnlyList<(double Notional, Sensitivity Unit)> positions)
    {
        var first = positions[0].Notional * positions[0].Unit;
        var (diffusion, jumps) = (first.Diffusion, first.jumps.Span.ToArray());
        foreach (var (notional, unit) in positions.Skip(1))
        {
            diffusion = diffusion.Plus(unit.Diffusion.Scale(notional));
            for (var name = 0; name < jumps.Length; name++)
            {
                jumps[name] = jumps[name].Plus(unit.jumps[name].Scale(notional));
            }
        }

        return new(diffusion, ValueList.WrapUnsafe(jumps), first.Intensities, first.source);
    }

    /// <summary>The rate a year at which the covariance of two positions' gains accrues.</summary>
    internal double Covariance(Sensitivity other)
    {
        var sum = Diffusion.Value * other.Diffusion.Value;
        for (var name = 0; name < jumps.Count; name++)
        {
            sum += Intensities[name] * jumps[name].Value * other.jumps[name].Value;
        }

        return sum;
    }

    /// <summary>The same with another gain on one name's default.</summary>
    internal Sensitivity WithJump(int place, double gain) =>
        new(Diffusion, EachJump((jump, i) => i == place ? Estimate.Exact(gain) : jump), Intensities, source);

    /// <summary>The gain on the next default if that is not one name's; null if there is no other.</summary>
    internal Estimate? NextDefaultBut(int place) =>
        jumps.Count > 1 ? MeanJump([.. Intensities.Select((rate, name) => name == place ? 0 : rate)]) : null;

    private Estimate MeanJump(ValueList<double> intensities)
    {
        var (total, mean) = (Vectors.Sum(intensities.Span), default(Estimate));
        for (var name = 0; name < jumps.Count; name++)
        {
            mean = mean.Plus(jumps[name].Scale(total > 0 ? intensities[name] / total : 0));
        }

        return mean;
    }

    private ValueList<Estimate> EachJump(Func<Estimate, int, Estimate> change)
    {
        var changed = new Estimate[jumps.Count];
        for (var name = 0; name < changed.Length; name++)
        {
            changed[name] = change(jumps[name], name);
        }

        return ValueList.WrapUnsafe(changed);
    }

    private void CheckSameModel(Sensitivity other, string name) =>
        Check.That(
            Check.NotNull(other, name).Intensities.Equals(Intensities) && other.source == source,
            name,
            $"Sensitivities must come from the same model, signal and belief."
        );
}

/// <summary>What gives news its meaning in a model. Sensitivities can be combined only if they agree on it.</summary>
internal sealed record NewsSource(
    Belief Belief,
    ValueList<Transition> Transitions,
    ValueList<double> Drifts,
    ValueList<double> Recoveries,
    ValueList<SignalStep> Steps
)
{
    public static NewsSource Of(HiddenMarkovModel model) =>
        new(
            model.Belief,
            model.Generator.Transitions,
            [.. model.SignalDrifts],
            [.. model.Groups.SelectMany(group => group.Recoveries)],
            model.LaterSignal
        );
}
