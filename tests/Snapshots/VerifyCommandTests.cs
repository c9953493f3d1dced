using System.Text.Json.Nodes;

namespace Credence.Tests.Snapshots;

public sealed class VerifyCommandTests
{
    public static TheoryData<string> SavedModels =>
        [.. Checkout.Sources("tests/Snapshots/Fixtures", "*.json").Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(SavedModels))]
    public void Every_model_that_a_release_has_saved_opens_and_holds(string name)
    {
        var json = Tool.RunLine("verify --json --paths 20000", Fixture(name)).Json;
        Assert.True(json.GetProperty("holds").GetBoolean());
        Assert.InRange(json.Items("invariants").Length, 5, 100);
    }

    [Fact]
    public void A_belief_that_was_edited_no_longer_reprices_its_quotes()
    {
        var result = VerifyEdited("hidden-markov-v1-frozen.json", json => json["belief"] = json["prior"]!.DeepClone());
        Assert.Equal(3, result.ExitCode);
        Assert.Matches(@"FAILS +The model reprices index", result.Out);
        Assert.Matches(@"holds +Tranches add up", result.Out);
    }

    [Fact]
    public void A_belief_that_is_none_is_bad_input() =>
        VerifyEdited("hidden-markov-v1-frozen.json", json => json["belief"]![0] = 0.9).Failed(2, "belief", "sum to 1");

    private static string Fixture(string name) => Checkout.File($"tests/Snapshots/Fixtures/{name}");

    private static ToolResult VerifyEdited(string name, Action<JsonNode> edit)
    {
        using var scratch = new Scratch();
        var json = JsonNode.Parse(File.ReadAllText(Fixture(name)))!;
        edit(json);
        return Tool.RunLine("verify --paths 2000", scratch.Write(name, json.ToJsonString()));
    }
}
