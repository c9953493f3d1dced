using Credence.Counterparty;
using Credence.Files;
using Credence.Market;
using Credence.Numerics;

namespace Credence;

/// <summary>Reads a table of standard contracts between two firms on one reference name.</summary>
internal static class NettingSetFile
{
    public static NettingSet Read(string path, DateOnly date, ReadOptions? options)
    {
        var columns = new QuoteColumns();
        var (notional, side) = (
            Column.Required("notional", "nominal", "amount"),
            Column.Required("side", "protection", "direction", "buy sell", "b/s")
        );
        Column[] alike = [columns.Name, Column.Optional("counterparty"), Column.Optional("currency", "ccy")];
        var table = Table.Open(path, options, [columns.Maturity, columns.Coupon, notional, side, .. alike]);
        if (Array.Find([columns.Maturity, columns.Coupon], column => !table.Has(column)) is { } missing)
        {
            throw table.Error($"there is no column {Words.Quote(missing.Names[0])}.");
        }

        var (positions, firsts) = (new List<CdsPosition>(), new Dictionary<Column, string>());
        foreach (var row in table.Rows)
        {
            Array.ForEach(alike, column => RequireAlike(row, column, firsts));
            var maturity = columns.MaturityOf(row, RollRule.ByTradeDate);
            var terms = row.Build(() => CdsTerms.FromSchedule(Schedule.Standard(date, maturity.Resolve(date))), columns.Maturity);
            var amount =
                row.Amount(notional) > 0
                    ? row.Amount(notional)
                    : throw row.Bad(notional, "must be above zero. Mark a sale in the column 'side'.");
            row.Build(() => Check.Between(positions.Count + 1, 1, NettingSet.MaxPositions, "the number of trades"));
            positions.Add(
                row.Build(() => new CdsPosition(terms, columns.CouponOf(row), amount, row.Choice(side, TradeFile.Sides)), notional)
            );
        }

        return new(positions);
    }

    private static void RequireAlike(Row row, Column column, Dictionary<Column, string> firsts)
    {
        if (
            row.OptionalText(column) is { } text
            && !firsts.TryAdd(column, text)
            && !text.Equals(firsts[column], StringComparison.OrdinalIgnoreCase)
        )
        {
            throw row.Bad(
                column,
                $"differs from {Words.Quote(firsts[column])} above. A netting set has one reference name, counterparty and currency."
            );
        }
    }
}
