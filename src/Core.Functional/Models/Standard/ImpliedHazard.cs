namespace Credence.Models.Standard;

/// <summary>Finds the hazard rate, on what is left of a contract, that gives it a clean upfront.</summary>
internal static class ImpliedHazard
{
    /// <summary>A life of half a minute. Beyond it no price moves.</summary>
    public const double Highest = 1e6;

    private const double Rounding = 1e-14;

    /// <summary>The lowest such rate; null if it would be negative, or none reaches the upfront.</summary>
    public static double? Solve(in LegWalk start, double upfront, double coupon, double recovery)
    {
        // The value rises with the hazard rate and flattens out, so Newton's steps from zero climb straight to the root.
        // The bracket only guards against rounding.
        var (hazard, low, high) = (0.0, 0.0, double.PositiveInfinity);
        for (var i = 0; i < 200; i++)
        {
            var walk = start;
            var slope = walk.Finish(hazard).ToBuyer(recovery, coupon);
            var miss = walk.Sums.ToBuyer(recovery, coupon) - (upfront * walk.SettlementDiscount);
            if (miss == 0 || (hazard == 0 && miss > -Rounding) || (hazard == Highest && miss < 0))
            {
                return Math.Abs(miss) <= Rounding ? hazard : null;
            }

            (low, high) = miss < 0 ? (hazard, high) : (low, hazard);
            var next = hazard - (miss / slope);
            if (Math.Abs(next - hazard) <= 1e-9 * hazard || high - low <= 1e-15 * low)
            {
                return Math.Clamp(double.IsNaN(next) ? hazard : next, low, high);
            }

            hazard = Math.Min(next > low && next < high ? next : (low + high) / 2, Highest);
        }

        return null;
    }
}
