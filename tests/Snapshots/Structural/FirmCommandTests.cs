using System.Text.Json;

namespace Credence.Tests.Snapshots.Structural;

public sealed class FirmCommandTests
{
    private const string Company =
        "firm --start 2023-01-01 --asset 30 --prior-log-sd 0.3 --barrier 20 --volatility 15% --rate 3% --payout 2%";
    private const string Noise = " --report-noise 10% --news-thresholds 25,32 --news-noise 15% --dividend-mean 2% --dividend-noise 0.4%";

    private static string Example => Checkout.File("examples/firm.csv");

    [Fact]
    public Task The_example_prints_a_table() => Verify(Tool.RunLine(Company + Noise, Example).Succeeded().Out);

    [Fact]
    public void Every_engine_gives_the_same_spreads()
    {
        double[] Spreads(string engine) =>
            Tool.RunLine(Company + Noise + engine, Example, "--json").Json.Items("days")[^1].Numbers("spreads");
        var exact = Spreads("");
        Assert.Equal(exact, Spreads(" --engine galerkin --upper-asset 90 --splines 48"), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(exact, Spreads(" --engine chain"), (a, b) => Math.Abs(a - b) < 1e-4);
    }

    [Fact]
    public void Dated_rows_in_any_order_give_the_undated_answer()
    {
        using var scratch = new Scratch();
        var file = scratch.Write("rows.csv", "Date;Report\n2023-01-01;\n2022-01-01;86,3\n");
        var days = Tool.RunLine(
                "firm --start 2021-01-01 --asset 86.3 --barrier 78 --volatility 5% --rate 6% --payout 4.875% --report-noise 10% --json",
                file
            )
            .Json.Items("days");
        JsonElement expected = ReferenceCase.Own(StructuralInputs.File, "duffie-lando-noise-0.1").GetProperty("computed");
        Assert.Equal(["2022-01-01", "2023-01-01"], days.Select(day => day.GetProperty("date").GetString()));
        Assert.Equal(expected.Number("intensity"), days[0].Number("intensity"), 1e-9);
        Assert.Equal(Math.Log(expected.Numbers("survival")[3]), days[1].Number("logLikelihood") - days[0].Number("logLikelihood"), 1e-8);
    }

    [Fact]
    public void A_calibrated_bank_is_filtered_into_a_report_and_a_table()
    {
        using var scratch = new Scratch();
        const string line =
            "firm --start 2014-12-01 --cds 75bp --market-cap 35bn --asset-to-barrier 1.04042371849507 --rate 0.3% --payout 0.065% "
            + "--recovery 50% --ratio-intercept 2.242 --ratio-slope 1.3563 --ratio-noise 1%";
        var json = Tool.RunLine(
                line,
                Checkout.File("examples/bank.csv"),
                "--report",
                scratch.File("r.html"),
                "--out",
                scratch.File("days.csv")
            )
            .Succeeded();
        Assert.Contains("45,884,091,344", json.Out, StringComparison.Ordinal);
        Assert.Contains("Posterior on 2016-02-29", File.ReadAllText(scratch.File("r.html")), StringComparison.Ordinal);
        Assert.Equal(8, File.ReadAllLines(scratch.File("days.csv")).Length);
    }

    [Theory]
    [InlineData("date,report\n2023-03-31,30\n2023-06-30,30000000\n", "line 3", "impossible")]
    [InlineData("date,report\n2023-03-31,-30\n", "line 2", "positive")]
    [InlineData("date,report\n2023-03-31,30\n2023-03-31,31\n", "line 3", "repeats")]
    [InlineData("date,report\n2022-03-31,30\n", "line 2", "start date")]
    [InlineData("date,reprot\n2023-03-31,30\n", "line 1", "no such column")]
    [InlineData("date,report,dividend\n2023-03-31,30,0.5\n", "'dividend'", "how noisy")]
    public void A_bad_file_is_refused_at_its_line(string text, string place, string cause)
    {
        using var scratch = new Scratch();
        Tool.RunLine(Company + " --report-noise 10% --out", scratch.File("days.csv"), scratch.Write("bad.csv", text))
            .Failed(2, "bad.csv", place, cause);
        Assert.False(File.Exists(scratch.File("days.csv")));
    }

    [Fact]
    public void Bad_flags_are_refused()
    {
        Tool.RunLine(Company.Replace("--asset 30", "--asset 19", StringComparison.Ordinal) + Noise, Example).Failed(2, "above the barrier");
        Tool.RunLine(Company + Noise + " --engine chain --steps-per-year 2", Example).Failed(2, "line 2", "too coarse");
        Tool.RunLine(Company + Noise + " --splines 20", Example).Failed(2, "--splines", "--engine galerkin");
        Tool.RunLine(Company + Noise, Example, "--rates", Example).Failed(2, "flat rate");
    }
}
