namespace Credence.Tests.Snapshots.Structural;

public sealed class CocoCommandTests
{
    private const string Note = "coco --date 2014-12-01 --maturity 2022-04-30 --coupon 6% --payout 0.065% --rate 0.3% --recovery 50%";
    private const string Bank = " --asset 47.3bn --barrier 45.462247bn --volatility 1.21%";
    private const string Ratio = " --trigger-ratio 5.125% --ratio-intercept 2.242 --ratio-slope 1.3563 --ratio-noise 1%";

    [Fact]
    public Task The_Deutsche_Bank_note_prints_a_summary() => Verify(Tool.RunLine(Note + Bank + Ratio).Succeeded().Out);

    [Fact]
    public void Conversion_to_shares_matches_the_reference_and_writes_a_report()
    {
        using var scratch = new Scratch();
        var result = Tool.RunLine(Note + Bank + Ratio + " --conversion-cap 41.655453bn --json --report", scratch.File("r.html"));
        var expected = ReferenceCase.Own(StructuralInputs.File, "deutsche-bank-at1").GetProperty("computed");
        Assert.Equal(expected.Number("priceShares"), result.Number("price"), 1e-6);
        Assert.Equal(result.Number("price") - result.Number("accrued"), result.Number("cleanPrice"), 1e-14);
        Assert.Contains("Risks against the share price", File.ReadAllText(scratch.File("r.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void An_asset_trigger_always_comes_first_and_a_market_trigger_shows_its_errors()
    {
        Assert.Equal(0, Tool.RunLine(Note + Bank + " --trigger-asset 46.45bn --json").Number("defaultBeforeTriggerProbability"));
        var market = Tool.RunLine(
            Note + Bank + " --trigger-equity 24bn --signal-strength 100 --checks-per-year 2 --paths 1000 --seed 7 --json"
        );
        var simulation = market.Json.GetProperty("simulation");
        Assert.Equal((1000, 7), (simulation.Whole("paths"), simulation.Whole("seed")));
        Assert.InRange(simulation.GetProperty("standardErrors").Number("price"), 0.005, 0.03);
        Assert.True(market.Number("defaultBeforeTriggerProbability") > 0);
        Assert.True(market.Json.GetProperty("sensitivities").Number("trigger") < 0);
    }

    [Fact]
    public void The_coefficients_as_the_thesis_prints_them_draw_a_warning()
    {
        var result = Tool.RunLine(
            Note + Bank + " --trigger-ratio 5.125% --ratio-intercept 1.3563 --ratio-slope 2.242 --ratio-noise 1% --json"
        );
        Assert.Contains("swapped", result.Error, StringComparison.Ordinal);
        Assert.Null(result.Json.Optional("yield"));
    }

    [Fact]
    public void A_price_for_one_share_draws_a_warning()
    {
        const string line = Note + Bank + " --trigger-asset 46bn --json --conversion-cap ";
        Assert.Contains("number of shares", Tool.RunLine(line + "30.207").Error, StringComparison.Ordinal);
        Assert.Empty(Tool.RunLine(line + "41.7bn").Succeeded().Error);
    }

    [Theory]
    [InlineData(Bank, 2, "exactly one of --trigger-ratio")]
    [InlineData(Bank + " --trigger-ratio 5.125%", 2, "--ratio-intercept is needed")]
    [InlineData(Bank + " --trigger-asset 45bn", 2, "above the default barrier")]
    [InlineData(Bank + Ratio + " --retained 25% --convert-at-market", 2, "exactly one of --retained")]
    [InlineData(Bank + Ratio + " --paths 1000", 2, "without --trigger-equity")]
    [InlineData(Bank + Ratio + " --next-report 2014-11-01", 2, "--next-report")]
    [InlineData(Bank + Ratio + " --rates curve.csv", 2, "flat rate")]
    [InlineData(Ratio + " --cds 0bp --market-cap 35bn --asset-to-barrier 1.04", 2, "spread")]
    [InlineData(Ratio + " --cds 9000000bp --market-cap 35bn --asset-to-barrier 1000", 3, "No volatility")]
    public void Bad_input_is_refused(string flags, int exitCode, string phrase) => Tool.RunLine(Note + flags).Failed(exitCode, phrase);
}
