using System.Runtime.CompilerServices;
using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>Proposition 2.25 of Rösler (2016).</summary>
internal sealed record OptimalRule : CollateralStrategy
{
    /// <summary>
    /// The collateral with the least expected loss, given the close-out value after each default and the two defaults' rates. If the
    /// seller's value is the lower, any amount between the two loses nothing, and the middle is taken. Otherwise the loss is piecewise
    /// linear, and least at one of the two values or at zero.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Choose<T>(in LossRates losses, T afterBuyer, T afterSeller, T buyerRate, T sellerRate)
        where T : unmanaged, ILanes<T>
    {
        // At either close-out value, the default that leads to it costs nothing.
        var atBuyers = sellerRate * losses.AtSellerDefault(afterSeller, afterBuyer);
        var atSellers = buyerRate * losses.AtBuyerDefault(afterBuyer, afterSeller);
        var best = T.Select(T.Less(atSellers, atBuyers), afterSeller, afterBuyer);
        var atZero = (sellerRate * losses.AtSellerDefault(afterSeller, default)) + (buyerRate * losses.AtBuyerDefault(afterBuyer, default));
        best = T.Select(T.Less(atZero, T.Min(atBuyers, atSellers)), default, best);
        return T.Select(T.Less(afterBuyer, afterSeller), best, T.Of(0.5) * (afterBuyer + afterSeller));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override void Fill<T>(MarginDate date, ReadOnlySpan<MarketView<T>> views, Span<T> amounts)
    {
        var losses = date.Losses;
        for (var i = 0; i < views.Length; i++)
        {
            ref readonly var view = ref views[i];
            amounts[i] = Choose(losses, view.ValueAfterBuyer, view.ValueAfterSeller, view.BuyerIntensity, view.SellerIntensity);
        }
    }

    private protected override FormattableString Describe() => $"optimal";
}
