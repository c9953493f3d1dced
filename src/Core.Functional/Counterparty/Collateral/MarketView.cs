using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>
/// What a belief says at one time: of one path if <typeparamref name="T"/> is a number, and of one path a lane if it is a register.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
internal record struct MarketView<T>
    where T : unmanaged
{
    /// <summary>The sum of the weights that stood for the belief.</summary>
    public T Mass;
    public T Value;
    public T ValueAfterBuyer;
    public T ValueAfterSeller;
    public T BuyerIntensity;
    public T SellerIntensity;

    // The rest are read only for strategies that ask for details. A hazard is a par spread over its loss given default.
    public T ReferenceIntensity;
    public T BuyerCovariance;
    public T SellerCovariance;
    public T BuyerHazard;
    public T ReferenceHazard;
    public T SellerHazard;
}

/// <summary>A <see cref="MarketView{T}"/> is made of ratios of a few sums over states. This class alone knows their order.</summary>
internal static class MarketView
{
    public const int BasicSums = 6;
    public const int AllSums = 15;

    // The places of the sums that also serve as control variates.
    public const int SellerRateSum = 3;
    public const int BuyerCloseOutSum = 4;
    public const int SellerCloseOutSum = 5;

    private const double Tiny = 1e-290;

    /// <summary>The functions of the state to be summed against a belief.</summary>
    /// <param name="model">The intensities.</param>
    /// <param name="values">The netting set's value in each state.</param>
    /// <param name="legs">For details, each name's protection of 1 and then its annuity; otherwise empty.</param>
    public static double[][] Columns(CounterpartyModel model, double[] values, double[][] legs)
    {
        double[] buyer = [.. model.Buyer.Rates.Span],
            seller = [.. model.Seller.Rates.Span],
            ones = new double[values.Length];
        Array.Fill(ones, 1);
        double[][] basic = [ones, values, buyer, seller, Product(buyer, values), Product(seller, values)];
        double[] reference = [.. model.Reference.Rates.Span];
        return legs.Length == 0 ? basic : [.. basic, reference, Product(buyer, reference), Product(seller, reference), .. legs];
    }

    /// <summary>Turns the sums into a view. A name that cannot default has no close-out value, and is given today's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Read<T>(ReadOnlySpan<T> sums, ref MarketView<T> view)
        where T : unmanaged, ILanes<T>
    {
        var scale = Ratio(T.Of(1), sums[0], default);
        view.Mass = sums[0];
        view.Value = sums[1] * scale;
        view.BuyerIntensity = sums[2] * scale;
        view.SellerIntensity = sums[SellerRateSum] * scale;
        view.ValueAfterBuyer = Ratio(sums[BuyerCloseOutSum], sums[2], view.Value);
        view.ValueAfterSeller = Ratio(sums[SellerCloseOutSum], sums[SellerRateSum], view.Value);
        if (sums.Length == AllSums)
        {
            ReadDetails(sums, scale, ref view);
        }
    }

    /// <summary>The quotient, or a fallback where the denominator is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Ratio<T>(T numerator, T denominator, T fallback)
        where T : unmanaged, ILanes<T> => T.Select(T.Less(T.Of(Tiny), denominator), numerator / denominator, fallback);

    /// <summary>One path of a register.</summary>
    public static MarketView<double> Lane<T>(in MarketView<T> view, int lane)
        where T : unmanaged, ILanes<T>
    {
        var one = default(MarketView<double>);
        var source = MemoryMarshal.Cast<MarketView<T>, double>(new ReadOnlySpan<MarketView<T>>(in view));
        var fields = MemoryMarshal.Cast<MarketView<double>, double>(new Span<MarketView<double>>(ref one));
        for (var i = 0; i < fields.Length; i++)
        {
            fields[i] = source[(i * T.Count) + lane];
        }

        return one;
    }

    /// <summary>One path in every lane, so that each rule is written once, for registers.</summary>
    public static MarketView<LanesNative> Broadcast(in MarketView<double> one)
    {
        var view = default(MarketView<LanesNative>);
        var source = MemoryMarshal.Cast<MarketView<double>, double>(new ReadOnlySpan<MarketView<double>>(in one));
        var fields = MemoryMarshal.Cast<MarketView<LanesNative>, LanesNative>(new Span<MarketView<LanesNative>>(ref view));
        for (var i = 0; i < fields.Length; i++)
        {
            fields[i] = LanesNative.Of(source[i]);
        }

        return view;
    }

    /// <summary>The number in a register's first lane.</summary>
    public static double First(LanesNative register) => Unsafe.As<LanesNative, double>(ref register);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadDetails<T>(ReadOnlySpan<T> sums, T scale, ref MarketView<T> view)
        where T : unmanaged, ILanes<T>
    {
        view.ReferenceIntensity = sums[6] * scale;
        view.BuyerCovariance = (sums[7] * scale) - (view.BuyerIntensity * view.ReferenceIntensity);
        view.SellerCovariance = (sums[8] * scale) - (view.SellerIntensity * view.ReferenceIntensity);
        view.BuyerHazard = Ratio(sums[9], sums[10], view.BuyerIntensity);
        view.ReferenceHazard = Ratio(sums[11], sums[12], view.ReferenceIntensity);
        view.SellerHazard = Ratio(sums[13], sums[14], view.SellerIntensity);
    }

    private static double[] Product(double[] x, double[] y)
    {
        var product = new double[x.Length];
        for (var k = 0; k < x.Length; k++)
        {
            product[k] = x[k] * y[k];
        }

        return product;
    }
}
