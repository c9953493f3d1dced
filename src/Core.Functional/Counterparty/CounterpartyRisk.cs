using Credence.Filtering;
using Credence.Models;
using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>What the market sees. The law of the defaults is the same in each case; prices, and so losses, are not.</summary>
public enum Information
{
    /// <summary>The defaults and the model's noisy signal.</summary>
    Incomplete,

    /// <summary>The hidden state itself, from just after today. A default then brings no news, and no jump in value.</summary>
    Full,

    /// <summary>Only the defaults, so that contagion is at its strongest.</summary>
    DefaultsOnly,
}

/// <summary>
/// The counterparty risk of a netting set in a model. At the first default of buyer or seller, the set is closed out at its value just
/// after the market has learnt of that default, against the collateral held just before. Amounts are in the units of the notional.
/// Where a simulation is optional, it defaults to 20,000 paths with seed 1.
/// </summary>
[JsonConverter(typeof(ValueJson))]
public sealed record CounterpartyRisk
{
    private const int MaxStrategies = 1000;
    private const int MaxDates = 400;

    private static readonly Simulation DefaultSimulation = new(20_000);

    /// <summary>Sets the question.</summary>
    /// <exception cref="ArgumentException">The chain or the defaults are too fast to follow for so long.</exception>
    public CounterpartyRisk(CounterpartyModel model, NettingSet trades, Information information = Information.Incomplete)
    {
        (Model, Trades, Information) = (Check.NotNull(model), Check.NotNull(trades), Check.Defined(information));
        Pace.Panels(model.Pace, trades.Years);
    }

    /// <summary>The three names.</summary>
    public CounterpartyModel Model { get; }

    /// <summary>The contracts.</summary>
    public NettingSet Trades { get; }

    /// <summary>What the market sees.</summary>
    public Information Information { get; private init; }

    /// <summary>
    /// Today's value of the netting set, were buyer and seller unable to fail. Less the bilateral adjustment, it is the risky value.
    /// </summary>
    public double RiskFreeValue => Model.Belief.Expect(ValuesByState(0));

    /// <summary>
    /// The number of time steps of a simulation; coupon dates add a few. Unless it is set, there are at least 20 a year, and more for a
    /// fast chain or a strong signal: a step times the largest squared gap between two states' drifts is at most 0.625.
    /// </summary>
    public long Steps => ChosenSteps ?? (long)Math.Ceiling(Trades.Years / AutomaticStep * (1 - 1e-12));

    private int? ChosenSteps { get; init; }

    private bool HasSignal => Information == Information.Incomplete && double.IsFinite(TimeGrid.SignalStep(Model));

    private double AutomaticStep => Math.Min(TimeGrid.QuietStep(Model, Trades.Years), HasSignal ? TimeGrid.SignalStep(Model) : 1);

    /// <summary>The same question for a market that sees more or less.</summary>
    public CounterpartyRisk WithInformation(Information information) => this with { Information = Check.Defined(information) };

    /// <summary>The same question, simulated with 2 to 50,000 steps.</summary>
    public CounterpartyRisk WithSteps(int steps) => this with { ChosenSteps = Check.Between(steps, 2, TimeGrid.MaxSteps) };

    /// <summary>The netting set's value in each hidden state at a time, given that the reference name is alive.</summary>
    public IReadOnlyList<double> ValuesByState(double years) =>
        ValueList.WrapUnsafe(new Marks(Model, Trades, withDetails: false).Values.At(Check.Years(years)));

    /// <summary>What a strategy would see at a time, under a belief.</summary>
    public MarginState StateAt(double years, Belief belief) =>
        new Marks(Model, Trades, withDetails: true).At(Check.Years(years)).Under(Model.WithBelief(belief).Belief.Span);

    /// <summary>The adjustments under one strategy. See <see cref="Compare"/>.</summary>
    public Adjustments Adjust(CollateralStrategy strategy, Simulation? simulation = null) =>
        Compare([Check.NotNull(strategy)], simulation)[0];

    /// <summary>
    /// The adjustments under each of up to 1,000 strategies. With no signal to follow they are integrals, with no sampling error. Otherwise
    /// all strategies share the paths of a survival-weighted simulation with control variates, which can put a tiny value just below zero.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The signal needs over 50,000 steps, or a strategy gives an amount that is not finite.
    /// </exception>
    public IReadOnlyList<Adjustments> Compare(IEnumerable<CollateralStrategy> strategies, Simulation? simulation = null)
    {
        simulation ??= DefaultSimulation;
        var listed = Listed(strategies);
        if (Trades.CashYears == 0)
        {
            return BeforeReferenceDefault(listed, simulation);
        }

        // A user's function may read the belief after the reference name's default, which only a direct path follows.
        if (listed.Any(strategy => strategy.HasFunction))
        {
            return CompareDirectly(listed, simulation);
        }

        var after = ExactAdjustments.AfterReferenceDefault(this, listed, simulation.Cancellation);
        return ValueList.WrapUnsafe([.. BeforeReferenceDefault(listed, simulation).Zip(after, (first, second) => first.Plus(second))]);
    }

    /// <summary>
    /// As <see cref="Compare"/>, by drawing the chain and the defaults as the thesis does. It is a cross-check, and far slower.
    /// </summary>
    public IReadOnlyList<Adjustments> CompareDirectly(IEnumerable<CollateralStrategy> strategies, Simulation? simulation = null) =>
        new DirectSimulation(this, Listed(strategies)).MeanLosses(simulation ?? DefaultSimulation);

    /// <summary>
    /// The market's usual adjustments without collateral, which take the exposure and the two firms' defaults to be independent. What they
    /// miss is the wrong-way risk. They are simulated unless information is full.
    /// </summary>
    public Adjustments IndependenceShortcut(Simulation? simulation = null) => new Shortcut(this).Value(simulation ?? DefaultSimulation);

    /// <summary>
    /// The best initial margin to add to a strategy. The search covers the range of the set's values, to 1/4000 of that range.
    /// </summary>
    public InitialMargin BestInitialMargin(CollateralStrategy strategy, Simulation? simulation = null) =>
        InitialMargin.Search(this, Check.NotNull(strategy), simulation ?? DefaultSimulation);

    /// <summary>The exposure under a strategy, by direct simulation.</summary>
    /// <param name="strategy">The collateral.</param>
    /// <param name="years">Up to 400 rising times, from 0 to the end of the netting set.</param>
    /// <param name="simulation">A fixed number of paths.</param>
    public IReadOnlyList<Exposure> ExposureProfile(CollateralStrategy strategy, IEnumerable<double> years, Simulation? simulation = null)
    {
        var dates = Check.Each(
            Check.NotNull(years).Take(MaxDates + 1),
            (value, name) => Check.Between(value, 0, Trades.Years, name),
            nameof(years)
        );
        var isRising = dates.Zip(dates.Skip(1)).All(pair => pair.First < pair.Second);
        Check.That(
            dates.Count is > 0 and <= MaxDates && isRising,
            nameof(years),
            $"years must be 1 to {MaxDates} times that rise strictly."
        );
        return new DirectSimulation(this, Check.NotNull(strategy)).Exposures(dates, simulation ?? DefaultSimulation)[0];
    }

    /// <summary>The laws of the two firms' losses under a strategy, by direct simulation of a fixed number of paths.</summary>
    public DefaultLosses LossDistribution(CollateralStrategy strategy, Simulation? simulation = null) =>
        new DirectSimulation(this, Check.NotNull(strategy)).Losses(simulation ?? DefaultSimulation)[0];

    /// <summary>The market at each step of one direct path, until a default or its maturity ends the netting set.</summary>
    public IReadOnlyList<MarginState> SamplePath(long seed = 1, long path = 0)
    {
        var (marks, walk, states) = (new Marks(Model, Trades, withDetails: true), new DirectPath(this), new List<MarginState>());
        walk.Start(new(seed, path));
        foreach (var node in Grid().TakeWhile(node => node.Years < walk.EndTime))
        {
            walk.Reach(node);
            states.Add(marks.On(walk, node.Years));
        }

        return ValueList.WrapUnsafe(states.ToArray());
    }

    /// <inheritdoc/>
    public override string ToString() => $"Counterparty risk of {Trades}; information: {Information}";

    /// <summary>
    /// The drifts, by dimension and state, of the signal that the market sees; none unless its information is incomplete.
    /// </summary>
    internal double[][] SeenDrifts() => Information == Information.Incomplete ? [.. Model.Drifts.Select(row => row.ToArray())] : [];

    /// <summary>The times of a simulation, with a node at each of some further dates.</summary>
    internal GridNode[] Grid(params IEnumerable<double> dates) =>
        Steps is var steps and <= TimeGrid.MaxSteps
            ? TimeGrid.Of(Trades, Trades.Years / steps, dates)
            : throw Check.Invalid(
                "signal",
                $"So strong a signal needs {Steps} steps, over the limit of {TimeGrid.MaxSteps}. Use full information, or set the steps."
            );

    internal ValueList<Adjustments> SimulateWeighted<T>(CollateralStrategy[] strategies, Simulation simulation)
        where T : unmanaged, ILanes<T>
    {
        var plan = new WeightedPlan<T>(this, strategies);
        return Adjustments.From(MonteCarlo.Run(simulation, () => new WeightedKernel<T>(plan)));
    }

    private ValueList<Adjustments> BeforeReferenceDefault(CollateralStrategy[] strategies, Simulation simulation) =>
        !HasSignal ? ExactAdjustments.Of(this, strategies, simulation.Cancellation)
        : Lanes.Wide ? SimulateWeighted<LanePair<Lanes512>>(strategies, simulation)
        : SimulateWeighted<LanePair<LanesNative>>(strategies, simulation);

    private static CollateralStrategy[] Listed(IEnumerable<CollateralStrategy> strategies)
    {
        CollateralStrategy[] list =
        [
            .. Check.NotNull(strategies).Take(MaxStrategies + 1).Select(strategy => Check.NotNull(strategy, nameof(strategies))),
        ];
        Check.That(list.Length is > 0 and <= MaxStrategies, nameof(strategies), $"strategies must hold 1 to {MaxStrategies} strategies.");
        return list;
    }
}
