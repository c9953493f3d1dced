using Credence.Market;
using Credence.Models;
using Credence.Models.HiddenMarkov;
using Credence.Numerics;

namespace Credence;

/// <summary>The probability of a range of default rates, or of a single rate.</summary>
/// <param name="Low">The least rate a year.</param>
/// <param name="High">The rate that the range stays below, which may be infinite; equal to the least for a single rate.</param>
/// <param name="Today">The probability that today's rate is in it.</param>
/// <param name="AfterChange">The same for the rate after the change, if the chain is a regime-change one.</param>
[JsonConverter(typeof(ValueJson))]
public sealed record IntensityBand(double Low, double High, double Today, double? AfterChange);

/// <summary>The probability of one default rate a year.</summary>
/// <param name="Intensity">The rate.</param>
/// <param name="Probability">Its probability.</param>
[JsonConverter(typeof(ValueJson))]
public sealed record IntensityPoint(double Intensity, double Probability);

/// <summary>Black's volatility at one strike.</summary>
/// <param name="Strike">The strike.</param>
/// <param name="Volatility">The volatility a year.</param>
[JsonConverter(typeof(ValueJson))]
public sealed record SmilePoint(Spread Strike, Estimate Volatility);

/// <summary>What a fitted model believes and implies, in the few numbers that a person reads.</summary>
[JsonConverter(typeof(ValueJson))]
public sealed record Outlook
{
    private static readonly ValueList<double> Edges = [0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, double.PositiveInfinity];

    private readonly ValueList<double> intensities;
    private readonly ValueList<IntensityPoint> belief;
    private readonly ValueList<IntensityBand> bands;

    internal Outlook(MarketModel fit)
    {
        var (model, pool) = (fit.Model, fit.Model.Pool);
        Chain =
            model.Scenarios is not null ? ChainKind.RegimeChange
            : model.Generator.IsFrozen ? ChainKind.Frozen
            : null;
        Scenarios = model.Scenarios?.Items.Count ?? 0;
        intensities = [.. Enumerable.Range(0, model.Belief.States).Select(state => pool.TotalIntensity(state) / Math.Max(pool.Alive, 1))];
        var today = Tabulate(intensities, fit);
        if (model.Scenarios is { } chain)
        {
            belief = Tabulate(chain.Items.SelectMany(scenario => new[] { scenario.Later, scenario.Later }), fit);
            bands =
            [
                .. Edges.Zip(Edges.Skip(1), (low, high) =>
                    new IntensityBand(low, high, Within(today, low, high), Within(belief, low, high))
                ),
            ];
        }
        else
        {
            belief = today;
            bands = [.. today.Select(point => new IntensityBand(point.Intensity, point.Intensity, point.Probability, null))];
        }

        // Any named member may be the next to default. Among like names, it is taken to be one of the first group.
        var group = pool.LiveGroups.FirstOrDefault();
        var rates = pool.Members is null ? model.Groups[group].Intensities : intensities;
        var canDefault = model.Belief.Expect(rates) > 0;
        NextRecovery = Math.Clamp((canDefault ? model.Belief.Given(rates) : model.Belief).Expect(model.Groups[group].Recoveries), 0, 1);
        IndexSpread = fit.NextDefault?.Before ?? model.ParSpread(fit.Benchmark);
        IndexSpreadAfterDefault =
            pool.Alive <= 1 || !canDefault ? null
            : fit.NextDefault is { } known ? known.After
            : pool.Members is null ? model.AfterDefault(NextRecovery, group).ParSpread(fit.Benchmark)
            : NextDefault.Jump(model, new(model, fit.Benchmark.Schedule))?.After;
        SmileExpiry = fit.ShortPayer.ExpiryOn(fit.Market.Date)!.Value;
    }

    /// <summary>The kind of chain; null for a moving one of any other kind.</summary>
    public ChainKind? Chain { get; }

    /// <summary>How many scenarios a regime-change chain has; 0 for any other.</summary>
    public int Scenarios { get; }

    /// <summary>A survivor's mean intensity today, in each state.</summary>
    public IReadOnlyList<double> Intensities => intensities;

    /// <summary>The probability of each intensity: after the change for a regime-change chain, and otherwise today.</summary>
    public IReadOnlyList<IntensityPoint> Belief => belief;

    /// <summary>The belief in a few ranges; for a chain with no regime change, rate by rate.</summary>
    public IReadOnlyList<IntensityBand> Bands => bands;

    /// <summary>The par spread of the index of <see cref="TrancheMarket.Benchmark"/>.</summary>
    public Spread IndexSpread { get; }

    /// <summary>
    /// The same just after the next default, if one can come and leave any name. Without members it is one in the first group that has
    /// names.
    /// </summary>
    public Spread? IndexSpreadAfterDefault { get; }

    /// <summary>The recovery that the model expects of that default.</summary>
    public double NextRecovery { get; }

    /// <summary>The expiry of <see cref="MarketModel.Smile"/>: three months on, or halfway to the benchmark's maturity if sooner.</summary>
    public DateOnly SmileExpiry { get; }

    private static double Within(ValueList<IntensityPoint> law, double low, double high) =>
        law.Where(point => point.Intensity >= low && point.Intensity < high).Sum(point => point.Probability);

    private static ValueList<IntensityPoint> Tabulate(IEnumerable<double> byState, MarketModel fit)
    {
        var (law, state) = (new Dictionary<double, double>(), 0);
        foreach (var intensity in byState)
        {
            law[intensity] = law.GetValueOrDefault(intensity) + fit.Model.Belief[state++];
        }

        return [.. law.Keys.Order().Select(intensity => new IntensityPoint(intensity, law[intensity]))];
    }
}
