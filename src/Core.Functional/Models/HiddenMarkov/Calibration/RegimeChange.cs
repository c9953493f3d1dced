using System.ComponentModel;
using Credence.Claims;
using Credence.Filtering;
using Credence.Market;
using Credence.Models.Standard;
using Credence.Numerics;

namespace Credence.Models.HiddenMarkov;

/// <summary>
/// The chain that fits real tranche quotes. In each scenario the pool's intensity changes once, from a level near today's to one
/// that may be anything from calm to catastrophe, and bad scenarios recover less. Calibration weighs the scenarios. The model has
/// two states for each, before the change and after it, in that order.
/// </summary>
[JsonConverter(typeof(ValueJson))]
public sealed record RegimeChange
{
    internal const double DefaultSignal = 0.25;
    private const int MostBreaks = 3;

    private static readonly ValueList<double> NowMultiples = [0.05, 0.15, 0.4, 1];
    private static readonly ValueList<double> MaturityFactors = [0.3, 1, 3, 10];

    /// <summary>Sets the chain's constants.</summary>
    /// <param name="changeRate">The rate a year at which the change comes.</param>
    /// <param name="quietYears">
    /// How long the pool is taken to have gone without a default. It sets the odds that the change has come.
    /// </param>
    /// <param name="topIntensity">The highest intensity after the change. The levels rise from 0.0001 in equal ratios.</param>
    /// <param name="levels">How many such levels there are.</param>
    /// <param name="baseRecovery">The recovery rate of the calmest scenarios.</param>
    /// <param name="recoverySlope">
    /// How fast recovery falls, to no less than 0, with the one-year default probability after the change.
    /// </param>
    public RegimeChange(
        double changeRate = 0.3,
        double quietYears = 0.25,
        double topIntensity = 5,
        int levels = 30,
        double baseRecovery = 0.52,
        double recoverySlope = 6.9
    )
    {
        (ChangeRate, QuietYears) = (Check.Between(changeRate, 1e-4, 10), Check.Between(quietYears, 0, 10));
        (TopIntensity, Levels) = (Check.Between(topIntensity, 1e-3, 100), Check.Between(levels, 2, 200));
        (BaseRecovery, RecoverySlope) = (Check.Between(baseRecovery, 0, 0.99), Check.NonNegative(recoverySlope));
    }

    /// <summary>The default constants.</summary>
    public static RegimeChange Default { get; } = new();

    /// <summary>The rate a year at which the change comes.</summary>
    public double ChangeRate { get; }

    /// <summary>The years taken to have passed with no default. They set the chance that the change has already come.</summary>
    public double QuietYears { get; }

    /// <summary>The highest intensity after the change.</summary>
    public double TopIntensity { get; }

    /// <summary>The number of intensities after the change.</summary>
    public int Levels { get; }

    /// <summary>The recovery rate of the calmest scenarios.</summary>
    public double BaseRecovery { get; }

    /// <summary>How fast recovery falls with the default probability.</summary>
    public double RecoverySlope { get; }

    /// <summary>
    /// Builds the chain about the index spread, and weighs its scenarios as <see cref="Calibrator.Fit"/> does, from a uniform
    /// prior. With several maturities, each scenario also scales its intensities from each maturity to the next. The signal is the
    /// logarithm of a scenario's own index spread, at strength 0.25.
    /// </summary>
    /// <param name="quotes">
    /// Each for a <see cref="CreditIndex"/> or a <see cref="Tranche"/>. Without an index, its spread is taken from a frozen fit.
    /// </param>
    /// <param name="discount">The riskless curve.</param>
    /// <param name="names">How many like names the pool began with.</param>
    /// <param name="tolerance">The most by which mids may be missed, as a share of the quote.</param>
    /// <param name="pastRecoveries">For a seasoned pool, the recovery rate of each default so far.</param>
    public Result<Calibration> Fit(
        IEnumerable<Quote> quotes,
        DiscountCurve discount,
        int names = 125,
        double tolerance = 0.05,
        IEnumerable<double>? pastRecoveries = null
    ) => Meet(new([.. Check.NotNull(quotes)], tolerance), discount, names, pastRecoveries ?? [], null, CancellationToken.None);

    /// <summary>As <see cref="Fit"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public Result<Calibration> Calibrate(
        IEnumerable<PoolQuote> quotes,
        DiscountCurve discount,
        int names = 125,
        double tolerance = 0.05,
        IEnumerable<double>? pastRecoveries = null
    ) => Fit(PoolQuote.ToQuotes(quotes), discount, names, tolerance, pastRecoveries);

    /// <summary>The same for any request. With members, the names and the past defaults are theirs.</summary>
    internal Result<Calibration> Meet(
        FitRequest request,
        DiscountCurve discount,
        int names,
        IEnumerable<double> pastRecoveries,
        Action<double>? progress,
        CancellationToken cancellation
    )
    {
        var all = SwapQuotes.OnPool(request.Quotes);
        Check.That(all.Count > 0, "quotes", $"quotes must not be empty.");
        var past = Check.Each(pastRecoveries, Check.Fraction, nameof(pastRecoveries));
        ValueList<double> breaks = [.. BreakAtExpiry(all, request), .. Breaks(all)];
        var chain = Chain(IndexHazard(request, discount, names, past), breaks, isThinned: request.Members is not null)
            .ToModel(names, discount);
        var model = request.Members?.On(chain) ?? Seasoned(chain, past);
        var family = Family(model);
        var fitter = new PoolFitter(model, family, [.. Belief.Uniform(family.Members.Count).Span])
        {
            PricerOf = Calibrator.Pricers(model, threads: 0),
            Progress = progress,
        };
        var index = fitter.PricerOf(request.Shortest).Legs(Layer.Whole);
        var shape = family
            .Mix(index.Protection.Span)
            .Zip(family.Mix(index.Annuity.Span), (protection, annuity) => Math.Log(protection / annuity));
        return fitter
            .Fit(request, cancellation: cancellation)
            .Map(fit => fit.With(fit.Model.WithSignal(DefaultSignal, shape.SelectMany(x => new[] { x, x }))));
    }

    /// <summary>The rough default rate of the shortest index, around which the intensities before the change are laid.</summary>
    internal double IndexHazard(FitRequest request, DiscountCurve discount, int names, ValueList<double> past)
    {
        var spread = IndexSpread(
            SwapQuotes.OnPool(request.Quotes),
            request.Shortest,
            () => Seasoned(Frozen(names, discount), past),
            discount
        );
        return Math.Clamp(spread.Value / 0.6, 1e-5, 10);
    }

    private static HiddenMarkovModel Seasoned(HiddenMarkovModel model, ValueList<double> past) =>
        past.Aggregate(model, (pool, recovery) => pool.WithPastDefaults(1, recovery));

    // Maturities within a few weeks count as one. With many, the breaks are spread among them, as each multiplies the scenarios by four.
    private static ValueList<double> Breaks(List<Quote> quotes)
    {
        List<double> years = [.. quotes.Select(quote => quote.PoolSwap().Schedule.Years).Order()];
        List<double> breaks = [.. years.Where((time, i) => i + 1 < years.Count && years[i + 1] - time > 0.1)];
        return breaks.Count <= MostBreaks
            ? [.. breaks]
            : [.. Enumerable.Range(0, MostBreaks).Select(i => breaks[i * (breaks.Count - 1) / (MostBreaks - 1)])];
    }

    // Senior tranches need a catastrophe, and far payers would be too dear if it were as likely before their expiry as after it.
    // So the intensities may step there too, unless the maturities have made the scenarios many already.
    private static double[] BreakAtExpiry(List<Quote> quotes, FitRequest request) =>
        request.LastExpiry is { } expiry
        && expiry < request.Shortest.Years - 0.1
        && quotes.Exists(quote => quote.PoolSwap().Underlying.Width < 1)
        && Breaks(quotes).Count < 2
            ? [expiry]
            : [];

    // Any rough level serves here. If the quotes conflict, the real fit says which.
    private static Spread IndexSpread(List<Quote> quotes, Schedule shortest, Func<HiddenMarkovModel> frozen, DiscountCurve discount)
    {
        var index = quotes.Where(quote => quote.PoolSwap().Underlying.Width == 1).MinBy(quote => quote.PoolSwap().Schedule.Years);
        if (index is { Kind: QuoteKind.ParSpread })
        {
            return Spread.FromDecimal(index.Mid);
        }

        if (
            index is not null
            && QuotedSpread.FromUpfront(index.Mid, index.Coupon, index.PoolSwap().Schedule, 0.4, discount) is { IsSuccess: true } spread
        )
        {
            return spread.OrThrow();
        }

        return frozen()
            .Fit(quotes.Where(quote => quote.PoolSwap().Schedule == shortest), tolerance: 1000)
            .Match(fit => fit.Model.ParSpread(new CreditIndex(shortest)), _ => Spread.FromBasisPoints(100));
    }

    private IEnumerable<double> LaterIntensities() =>
        Enumerable.Range(0, Levels).Select(i => 1e-4 * Math.Pow(TopIntensity / 1e-4, i / (Levels - 1.0)));

    // The form is that of Hull and White's implied copula (2006).
    private double Recovery(double later) => Math.Max(BaseRecovery + (RecoverySlope * Elementary.ExpM1(-later)), 0);

    private HiddenMarkovModel Frozen(int names, DiscountCurve discount) =>
        new(
            Generator.Frozen(Levels),
            [new NameGroup(names, LaterIntensities()).WithRecoveries(LaterIntensities().Select(Recovery))],
            Belief.Uniform(Levels),
            discount
        );

    // Members make each scenario costly. So with several breaks each pair of intensities takes a quarter of the paths of factors,
    // as in a Latin square: every break still has all its factors, and the neighbouring pairs have the other paths.
    private ScenarioChain Chain(double indexHazard, ValueList<double> breaks, bool isThinned)
    {
        var choices = MaturityFactors.Count;
        List<int[]> paths =
        [
            [],
        ];
        foreach (var _ in breaks)
        {
            paths = [.. paths.SelectMany(path => Enumerable.Range(0, choices).Select(next => (int[])[.. path, next]))];
        }

        var factors = paths.ConvertAll(path =>
            path.Aggregate((ValueList<double>)[], (soFar, next) => [.. soFar, MaturityFactors[next] * soFar.LastOrDefault(1)])
        );
        double[] laters = [.. LaterIntensities()];
        List<Scenario> scenarios = [];
        for (var pair = 0; pair < NowMultiples.Count * Levels; pair++)
        {
            var (now, later) = Math.DivRem(pair, Levels);
            for (var path = 0; path < paths.Count; path++)
            {
                if (!isThinned || breaks.Count <= 1 || (paths[path].Sum() + now + later) % choices == 0)
                {
                    scenarios.Add(new(NowMultiples[now] * indexHazard, laters[later], Recovery(laters[later]), factors[path]));
                }
            }
        }

        return new(ChangeRate, breaks, [.. scenarios]);
    }

    // Without some chance that the change has just happened, a default could lower the spread.
    private BeliefFamily Family(HiddenMarkovModel model) =>
        new(
            model.Generator.States,
            [.. model.Scenarios!.Items.Select((scenario, j) => new BeliefMember(2 * j, ChanceOfChange(scenario, model.Pool.Alive)))]
        );

    // The probability that the change came during a spell q in which none of n names defaulted. By Bayes' rule its odds are
    // κ·∫ e^(−(n·(later − now) − κ)u) du over [0, q], with κ the rate of the change and u the time since it.
    private double ChanceOfChange(Scenario scenario, int alive)
    {
        var exponent = Math.Max(((alive * (scenario.Later - scenario.Now)) - ChangeRate) * QuietYears, -30);
        var odds = ChangeRate * QuietYears * Elementary.MeanDecay(exponent);
        return odds / (1 + odds);
    }
}
