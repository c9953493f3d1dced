using System.Globalization;
using System.Xml.Linq;
using Credence.Claims;
using Credence.Files;
using Credence.Market;
using Credence.Models.Standard;
using Xunit.Abstractions;
using static Credence.Tests.Properties.Standard.Desk;

namespace Credence.Tests.Properties.Standard;

/// <summary>Against ISDA's own test results, and on real quotes.</summary>
public sealed class MarketCheckTests(ITestOutputHelper output)
{
    private static readonly DateOnly GridDate = new(2009, 5, 21),
        OptionDate = new(2014, 2, 6);

    [MarketDataFact]
    public void ISDAs_grid_from_the_raw_rates() =>
        CheckGrid(InterestRates.Read(MarketData.File("isda/USD_20090521_rates.csv")).On(GridDate));

    [MarketDataFact]
    public void ISDAs_grid_from_its_zero_curve()
    {
        // The rates compound annually from the spot date, and the first extends back to the trade date.
        var points = XElement
            .Load(MarketData.File("isda/IsdaIrCurve_USD_21_05_2009.xml"))
            .Descendants("point")
            .Select(point =>
                (
                    Date: DateOnly.ParseExact(point.Element("date")!.Value, "dd/MM/yyyy", CultureInfo.InvariantCulture),
                    Growth: 1 + (double)point.Element("rate")!
                )
            )
            .ToList();
        var (spot, toSpot) = (GridDate.AddDays(4), Math.Pow(points[0].Growth, -4 / 365.0));
        CheckGrid(
            DiscountCurve.FromFactors(
                points.Select(point => CdsDates.YearsBetween(GridDate, point.Date)),
                points.Select(point => toSpot * Math.Pow(point.Growth, -CdsDates.YearsBetween(spot, point.Date)))
            )
        );
    }

    [MarketDataFact]
    public void ISDAs_accrued_cases()
    {
        var rows = Rows("isda/accrued_premium_cases.csv");
        Assert.Equal(10, rows.Count);
        Assert.All(
            rows,
            row =>
                Assert.Equal(
                    Number(row, "accrued"),
                    new StandardCds(
                        Date(row, "trade date"),
                        CdsMaturity.FromDate(Date(row, "maturity")),
                        Bp(Number(row, "coupon")),
                        Number(row, "notional")
                    ).AccruedPremium,
                    0.005
                )
        );
    }

    [MarketDataFact]
    public void Every_high_yield_curve_reprices()
    {
        var (today, warnings) = (Day("2014-02-13"), new List<string>());
        var discount = InterestRates.Read(MarketData.File("rates/deposit_swap_rates.csv")).On(today);
        var names = StandardModel.ReadCurves(
            MarketData.File("constituents/cdx_hy_s21_2014-02-13.csv"),
            today,
            discount,
            new(unit: NumberUnit.Decimals),
            onWarning: warnings.Add
        );

        Assert.Equal((97, (97 * 8) - 1), (names.Count, names.Sum(name => name.Curve.Nodes.Count)));
        Assert.All(names, name => AssertReprices(name.Curve));
        Assert.Contains("6M quote of 'DELUXE CORP' is missing", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [MarketDataTheory]
    [InlineData("rates/deposit_swap_rates.csv", "EUR", "2007-01-31", 0.040, 0.043)]
    [InlineData("rates/deposit_swap_rates.csv", "EUR", "2009-01-30", 0.029, 0.032)]
    [InlineData("tranches/cdx-ig-recent/ois_timeseries.csv", "", "2024-11-19", 0.033, 0.034)]
    [InlineData("single-name/unicredit_2017-01-23.csv", "", "2017-01-23", 0.00139, 0.00141)]
    public void Real_rate_files_give_their_five_year_rate(string file, string currency, string date, double least, double most)
    {
        var settings = new RateFileOptions(
            currency: currency,
            unit: file.Contains("ois", StringComparison.Ordinal) ? NumberUnit.Percent : NumberUnit.Decimals
        );
        Assert.InRange(-Math.Log(InterestRates.Read(MarketData.File(file), settings).On(Day(date)).Factor(5)) / 5, least, most);
    }

    [MarketDataFact]
    public void Crossover_options_end_to_end()
    {
        var quotes = Rows("index-options/itraxx_xover_2014-02-06_index_curve.csv")
            .Select(row =>
                CdsQuote.FromQuotedSpread(
                    CdsMaturity.FromTenor(Tenor.Parse(row.Text(Column.Required("tenor"))), RollRule.SemiAnnual),
                    Bp(Number(row, "spread")),
                    Bp(500)
                )
            );
        var index = StandardModel.Bootstrap(OptionDate, quotes, EuroCurve());
        CheckOptions(
            6,
            (row, right) => OptionForward.OfIndexCurve(Crossover(right, Number(row, "strike")), index).PedersenPrice(0.3, 0.4).OrThrow()
        );
    }

    [MarketDataFact]
    public void Crossover_options_given_the_sources_forward_and_strike_amounts()
    {
        var (discount, option) = (EuroCurve(), Crossover(OptionRight.Payer, 500));
        var settlement = discount.Factor(CdsDates.YearsBetween(OptionDate, Day("2014-03-24")));
        double Parity(Row row) => (Number(row, "payer") - Number(row, "receiver")) / 1e8 / settlement;
        var forward = Parity(OptionRows().Single(row => Number(row, "strike") == 500));
        var model = PedersenModel.Fit(option, forward, 0.3, 0.4, discount).OrThrow();

        Assert.Equal((41 / 365.0, -0.071956), (option.ExpiryYears, Math.Round(forward, 6)));
        CheckOptions(0.1, (row, right) => model.Price(right, OptionStrike.FromPrice(100 * (1 - (forward - Parity(row))))));
    }

    [MarketDataFact]
    public void The_sources_strike_amounts_are_those_of_one_flat_interest_rate()
    {
        var (curve, years) = (EuroCurve(), CdsDates.YearsBetween(OptionDate, Day("2018-12-20")));
        var flat = DiscountCurve.Flat(Rate.FromDecimal(-Math.Log(curve.Factor(years)) / years));
        var settlement = curve.Factor(CdsDates.YearsBetween(OptionDate, Day("2014-03-24")));
        Assert.All(
            OptionRows().SkipLast(1),
            row =>
            {
                var source = -0.071956 - ((Number(row, "payer") - Number(row, "receiver")) / 1e8 / settlement);
                var option = Crossover(OptionRight.Payer, Number(row, "strike"));
                Assert.Equal(0.9944, source / QuotedSpread.StrikeAmount(option, curve), 1e-4);
                Assert.Equal(1.0006, source / QuotedSpread.StrikeAmount(option, flat), 1e-4);
            }
        );
    }

    private static List<Row> Rows(string file) => [.. Table.Open(MarketData.File(file), null).Rows];

    private static double Number(Row row, string column) => row.Number(Column.Required(column));

    private static DateOnly Date(Row row, string column) => row.Date(Column.Required(column));

    private static DiscountCurve EuroCurve() =>
        InterestRates
            .Read(MarketData.File("index-options/eur_curve_2014-02-06.csv"), new(currency: "EUR", unit: NumberUnit.Decimals))
            .On(OptionDate);

    private static IndexOption Crossover(OptionRight right, double strike) =>
        IndexOption.Standard(right, OptionDate, Day("2014-03-19"), Day("2018-12-20"), Bp(500), OptionStrike.FromSpread(Bp(strike)));

    private static List<Row> OptionRows() =>
        Rows("index-options/itraxx_xover_2014-02-06_options.csv").FindAll(row => Number(row, "strike") is >= 260 and <= 500);

    private void CheckOptions(double basisPoints, Func<Row, OptionRight, double> price)
    {
        var misses = OptionRows()
            .SelectMany(row => Enum.GetValues<OptionRight>().Select(right => (1e4 * price(row, right)) - (Number(row, $"{right}") / 1e4)))
            .ToList();
        output.WriteLine($"Largest miss: {misses.Max(Math.Abs)} bp");
        Assert.Equal(26, misses.Count);
        Assert.InRange(misses.Max(Math.Abs), 0, basisPoints);
    }

    private void CheckGrid(DiscountCurve discount)
    {
        var misses = Rows("isda/USD_20090521_grid.csv")
            .ConvertAll(row =>
            {
                var (maturity, coupon, quote) = (
                    CdsMaturity.FromDate(Date(row, "maturity date")),
                    Bp(Number(row, "coupon")),
                    Bp(Number(row, "quoted spread"))
                );
                var value = StandardModel.Value(Date(row, "trade date"), maturity, coupon, quote, discount, Number(row, "recovery"), 1e9);
                Assert.Equal(Number(row, "days accrued"), value.Trade.AccruedDays);
                Assert.Equal(Number(row, "accrued premium"), value.Accrued, 0.01);
                Assert.Equal(Number(row, "clean price"), value.Price, 1e-9);
                return Math.Abs(value.CashSettlement - Number(row, "upfront"));
            });
        output.WriteLine($"Largest miss: {misses.Max()}");
        Assert.Equal(5572, misses.Count);
        Assert.InRange(misses.Max(), 0, 0.01);
    }
}
