using Credence.Claims;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Models.Standard;

/// <summary>
/// A quoted spread is only a way to write an upfront: it stands for the one flat hazard rate at which a contract with that
/// coupon has no clean upfront. Indices convert as single names do.
/// </summary>
public static class QuotedSpread
{
    private const double MaxHazardRate = 1e6;

    /// <summary>The clean upfront, paid by the buyer at settlement, of a contract with a fixed coupon.</summary>
    public static Result<double> ToUpfront(Spread quoted, Spread coupon, Schedule schedule, double recovery, DiscountCurve discount) =>
        FlatLegs(0, quoted, schedule, recovery, discount).Map(legs => quoted == coupon ? 0 : legs.Upfront(coupon));

    /// <summary>The quoted spread that stands for a clean upfront.</summary>
    public static Result<Spread> FromUpfront(double upfront, Spread coupon, Schedule schedule, double recovery, DiscountCurve discount) =>
        FlatLegs(Check.Finite(upfront), coupon, schedule, recovery, discount).Map(legs => legs.ParSpread);

    /// <summary>The cash that an option's strike stands for, paid by the protection buyer when the exercise settles.</summary>
    internal static double StrikeAmount(IndexOption option, DiscountCurve discount) => option.Strike.IsPrice
        ? 1 - (option.Strike.Level / 100)
        : option.Strike.Level == option.Coupon.Value ? 0 : ToUpfront(
            Spread.FromDecimal(option.Strike.Level), option.Coupon, option.Index.Schedule, option.Strike.QuotingRecovery, discount.After(option.ExpiryYears)).OrThrow();

    private static Result<Legs> FlatLegs(double upfront, Spread coupon, Schedule schedule, double recovery, DiscountCurve discount)
    {
        Check.NotNull(schedule);
        Check.NotNull(discount);
        Check.Fraction(recovery);
        Legs At(double hazard) => Pricing.LegsOn(SurvivalLaw.FromCurve(SurvivalCurve.Flat(hazard), recovery), schedule, discount);
        var guess = Math.Clamp(2 * coupon.Value / Math.Max(1 - recovery, 0.01), 0.001, 100);
        return Roots.Above(hazard => At(hazard).Upfront(coupon) - upfront, 0, guess, MaxHazardRate, 1e-16) is { } root
            ? Result.Success(At(root))
            : Result.Fail<Legs>(
                FailureKind.OutOfReach,
                $"No hazard rate gives an upfront of {upfront * 100:0.####}% at a coupon of {coupon} and a recovery of {recovery * 100:0.##}%.");
    }
}
