using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Credence.Numerics;

namespace Credence.Counterparty;

internal sealed record ConstantRule(double Level) : CollateralStrategy
{
    internal override void Fill<T>(MarginDate date, ReadOnlySpan<MarketView<T>> views, Span<T> amounts) =>
        MemoryMarshal.Cast<T, double>(amounts).Fill(Level);

    private protected override FormattableString Describe() => Level == 0 ? $"none" : (FormattableString)$"{Level:G6}";
}

internal sealed record MarketRule : CollateralStrategy
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override void Fill<T>(MarginDate date, ReadOnlySpan<MarketView<T>> views, Span<T> amounts)
    {
        for (var i = 0; i < views.Length; i++)
        {
            amounts[i] = views[i].Value;
        }
    }

    private protected override FormattableString Describe() => $"market";
}

internal sealed record ThresholdRule(CollateralStrategy Inner, double OfSeller, double OfBuyer) : CollateralStrategy(Inner)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override void Fill<T>(MarginDate date, ReadOnlySpan<MarketView<T>> views, Span<T> amounts)
    {
        Inner.Fill(date, views, amounts);
        foreach (ref var amount in amounts)
        {
            amount -= T.Min(T.Max(amount, T.Of(-OfBuyer)), T.Of(OfSeller));
        }
    }

    private protected override FormattableString Describe() => $"({Inner} beyond {-OfBuyer:G6} and {OfSeller:G6})";
}

internal sealed record ScaledRule(CollateralStrategy Inner, double Factor) : CollateralStrategy(Inner)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override void Fill<T>(MarginDate date, ReadOnlySpan<MarketView<T>> views, Span<T> amounts)
    {
        Inner.Fill(date, views, amounts);
        foreach (ref var amount in amounts)
        {
            amount *= T.Of(Factor);
        }
    }

    private protected override FormattableString Describe() => $"{Factor:G6} × {Inner}";
}

internal sealed record SumRule(CollateralStrategy Left, CollateralStrategy Right) : CollateralStrategy(Left, Right)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override void Fill<T>(MarginDate date, ReadOnlySpan<MarketView<T>> views, Span<T> amounts)
    {
        Left.Fill(date, views, amounts);
        Span<T> more = stackalloc T[amounts.Length];
        Right.Fill(date, views, more);
        for (var i = 0; i < amounts.Length; i++)
        {
            amounts[i] += more[i];
        }
    }

    private protected override FormattableString Describe() => $"({Left} + {Right})";
}

/// <summary>A user's function. The paths stay in registers, and only this call is made lane by lane.</summary>
internal sealed record FunctionRule : CollateralStrategy
{
    private readonly Func<MarginState, double> function;

    public FunctionRule(Func<MarginState, double> function) => (this.function, NeedsDetails, HasFunction) = (function, true, true);

    internal override void Fill<T>(MarginDate date, ReadOnlySpan<MarketView<T>> views, Span<T> amounts)
    {
        var (numbers, last, amount) = (amounts.Length * T.Count, default(MarketView<double>), 0.0);
        var results = MemoryMarshal.Cast<T, double>(amounts);
        for (var i = 0; i < numbers; i++)
        {
            // Lanes that repeat a state, as all do for a single path, need one call.
            var view = MarketView.Lane(views[i / T.Count], i % T.Count);
            if (i == 0 || view != last)
            {
                (last, amount) = (view, Check.Finite(function(new(date, view)), "the collateral that a strategy's function gives"));
            }

            results[i] = amount;
        }
    }

    private protected override FormattableString Describe() => $"function";
}
