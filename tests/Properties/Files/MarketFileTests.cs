using System.Globalization;
using Credence.Files;

namespace Credence.Tests.Properties.Files;

public sealed class MarketFileTests
{
    [MarketDataFact]
    public void Every_text_table_gives_all_its_rows_and_numbers()
    {
        var paths = Directory
            .GetFiles(MarketData.File(""), "*", SearchOption.AllDirectories)
            .Where(path => Path.GetExtension(path) is ".csv" or ".dat")
            .ToList();
        Assert.NotEmpty(paths);
        Assert.All(
            paths,
            path =>
            {
                var table = Table.Open(path, null);
                var columns = Enumerable.Range(0, table.Titles.Count).Select(table.At).ToList();
                var rows = table.Rows.ToList();
                var titleRows = path.Contains("quotedata", StringComparison.Ordinal) ? 2 : 0;
                Assert.Equal(File.ReadLines(path).Count(line => line.Trim(',', ' ').Length > 0) - 1 - titleRows, rows.Count);
                foreach (var (row, column) in rows.SelectMany(row => columns.Where(row.Has).Select(column => (row, column))))
                {
                    if (double.TryParse(row.Text(column), CultureInfo.InvariantCulture, out var expected))
                    {
                        Assert.Equal(expected, row.Number(column));
                    }
                }
            }
        );
    }

    [MarketDataTheory]
    [InlineData("index-series/cds_indices_2011_2021.csv", "ITRXEBE", "2011-10-12", "2021-05-26", 50.923)]
    [InlineData("index-series/precios_historicos_varios.csv", "ITRX XOVER", "2023-10-02", "2025-10-01", 260.6296)]
    [InlineData("index-options/creditvix_pc_bp_missing_4_months.csv", "VIXXO Percent", "2012-03-05", "2019-07-02", 39.42232067)]
    [InlineData("single-name/cds.csv", "JPM", "2019-01-01", "2025-04-15", 54.763)]
    [InlineData("single-name/european_banks_5y_2015_2022.csv", "deutsche", "2015-07-01", "2022-12-26", 120.39)]
    [InlineData("single-name/deutsche_bank_1y_5y_2015_2022.csv", "DB5YEUAM=R", "2015-01-01", "2022-12-26", 120.39)]
    [InlineData("constituents/cdx_ig_s9_names_2007-11_2010-02.csv", "CRIG1U5", "2007-11-01", "2010-02-26", 73.45766)]
    [InlineData("equity/lehman_daily.csv", "market cap", "2005-12-29", "2008-09-19", 0)]
    [InlineData("equity/lehman_balance_sheet.csv", "total assets", "2005-12-31", "2008-09-30", 599637)]
    [InlineData("equity/radioshack_2010_2015.csv", "adj close", "2010-01-04", "2015-01-20", 0.25)]
    [InlineData("tranches/itraxx-s8-2007-2008/DefIntensity.csv", "CDSSpread", "2007-10-23", "2008-07-01", 100.0416641)]
    public void Every_series_runs_from_its_first_date_to_its_last(string file, string column, string first, string last, double lastValue)
    {
        var points = Series(file, column).Points;
        Assert.Equal((first, last, lastValue), ($"{points[0].Date:O}", $"{points[^1].Date:O}", points[^1].Values[0]));
    }

    [MarketDataFact]
    public void The_workbook_agrees_with_its_extract()
    {
        var extract = Series("constituents/cdx_ig_s9_names_2007-11_2010-02.csv", "CRIG1U5").Points;
        var workbook = Series("constituents/RAW_CDX NA IG S9.xlsx", "CRIG1U5")
            .Points.ToDictionary(point => point.Date, point => point.Values[0]);
        Assert.All(extract, point => Assert.Equal(point.Values[0], workbook[point.Date], 9));
    }

    [MarketDataTheory]
    [InlineData("equity/quotedata.dat", "2021-06-18", 3, 320)]
    [InlineData("equity/jpm_quotedata (1).csv", "2026-08-28", 0, 420)]
    public void Option_chains_repeat_their_column_names(string file, string lastExpiry, double callBid, double lastStrike)
    {
        var (expiry, bid, strike) = (Column.Required("expiration date"), Column.Required("bid"), Column.Required("strike"));
        var (call, put) = (bid.Nth(1), bid.Nth(2));
        var last = Table.Open(MarketData.File(file), null, expiry, call, put, strike).Rows.Last();
        Assert.Equal((lastExpiry, callBid, lastStrike), ($"{last.Date(expiry):O}", last.Number(call), last.Number(strike)));
        Assert.True(last.Number(put) > 50);
        Assert.Throws<InputException>(() => Table.Open(MarketData.File(file), null, expiry, bid));
    }

    private static DatedSeries Series(string file, string name) =>
        DatedSeries.Read(MarketData.File(file), null, (row, column) => row.Number(column), Column.Chosen(name));
}
