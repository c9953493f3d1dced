using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Credence.Cli;

/// <summary>A file of standard contracts: a row for each, and totals. Memory does not grow with the file.</summary>
internal sealed class CdsBookOutput(Invocation run, CdsMeasures measures)
{
    private const int MostListed = 10_000;

    private static readonly Term[] Terms =
    [
        new("id", Text: p => p.Trade.Id),
        new("name", Text: p => p.Name.Length > 0 ? p.Name : null),
        new("tradeDate", Date: p => p.Value.Trade.TradeDate),
        new("maturity", Date: p => p.Value.Trade.Maturity),
        new("side", Text: p => p.Trade.Side == Side.Buy ? "buyer" : "seller"),
        new("notional", p => p.Value.Trade.Notional),
        new("coupon", p => p.Value.Trade.Coupon.Value),
        new("recovery", p => p.Curve.Recovery),
        new("upfront", p => p.Value.Upfront),
        new("price", p => p.Value.Price),
        new("parSpread", p => p.Value.ParSpread.Value),
        new("quotedSpread", p => p.QuotedSpread?.Value),
        new("survival", p => p.Value.Survival),
        new("accruedDays", p => p.Value.Trade.AccruedDays),
    ];

    private static readonly Amount[] Values =
    [
        new("cleanUpfront", "Clean upfront", p => p.Value.CleanUpfront),
        new("accrued", "Accrued", p => p.Value.Accrued),
        new("cashSettlement", "Cash settlement", p => p.Value.CashSettlement),
    ];

    private static readonly Amount[] Risks =
    [
        new("cs01", "CS01", p => p.Risk!.Cs01),
        new("ir01", "IR01", p => p.Risk!.Ir01),
        new("recovery01", "Recovery01", p => p.Risk!.Recovery01),
        new("jumpToDefault", "Jump to default", p => p.Risk!.JumpToDefault),
        new("spreadDv01", "Spread DV01", p => p.Risk!.SpreadDv01, IsListed: false),
        new("recoveryRisk", "Recovery risk", p => p.Risk!.RecoveryRisk, IsListed: false),
    ];

    private readonly Amount[] amounts = measures == CdsMeasures.ValueAndRisk ? [.. Values, .. Risks] : Values;
    private readonly Dictionary<int, double> upfrontByYear = [];
    private readonly SortedDictionary<string, double[]> byCurrency = new(StringComparer.Ordinal);
    private readonly List<CdsTradeValue> listed = [];

    private bool IsMixed => byCurrency.Keys.Count(code => code.Length > 0) > 1;

    private IEnumerable<double> Sums => amounts.Select((_, i) => byCurrency.Values.Sum(sums => sums[i]));

    private IEnumerable<string> Keys => Terms.Select(term => term.Key).Concat(amounts.Select(amount => amount.Key));

    /// <summary>Runs a valuation, writes its lines to a CSV file if one is named, and prints the rest.</summary>
    public void Finish(IEnumerable<Trade> book, CdsMarket market, string? csv, string rates)
    {
        var total = default(CdsTotal);
        void Value<T>(Func<CdsTradeValue, T> present, Action<T> show) =>
            total = StandardModel.MapEach(
                book,
                market,
                line => (Shown: present(line), Entry: EntryOf(line)),
                result =>
                {
                    AddUp(result.Entry);
                    show(result.Shown);
                },
                run.Warn,
                measures,
                run.Progress("Valuing").Report,
                run.Cancellation
            );

        if (csv is null)
        {
            Value(line => line, List);
        }
        else
        {
            using var lines = new ThreadLocal<CsvLine>(() => new());
            CsvFile.Write(csv, Keys, write => Value(trade => Row(trade, lines.Value!), write));
        }

        if (csv is null && total.Count > MostListed)
        {
            listed.Clear();
            run.Warn(
                $"Only the totals are shown, as there are more than {Format.Count(MostListed)} trades. Pass --out FILE.csv for a row each."
            );
        }

        var json = new
        {
            total.Count,
            Totals = IsMixed ? null : Named(Sums),
            TotalsByCurrency = IsMixed ? byCurrency.ToDictionary(same => same.Key, same => Named(same.Value)) : null,
            Trades = listed.Count > 0 ? listed.Select(trade => Keys.Zip(Cells(trade)).ToDictionary()) : null,
        };
        run.Finish(json, () => Document(total, rates));
    }

    private Dictionary<string, double> Named(IEnumerable<double> sums) => amounts.Select(amount => amount.Key).Zip(sums).ToDictionary();

    private void List(CdsTradeValue line)
    {
        if (listed.Count < MostListed)
        {
            listed.Add(line);
        }
    }

    private Entry EntryOf(CdsTradeValue line)
    {
        var values = default(Figures);
        for (var i = 0; i < amounts.Length; i++)
        {
            values[i] = amounts[i].Of(line);
        }

        return new(line.Currency, line.Value.Trade.Maturity.Year, line.Value.CleanUpfront, values);
    }

    private void AddUp(in Entry entry)
    {
        var sums = byCurrency.TryGetValue(entry.Currency, out var known) ? known : byCurrency[entry.Currency] = new double[amounts.Length];
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += entry.Amounts[i];
        }

        CollectionsMarshal.GetValueRefOrAddDefault(upfrontByYear, entry.Year, out _) += entry.CleanUpfront;
    }

    private IEnumerable<object?> Cells(CdsTradeValue trade) =>
        Terms.Select(term => term.Of(trade)).Concat(amounts.Select(amount => (object)amount.Of(trade)));

    private ArraySegment<byte> Row(CdsTradeValue trade, CsvLine line)
    {
        foreach (var term in Terms)
        {
            term.AddTo(line, trade);
        }

        foreach (var amount in amounts)
        {
            line.Add(amount.Of(trade));
        }

        return line.End();
    }

    private Document Document(CdsTotal total, string rates)
    {
        var document = new Document("Standard CDS").Table(listed, columns =>
        {
            columns
                .Text("Trade", p => p.Trade.Id)
                .Text("Name", p => p.Name.Length > 0 ? p.Name : null)
                .Text("Side", p => Format.Choice(p.Value.Trade.Side))
                .Text("Maturity", p => Format.Date(p.Value.Trade.Maturity))
                .Number("Par spread", p => Format.BasisPoints(p.Value.ParSpread.Value));
            Array.ForEach(Array.FindAll(amounts, amount => amount.IsListed), amount =>
                columns.Number(amount.Title, p => Format.Money(amount.Of(p)))
            );
        });
        document.Heading("Totals").Fact("Trades", Format.Count(total.Count)).Fact("Interest rates", rates);
        if (IsMixed)
        {
            return document.Table(byCurrency, columns =>
            {
                columns.Text("Currency", same => same.Key.Length > 0 ? same.Key : "none given");
                amounts.Index().ToList().ForEach(one => columns.Number(one.Item.Title, same => Format.Money(same.Value[one.Index])));
            });
        }

        foreach (var (amount, sum) in amounts.Zip(Sums))
        {
            document.Fact(amount.Title, Format.Money(sum));
        }

        return document.Chart(() =>
            new Chart(
                "Clean upfront by maturity",
                Axis.Category("Year", upfrontByYear.Keys.Order().Select(year => $"{year}")),
                Axis.Linear("Amount (currency)")
            ).Bars("Clean upfront", upfrontByYear.Keys.Order().Select(year => upfrontByYear[year]))
        );
    }

    /// <summary>What a trade adds to the totals.</summary>
    private readonly record struct Entry(string Currency, int Year, double CleanUpfront, Figures Amounts);

    /// <summary>Room for every amount, in place, since it passes from one core to another.</summary>
    [InlineArray(9)]
    private struct Figures
    {
        private double first;
    }

    /// <summary>A column of one of three types, so that a million rows are written without boxing their cells.</summary>
    private sealed record Term(
        string Key,
        Func<CdsTradeValue, double?>? Number = null,
        Func<CdsTradeValue, DateOnly>? Date = null,
        Func<CdsTradeValue, string?>? Text = null
    )
    {
        public object? Of(CdsTradeValue trade) => Number?.Invoke(trade) ?? Date?.Invoke(trade) ?? (object?)Text?.Invoke(trade);

        public void AddTo(CsvLine line, CdsTradeValue trade)
        {
            if (Number?.Invoke(trade) is { } number)
            {
                line.Add(number);
            }
            else if (Date is not null)
            {
                line.Add(Date(trade));
            }
            else
            {
                line.Add(Text?.Invoke(trade) ?? "");
            }
        }
    }

    /// <summary>A sum of money that adds up across trades. The table of trades has no room for some.</summary>
    private sealed record Amount(string Key, string Title, Func<CdsTradeValue, double> Of, bool IsListed = true);
}
