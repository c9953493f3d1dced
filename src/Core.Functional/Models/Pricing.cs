using Credence.Claims;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Models;

/// <summary>Prices any claim on any model that can carry it. A claim that the model cannot carry does not compile.</summary>
public static class Pricing
{
    /// <summary>Today's value of a claim on the name.</summary>
    public static double Value(this ISingleNameModel model, Claim<SingleName> claim) =>
        ValueOn(claim, Check.NotNull(model).Discount, _ => model.Law);

    /// <summary>Today's value of a claim on layers of the pool.</summary>
    public static double Value(this IPoolModel model, Claim<Layer> claim) => ValueOn(claim, Check.NotNull(model).Discount, model.LawOf);

    /// <summary>Today's value of a claim on the order of the pool's defaults.</summary>
    public static double Value(this ILossDistributionModel model, Claim<NthDefault> claim) =>
        ValueOn(claim, Check.NotNull(model).Discount, model.LawOfNth);

    /// <summary>The legs of a CDS.</summary>
    public static Legs Legs(this ISingleNameModel model, CreditSwap<SingleName> swap) =>
        LegsOn(swap, Check.NotNull(model).Discount, _ => model.Law);

    /// <summary>The legs of an index or a tranche.</summary>
    public static Legs Legs(this IPoolModel model, CreditSwap<Layer> swap) => LegsOn(swap, Check.NotNull(model).Discount, model.LawOf);

    /// <summary>The legs of an n-th-to-default.</summary>
    public static Legs Legs(this ILossDistributionModel model, CreditSwap<NthDefault> swap) =>
        LegsOn(swap, Check.NotNull(model).Discount, model.LawOfNth);

    /// <inheritdoc cref="Models.Legs.ParSpread"/>
    public static Spread ParSpread(this ISingleNameModel model, CreditSwap<SingleName> swap) => model.Legs(swap).ParSpread;

    /// <inheritdoc cref="Models.Legs.ParSpread"/>
    public static Spread ParSpread(this IPoolModel model, CreditSwap<Layer> swap) => model.Legs(swap).ParSpread;

    /// <inheritdoc cref="Models.Legs.ParSpread"/>
    public static Spread ParSpread(this ILossDistributionModel model, CreditSwap<NthDefault> swap) => model.Legs(swap).ParSpread;

    internal static Legs LegsOn(SurvivalLaw law, Schedule schedule, DiscountCurve discount) => law.SwapLegs(schedule, discount);

    private static Legs LegsOn<T>(CreditSwap<T> swap, DiscountCurve discount, Func<T, SurvivalLaw> lawOf)
        where T : Underlying => LegsOn(lawOf(Check.NotNull(swap).Underlying), swap.Schedule, discount);

    private static double ValueOn<T>(Claim<T> claim, DiscountCurve discount, Func<T, SurvivalLaw> lawOf)
        where T : Underlying =>
        Check.Finite(
            Check.NotNull(claim).Parts.Sum(part => lawOf(part.Underlying).Values([part.Payments], discount)[0]),
            "the claim's value"
        );
}
