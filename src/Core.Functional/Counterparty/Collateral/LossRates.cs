using System.Runtime.CompilerServices;
using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>
/// What is lost at a default: a share of the claim that collateral does not cover, and a share of the collateral posted in excess.
/// </summary>
internal readonly record struct LossRates(double OnBuyer, double OnSeller, double WithBuyer, double WithSeller)
{
    public static LossRates Of(CounterpartyModel model) =>
        new(model.Buyer.LossGivenDefault, model.Seller.LossGivenDefault, model.Buyer.CollateralLoss, model.Seller.CollateralLoss);

    /// <summary>The buyer's loss, given the close-out value and the collateral that it held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T AtSellerDefault<T>(T value, T collateral)
        where T : unmanaged, ILanes<T> =>
        T.Fma(T.Of(OnSeller), Plus(value - Plus(collateral)), T.Of(WithSeller) * Plus(T.Min(value, default) - collateral));

    /// <summary>The seller's loss, given the same two amounts as the buyer sees them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T AtBuyerDefault<T>(T value, T collateral)
        where T : unmanaged, ILanes<T> =>
        T.Fma(T.Of(OnBuyer), Plus(T.Min(collateral, default) - value), T.Of(WithBuyer) * Plus(collateral - Plus(value)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Plus<T>(T x)
        where T : unmanaged, ILanes<T> => T.Max(x, default);
}
