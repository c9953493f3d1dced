using Credence.Claims;
using Credence.Models;
using Credence.Models.HiddenMarkov;
using Credence.Numerics;

namespace Credence;

/// <summary>
/// Deals with their coupons and strikes fixed, netted, for the value of them all on a fit and for its change when the market moves.
/// It marks them as <see cref="ProductPricer"/> does. It serves one thread.
/// </summary>
internal sealed class BookPosition
{
    private readonly MarketModel fit;

    // Null for the closed form.
    private readonly Simulation? simulation;
    private readonly List<(Deal Deal, double Size)> held;
    private readonly PoolPosition pool;
    private readonly Dictionary<int, Claim<SingleName>> onNames;
    private readonly OptionPosition options;
    private readonly double basis;
    private Estimate? optionsToday;

    public BookPosition(MarketModel fit, IEnumerable<(Deal Deal, double Size)> deals, Simulation simulation, OptionMethod method)
    {
        (this.fit, this.simulation) = (fit, method == OptionMethod.ClosedForm ? null : simulation);
        held = [.. deals.GroupBy(one => one.Deal).Select(same => (same.Key, same.Sum(one => one.Size)))];
        var swaps = held.Where(one => !one.Deal.IsOnOneName && !one.Deal.Terms.IsOption);
        pool = new(fit.Model, swaps.GroupBy(one => one.Deal.Terms.MaturityOn(Today)).SelectMany(OnPool), simulation.Threads);
        onNames = held.Where(one => one.Deal.IsOnOneName).GroupBy(one => one.Deal.Member, OnName).ToDictionary(same => same.Key, Claim.Sum);
        (options, basis) = (OptionsOn(fit.Model, fit.Marks), BasisOf(fit.Marks));
    }

    private HiddenMarkovModel Model => fit.Model;

    private DateOnly Today => fit.Market.Date;

    private Dictionary<int, StateValues> NamesByState =>
        field ??= onNames.ToDictionary(one => one.Key, one => Model.At(one.Key).ValueByState(one.Value));

    /// <summary>The options' value, which a caller who has it may set.</summary>
    public Estimate OptionsToday
    {
        get => optionsToday ??= options.Value();
        init => optionsToday = value;
    }

    public Estimate Value() => OptionsToday.Scale(1, pool.Value + basis + onNames.Keys.Sum(MarkOf));

    /// <summary>The gain when the model is fitted to quotes nearby. Members' own curves do not move with those.</summary>
    public Estimate GainOn(Calibration moved)
    {
        var marks = new BasisMarks(fit.Market, TrancheCover.Measure(fit.Market, moved, fit.QuotingRecovery), moved.Model);
        var likeNames = Model.Pool.Members is null
            ? onNames.Sum(one => moved.Model.At(one.Key).ValueByState(one.Value).At(moved.Model.Belief) - MarkOf(one.Key))
            : 0;
        return options.GainTo(OptionsOn(moved.Model, marks)).Scale(1, pool.GainOn(moved.Model) + BasisOf(marks) - basis + likeNames);
    }

    /// <summary>
    /// For each surviving member, the gain when its spreads alone are a basis point wider, with the belief and the basis fixed.
    /// Options are valued with every member wider, and their gain is shared out as that of the index is.
    /// </summary>
    public Estimate[] GainsByName()
    {
        var wider = fit.Calibration.WiderMembers();
        double OnOwnCurve(int group) =>
            onNames.TryGetValue(group, out var claim)
                ? PoolMembers.WiderCurve(fit.Market, fit.Market.MemberQuotes[group], fit.Discount).Value(claim) - MarkOf(group)
                : 0;
        var ofOptions = options.GainTo(OptionsOn(Model.WithMembers(wider), fit.Marks));
        var ofIndex = new PoolPosition(Model, [new(Layer.Whole, fit.Benchmark.Schedule, 1, 0)]).Changes(wider);
        var (total, gains) = (Math.Max(ofIndex.Sum(), 1e-300), pool.Changes(wider));
        return [.. Model.Pool.LiveGroups.Select((group, i) => ofOptions.Scale(ofIndex[i] / total, gains[i] + OnOwnCurve(group)))];
    }

    /// <summary>After each of some defaults in turn: the model, all that has been paid, and the gain with that.</summary>
    /// <param name="defaults">Each has a group, and the member whose trades it ends, if any. They leave the basis as it is.</param>
    /// <param name="isNews">Whether they move the belief.</param>
    public IEnumerable<(HiddenMarkovModel Model, double Paid, Estimate Gain)> After(
        IEnumerable<(int Group, int? Member, double Recovery)> defaults,
        bool isNews
    )
    {
        var (after, paid, lost, alive) = (Model, 0.0, 0.0, onNames.Keys.ToList());
        foreach (var (group, member, recovery) in defaults)
        {
            paid += pool.PaidOn(after, group, recovery);
            if (member is { } gone && alive.Remove(gone))
            {
                (paid, lost) = (paid + Risk.AtOwnDefault(onNames[gone], fit.Discount, recovery), lost + MarkOf(gone));
            }

            after = isNews ? after.AfterDefault(recovery, group) : after.WithPastDefaults(1, recovery, group);
            var repricing = pool.GainOn(after) + alive.Sum(other => Repricing(other, after));
            yield return (after, paid, options.ValueAfter(after).Plus(OptionsToday.Scale(-1)).Scale(1, paid - lost + repricing));
        }
    }

    private IEnumerable<HeldSwap> OnPool(IGrouping<DateOnly, (Deal Deal, double Size)> same)
    {
        var schedule = fit.Market.ScheduleTo(same.Key);
        return same.Select(one => new HeldSwap(one.Deal.Underlying, schedule, one.Size, one.Size * one.Deal.Terms.Coupon!.Value.Value));
    }

    private Claim<SingleName> OnName((Deal Deal, double Size) one) =>
        one.Size
        * (
            one.Deal.Terms is { Kind: ProductKind.Bond } bond
                ? bond.ToBond(Today).CleanPayoff
                : new Cds(one.Deal.Terms.ToSchedule(Today, fit.Market.Calendar)).AtCoupon(one.Deal.Terms.Coupon!.Value)
        );

    private OptionPosition OptionsOn(HiddenMarkovModel model, BasisMarks marks) =>
        new(
            model,
            held.Where(one => one.Deal.Terms.IsOption)
                .Select(one => (marks.Delivering(fit.Option(one.Deal.Terms), one.Deal.Terms.MaturityOn(Today)), one.Size)),
            simulation
        );

    private double BasisOf(BasisMarks marks) =>
        held.Where(one => one.Deal.Terms.Kind is ProductKind.Index or ProductKind.Tranche)
            .GroupBy(one => one.Deal.Terms.MaturityOn(Today), one => (one.Deal.Terms.Layer!, one.Size))
            .Sum(same => marks.On(same, same.Key));

    private double MarkOf(int member) =>
        Model.Pool.Members is null
            ? NamesByState[member].At(Model.Belief)
            : PoolMembers.OwnCurve(fit.Market, fit.Market.MemberQuotes[member], fit.Discount).Value(onNames[member]);

    // What a new belief does to the trades on one name.
    private double Repricing(int member, HiddenMarkovModel other) =>
        NamesByState[member].At(other.Belief) - NamesByState[member].At(Model.Belief);
}
