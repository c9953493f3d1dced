using Credence.Files;
using Credence.Market;
using Credence.Models.Standard;
using Credence.Numerics;

namespace Credence;

/// <summary>The terms that serve where a file of trades has no column, or an empty cell.</summary>
internal sealed record TradeDefaults(
    DateOnly? TradeDate,
    CdsMaturity? Maturity,
    Spread? Coupon,
    double? Recovery,
    double? Notional,
    ProtectionSide? Side,
    double? Factor,
    string Name,
    RollRule Roll
);

/// <summary>Prices a file of standard contracts row by row, holding only one in memory.</summary>
internal sealed class TradeFile
{
    public static readonly (string, ProtectionSide)[] Sides =
    [
        ("buyer", ProtectionSide.Buyer),
        ("seller", ProtectionSide.Seller),
        ("buy", ProtectionSide.Buyer),
        ("sell", ProtectionSide.Seller),
        ("b", ProtectionSide.Buyer),
        ("s", ProtectionSide.Seller),
        ("buy protection", ProtectionSide.Buyer),
        ("sell protection", ProtectionSide.Seller),
    ];

    private readonly QuoteColumns columns = new();
    private readonly Column id = Column.Optional("id", "trade id", "trade");
    private readonly Column notional = Column.Optional("notional", "nominal", "amount");
    private readonly Column side = Column.Optional("side", "protection", "direction", "buy sell", "b/s");
    private readonly Column factor = Column.Optional("factor", "index factor");
    private readonly Column currency = Column.Optional("currency", "ccy");
    private readonly Table table;
    private readonly TradeDefaults defaults;
    private readonly Action<string> warn;

    public TradeFile(string path, ReadOptions options, TradeDefaults defaults, Action<string> warn)
    {
        table = Table.Open(path, options, [.. columns.All, id, notional, side, factor, currency]);
        (this.defaults, this.warn) = (defaults, warn);
        Require(columns.Date, defaults.TradeDate, "--trade-date");
        Require(columns.Maturity, defaults.Maturity, "--maturity");
        Require(columns.Coupon, defaults.Coupon, "--coupon");
    }

    /// <summary>The trades in the file's order. One with no quote of its own is priced on its name's curve.</summary>
    public IEnumerable<PricedCds> Price(CdsDesk desk, bool withRisk)
    {
        CheckColumns(desk);
        var (first, isMixed, isOverquoted) = ((string?)null, false, false);
        foreach (var row in table.Rows)
        {
            if (!isOverquoted && columns.Levels.Count(row.Has) > 1)
            {
                isOverquoted = true;
                warn(
                    row.Error(
                        "this trade, and perhaps others, has several quotes. This one is used.",
                        columns.Levels.First(row.Has)
                    ).Message
                );
            }

            if (!isMixed && row.OptionalText(currency) is { } code && !code.Equals(first ??= code, StringComparison.OrdinalIgnoreCase))
            {
                isMixed = true;
                warn(
                    row.Error(
                        "the trades are in several currencies, but one curve discounts them all and the totals add them up.",
                        currency
                    ).Message
                );
            }

            yield return row.Build(() => Price(row, desk, withRisk));
        }
    }

    private void Require(Column column, object? fallback, string flag)
    {
        if (!table.Has(column) && fallback is null)
        {
            var header = Words.List(table.Titles.Select(title => title.Text));
            throw table.Error($"there is no column {Words.Quote(column.Names[0])}. Add one, or pass {flag}. The header has {header}.");
        }
    }

    private void CheckColumns(CdsDesk desk)
    {
        var levels = Array.FindAll(columns.Levels, table.Has);
        if (levels.Length == 0 && !desk.HasCurves)
        {
            throw table.Error("there is no column 'spread', 'upfront' or 'price'. Add one, or pass --curve.");
        }

        (Column Column, object? Value, string Flag)[] given =
        [
            (columns.Date, defaults.TradeDate, "--trade-date"),
            (columns.Maturity, defaults.Maturity, "--maturity"),
            (columns.Coupon, defaults.Coupon, "--coupon"),
            (columns.Recovery, defaults.Recovery, "--recovery"),
            (notional, defaults.Notional, "--notional"),
            (side, defaults.Side, "--side"),
            (factor, defaults.Factor, "--factor"),
        ];
        foreach (var (column, _, flag) in given.Where(one => one.Value is not null && table.Has(one.Column)))
        {
            warn($"{table.Path} has a column {Words.Quote(column.Names[0])}, so {flag} fills only its empty cells.");
        }

        WarnIfAssumed(notional, defaults.Notional, "each trade is for 10,000,000");
        WarnIfAssumed(side, defaults.Side, "each trade buys protection");
        if (levels.Length > 0)
        {
            WarnIfAssumed(columns.Recovery, defaults.Recovery, "its quotes are taken at 40%");
        }
    }

    private void WarnIfAssumed(Column column, object? fallback, string consequence)
    {
        if (!table.Has(column) && fallback is null)
        {
            warn($"{table.Path} has no column '{column.Names[0]}', so {consequence}. Pass --{column.Names[0]} to choose.");
        }
    }

    private PricedCds Price(Row row, CdsDesk desk, bool withRisk)
    {
        var maturity = Takes(row, columns.Maturity, defaults.Maturity) ? columns.MaturityOf(row, defaults.Roll) : defaults.Maturity!;
        var trade = new StandardCds(
            Takes(row, columns.Date, defaults.TradeDate) ? row.Date(columns.Date) : defaults.TradeDate!.Value,
            maturity,
            Takes(row, columns.Coupon, defaults.Coupon) ? columns.CouponOf(row) : defaults.Coupon!.Value,
            Takes(row, notional, defaults.Notional) ? Notional(row) : defaults.Notional ?? 10_000_000,
            Takes(row, side, defaults.Side) ? row.Choice(side, Sides) : defaults.Side ?? ProtectionSide.Buyer,
            row.OptionalFraction(factor) ?? defaults.Factor ?? 1,
            desk.Calendar
        );
        var (name, label) = (
            row.OptionalText(columns.Name) ?? defaults.Name,
            row.OptionalText(id) ?? FormattableString.Invariant($"line {row.Line}")
        );
        try
        {
            var priced =
                columns.QuoteOf(row, maturity, trade.Coupon) is { } quote ? desk.AtQuote(trade, quote, Recovery(row), name, label)
                : desk.HasCurves ? OnCurve(row, desk.OnCurve(trade, name, label))
                : throw row.Error("the trade has no spread, upfront or price. Give it one, or pass --curve.");
            return withRisk ? desk.WithRisk(priced).OrThrow() : priced;
        }
        catch (NoSolutionException none)
        {
            throw new NoSolutionException(new(none.Failure.Kind, row.Error(none.Message).Message));
        }
        catch (InputException elsewhere) when (elsewhere.File != table.Path)
        {
            throw row.Error(elsewhere.Message);
        }
    }

    private PricedCds OnCurve(Row row, PricedCds priced) =>
        !row.Has(columns.Recovery) || Math.Abs(columns.RecoveryOf(row) - priced.Curve.Recovery) < 1e-12
            ? priced
            : throw row.Bad(
                columns.Recovery,
                FormattableString.Invariant($"differs from its curve's recovery, {priced.Curve.Recovery * 100:0.##}%.")
            );

    // A column that is there must be filled, unless a flag stands in.
    private bool Takes(Row row, Column column, object? fallback) => row.Has(column) || (fallback is null && table.Has(column));

    private double Recovery(Row row) =>
        Takes(row, columns.Recovery, defaults.Recovery) ? columns.RecoveryOf(row) : defaults.Recovery ?? StandardModel.SeniorRecovery;

    private double Notional(Row row) =>
        row.Amount(notional) is > 0 and var amount
            ? amount
            : throw row.Bad(notional, "must be above zero. Mark a sale in a column 'side'.");
}
