using Credence.Claims;
using Credence.Files;
using Credence.Market;

namespace Credence;

/// <summary>The columns of a book that say what a product is, beyond its maturity and coupon.</summary>
internal static class ProductColumns
{
    public static readonly (string Name, ProductKind Value)[] Kinds =
    [
        .. Words.Choices<ProductKind>(),
        ("payer option", ProductKind.Payer),
        ("receiver option", ProductKind.Receiver),
        ("single name", ProductKind.Cds),
        ("ntd", ProductKind.NthToDefault),
    ];

    public static readonly Column Kind = Column.Optional("product", "instrument").Holding(Content.OneOf(Kinds), "type", "kind").OnRequest();
    public static readonly Column Expiry = Column.Optional("expiry", "expiry date").OnRequest();

    private static readonly Column Attach = Column.Optional("attachment", "attach").Holding(Content.Numbers, "ap", "subordination");
    private static readonly Column Detach = Column.Optional("detachment", "detach").Holding(Content.Numbers, "dp", "exhaustion");
    private static readonly Column Strike = Column.Optional("strike").OnRequest();
    private static readonly Column StrikePrice = Column.Optional("strike price").OnRequest();
    private static readonly Column Rank = Column.Optional("rank").OnRequest();
    public static readonly Column Frequency = Column
        .Optional("frequency", "payments per year")
        .Holding(Content.Anything, "payments", "periods", "coupons")
        .OnRequest();

    private static readonly (string Name, DayCount Value)[] DayCounts =
    [
        .. Spelt(DayCount.ActualActual, "ACT/ACT", "actual/actual", "ACT/ACT ICMA", "ACT/ACT ISMA", "actual/actual ICMA"),
        .. Spelt(DayCount.Thirty360, "30/360", "30U/360", "30/360 US", "bond basis", "thirty360"),
        .. Spelt(DayCount.ThirtyE360, "30E/360", "30/360 ICMA", "eurobond basis"),
        .. Spelt(DayCount.Actual360, "ACT/360", "actual/360", "A360"),
        .. Spelt(DayCount.Actual365, "ACT/365", "actual/365", "ACT/365F", "ACT/365 fixed", "actual/365 fixed", "A365F"),
    ];

    public static readonly Column Accrual = Column
        .Optional("day count", "day count convention", "day count fraction", "day count basis", "dcc")
        .Holding(Content.OneOf(DayCounts), "basis", "accrual", "convention")
        .OnRequest();

    public static Column[] Terms { get; } = [Attach, Detach, Expiry, Strike, StrikePrice, Rank, Frequency];

    /// <summary>Whether the row's option is struck at a price, and so needs a coupon.</summary>
    public static bool HasStrikePrice(Row row) => row.Has(StrikePrice);

    public static Product Read(Row row, ProductKind kind, CdsMaturity maturity, Spread? coupon)
    {
        // Points that were passed over would turn a tranche into an index or a CDS. Other stray cells may be only descriptive.
        if (kind != ProductKind.Tranche && (row.Has(Attach) || row.Has(Detach)) && !CoversWholePool(row))
        {
            RefuseStray(row, kind);
        }

        return kind switch
        {
            ProductKind.Cds => Product.Cds(maturity, coupon),
            ProductKind.Index => Product.Index(maturity, coupon),
            ProductKind.Tranche => Product.Tranche(PoolCells.Layer(row, Attach, Detach), maturity, coupon),
            ProductKind.NthToDefault => ReadNthToDefault(row, maturity, coupon),
            ProductKind.Bond => ReadBond(row, maturity, coupon!.Value),
            _ => ReadOption(row, kind == ProductKind.Payer ? OptionRight.Payer : OptionRight.Receiver, maturity, coupon),
        };
    }

    /// <summary>Refuses a filled cell that does not apply to the row's product.</summary>
    public static void RefuseStray(Row row, ProductKind kind)
    {
        Column[] applying = kind switch
        {
            ProductKind.Tranche => [Attach, Detach],
            ProductKind.Index when CoversWholePool(row) => [Attach, Detach],
            ProductKind.NthToDefault => [Rank],
            ProductKind.Bond => [Frequency],
            ProductKind.Payer or ProductKind.Receiver => [Expiry, Strike, StrikePrice],
            _ => [],
        };
        if (Terms.Except(applying).FirstOrDefault(row.Has) is { } stray)
        {
            var product = row.OptionalText(Kind) ?? Words.Kebab(kind.ToString());
            throw row.Bad(stray, $"does not apply to the product {Words.Quote(product)}. Leave the cell empty.");
        }
    }

    /// <summary>The doubt about a swap or an option whose row gives another day count than the standard one.</summary>
    public static string? OddDayCount(Row row) =>
        row.OptionalText(Accrual) is { } text && Words.Knows(text, DayCounts) && Words.Choose(text, DayCounts) != DayCount.Actual360
            ? row.Bad(Accrual, "is not used: a standard contract accrues by ACT/360.").Message
            : null;

    private static IEnumerable<(string, DayCount)> Spelt(DayCount count, params string[] names) => names.Select(name => (name, count));

    private static bool CoversWholePool(Row row) => row.OptionalFraction(Attach) is 0 && row.OptionalFraction(Detach) is 1;

    private static Product ReadNthToDefault(Row row, CdsMaturity maturity, Spread? coupon) =>
        row.Build(() => Product.NthToDefault(row.Integer(Rank), maturity, coupon), Rank);

    private static Product ReadBond(Row row, CdsMaturity maturity, Spread coupon) =>
        row.Build(() => Product.Bond(maturity, Rate.FromDecimal(coupon.Value), row.OptionalInteger(Frequency) ?? 1), Frequency)
            .WithDayCount(row.Has(Accrual) ? row.Choice(Accrual, DayCounts) : DayCount.ActualActual);

    private static Product ReadOption(Row row, OptionRight right, CdsMaturity maturity, Spread? coupon)
    {
        var option = Product.Option(right, QuoteColumns.DateOrTenor(row, Expiry, RollRule.ByTradeDate), maturity, coupon);
        if (!row.Has(StrikePrice))
        {
            return row.Says(Strike, "atm") ? option : option.WithStrike(PoolCells.Spread(row, Strike));
        }

        return row.Has(Strike)
            ? throw row.Bad(StrikePrice, "stands beside a spread strike. Give one of the two.")
            : row.Build(() => option.WithStrikePrice(row.Number(StrikePrice)), StrikePrice);
    }
}
