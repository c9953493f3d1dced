using Credence.Claims;
using Credence.Files;
using Credence.Numerics;

namespace Credence;

/// <summary>The parts of a trade to which a fault can be pinned.</summary>
[Flags]
internal enum TradeCells
{
    None = 0,
    Id = 1,
    Product = 2,
    Maturity = 4,
    Expiry = 8,
    Coupon = 16,
    Name = 32,
    Currency = 64,
    Counterparty = 128,
    Date = 256,
    Quote = 512,
    Recovery = 1024,
    Factor = 2048,
    Index = 4096,
    NettingSet = 8192,
}

/// <summary>The row that a trade was read from, if any. It serves messages alone, and so is no part of the trade's value.</summary>
internal readonly record struct TradeOrigin(BookReader? Reader, Row? Row)
{
    public bool Equals(TradeOrigin other) => true;

    public override int GetHashCode() => 0;
}

/// <summary>
/// Faults that only a job can find in a trade. One from a file gets an <see cref="InputException"/> with its line and column, and one
/// made in code an <see cref="ArgumentException"/> with its id.
/// </summary>
internal static class TradeFaults
{
    /// <summary>A fault of the trade as a whole.</summary>
    public static Exception Error(this Trade trade, string cause) =>
        trade.Origin.Row is { } row ? row.Error(cause) : new ArgumentException(trade.Tell(cause));

    /// <summary>A fault that starts with the part's text: <c>trade.Bad(TradeCells.Maturity, "is too far away.")</c>.</summary>
    public static Exception Bad(this Trade trade, TradeCells cell, string complaint) =>
        trade.Origin is ({ } reader, { } row) && reader.ColumnOf(cell) is var column && row.Has(column)
            ? row.Bad(column, complaint)
            : trade.Error($"its {Words.Kebab(cell.ToString())} {complaint}");

    /// <summary>The fault of a trade without a date or a quote, which is its file's if that has no such column.</summary>
    public static Exception Lacking(this Trade trade, TradeCells cell, string cause) =>
        trade.Origin.Reader?.Lacks(cell) ?? trade.Error(cause);

    /// <summary>Does some work on a trade, and places there any fault or failure that it meets.</summary>
    public static T Build<T>(this Trade trade, Func<T> work) => trade.Build(work, work => work());

    /// <summary>The same with no closure, for work that is done on each of a million trades.</summary>
    public static T Build<TState, T>(this Trade trade, TState state, Func<TState, T> work)
    {
        try
        {
            return work(state);
        }
        catch (ArgumentException fault)
        {
            throw trade.Error(Words.Cause(fault));
        }
        catch (NoSolutionException none)
        {
            throw trade.Origin.Row?.Error(none.Message).AsPlaceOf(none.Failure) ?? new(none.Failure.Retold(trade.Tell(none.Message)));
        }
        catch (InputException elsewhere) when (trade.Origin.Reader is { } reader && elsewhere.File != reader.Path)
        {
            throw trade.Error(elsewhere.Message);
        }
    }

    /// <summary>Refuses the trade if one of the cells that a job needs could not be read.</summary>
    public static void Require(this Trade trade, TradeCells needed)
    {
        if ((trade.Unread & needed) is not TradeCells.None and var lacking)
        {
            throw trade.Origin.Reader?.FaultOf(trade, lacking) ?? trade.Error($"its file's cell could not be read: {lacking}.");
        }
    }

    /// <summary>The trade's product, rolling as its index does: the one that it names, or else the one that it is valued on.</summary>
    public static Product Terms(this Trade trade, string index = "") =>
        trade.Product.Rolling(
            IndexNames.RollOf(trade.Name) ?? (trade.IsOnOneName ? null : IndexNames.RollOf(trade.Index) ?? IndexNames.RollOf(index))
        );

    /// <summary>The trade's product with dates in place of tenors, all after a valuation date and within some years of it.</summary>
    public static Product Dated(this Trade trade, DateOnly today, int mostYears, string index = "")
    {
        var product = trade.Build(() => trade.Terms(index).On(today));
        foreach (
            var (cell, day) in new[] { (TradeCells.Maturity, product.MaturityOn(today)), (TradeCells.Expiry, product.ExpiryOn(today)) }
        )
        {
            if (day is { } end && PoolCells.Objection(end, today, mostYears) is { } complaint)
            {
                throw trade.Bad(cell, complaint);
            }
        }

        return product;
    }

    /// <summary>Refuses a CDS's coupon that has evidently lost its unit.</summary>
    public static void RefuseHugeCoupon(this Trade trade)
    {
        if (trade.Product.Coupon is { Value: > 1 } coupon)
        {
            throw trade.Bad(TradeCells.Coupon, FormattableString.Invariant($"would be {coupon.BasisPoints:N0} bp. Check its unit."));
        }
    }

    /// <summary>The first trade whose text differs from that of an earlier one, whatever its case. Empty text agrees with any.</summary>
    public static Trade? FirstUnlike(this IEnumerable<Trade> trades, Func<Trade, string> text) =>
        trades.Where(trade => text(trade).Length > 0).DistinctBy(text, StringComparer.OrdinalIgnoreCase).ElementAtOrDefault(1);

    /// <summary>The warning for a trade in another currency than those before it.</summary>
    public static string SeveralCurrencies(this Trade trade) =>
        trade.Bad(TradeCells.Currency, "is one of several currencies, so the amounts add up only by currency.").Message;

    private static string Tell(this Trade trade, string cause) => trade.Id.Length > 0 ? $"Trade {Words.Quote(trade.Id)}: {cause}" : cause;
}
