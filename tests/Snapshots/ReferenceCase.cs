using System.Text.Json;
using Credence.Numerics;

namespace Credence.Tests.Snapshots;

/// <summary>
/// One case of a file of model-computed reference values. The files come from <c>CREDENCE_REFERENCE_DIR</c> if that is set, and
/// otherwise from the Reference folder. A test checks each output with <c>Expect</c>, and ends with <see cref="AssertAllChecked"/>.
/// </summary>
public sealed class ReferenceCase
{
    private const string Absent = "(the folder has no such file)";

    private readonly HashSet<string> done = [];
    private readonly Func<ReferenceCase, string, double, double> tolerance;

    private ReferenceCase(JsonElement json, string outputs, Func<ReferenceCase, string, double, double> tolerance) =>
        (Json, Outputs, this.tolerance) = (json, json.GetProperty(outputs), tolerance);

    public JsonElement Json { get; }

    public JsonElement Inputs => Json.GetProperty("inputs");

    public JsonElement Outputs { get; }

    public string Name => NameOf(Json);

    public string Kind => (Json.Optional("kind") ?? Json.GetProperty("model")).GetString()!;

    /// <summary>The names of a file's cases, for a <see cref="ReferenceTheoryAttribute"/>.</summary>
    public static TheoryData<string> Names(string file) => [.. Exists(file) ? Cases(file, PathOf(file)).Select(NameOf) : [Absent]];

    public static bool Exists(string file) => File.Exists(PathOf(file));

    /// <summary>Loads a case.</summary>
    /// <param name="file">Such as <c>portfolio.json</c>.</param>
    /// <param name="name">The case.</param>
    /// <param name="tolerance">The error allowed, given the case, the output's name and its expected value.</param>
    /// <param name="outputs">The block that holds the expected values.</param>
    public static ReferenceCase Load(
        string file,
        string name,
        Func<ReferenceCase, string, double, double> tolerance,
        string outputs = "computed"
    ) => new(Cases(file, PathOf(file)).Single(json => NameOf(json) == name), outputs, tolerance);

    /// <summary>The project's own copy of a case, for snapshots, whatever the environment says.</summary>
    public static JsonElement Own(string file, string name) => Cases(file, OwnPath(file)).Single(json => NameOf(json) == name);

    public bool Has(string output) => Outputs.TryGetProperty(output, out _);

    /// <summary>Checks a number. A dotted name such as <c>market.ccva</c> reaches into nested objects and arrays.</summary>
    public void Expect(string output, double actual) => Expect(output, [Estimate.Exact(actual)]);

    /// <summary>Checks an array of numbers; a nested one is flattened, row by row.</summary>
    public void Expect(string output, IEnumerable<double> actual) => Expect(output, actual.Select(Estimate.Exact));

    public void Expect(string output, Estimate actual, double basisPoint = 1e-4) => Expect(output, [actual], basisPoint);

    /// <summary>Checks simulated numbers, allowing four standard errors, which must be at most 0.1 bp or 1% of the value.</summary>
    /// <param name="output">The output's name.</param>
    /// <param name="actual">Our values.</param>
    /// <param name="basisPoint">One basis point in the output's units.</param>
    public void Expect(string output, IEnumerable<Estimate> actual, double basisPoint = 1e-4)
    {
        double[] expected = [.. Take(output).Flatten()];
        Estimate[] ours = [.. actual];
        Assert.True(expected.Length == ours.Length, $"{Name}: {output} has {ours.Length} values, not {expected.Length}.");
        foreach (var (i, estimate) in ours.Index())
        {
            var allowed = tolerance(this, output, expected[i]) + (4 * estimate.StandardError);
            Assert.True(
                Math.Abs(estimate.Value - expected[i]) <= allowed,
                $"{Name}: {output}[{i}] is {estimate.Value:R}, not {expected[i]:R} within {allowed:G3}."
            );
            Assert.True(
                estimate.StandardError <= Math.Max(0.1 * basisPoint, 0.01 * Math.Abs(expected[i])),
                $"{Name}: {output}[{i}] is too noisy: {estimate}."
            );
        }
    }

    public void Expect(string output, bool actual) => Assert.Equal(Take(output).GetBoolean(), actual);

    public void Expect(string output, string actual) => Assert.Equal(Take(output).GetString(), actual);

    /// <summary>Returns an output for the caller to check in its own way.</summary>
    public JsonElement Take(string output)
    {
        done.Add(output);
        return Outputs.TryGetProperty(output, out var whole)
            ? whole
            : output
                .Split('.')
                .Aggregate(
                    Outputs,
                    (json, key) => json.ValueKind == JsonValueKind.Array ? json[int.Parse(key, provider: null)] : json.GetProperty(key)
                );
    }

    /// <summary>Fails if an output was left unchecked. Those that only illustrate a misprint are exempted by name.</summary>
    public void AssertAllChecked(params string[] misprints)
    {
        done.UnionWith(misprints);
        string[] left = [.. Outputs.EnumerateObject().SelectMany(p => Unchecked(p.Name, p.Value))];
        Assert.True(left.Length == 0, $"{Name}: nothing checked {string.Join(", ", left)}.");
    }

    private static string NameOf(JsonElement json) => (json.Optional("name") ?? json.GetProperty("id")).ToString();

    private static string OwnPath(string file) => Checkout.File($"tests/Snapshots/Reference/{file}");

    private static string PathOf(string file) =>
        Environment.GetEnvironmentVariable("CREDENCE_REFERENCE_DIR") is { Length: > 0 } folder
            ? Path.Combine(
                Directory.Exists(folder)
                    ? folder
                    : throw new DirectoryNotFoundException($"CREDENCE_REFERENCE_DIR names no folder: {folder}"),
                file
            )
            : OwnPath(file);

    private static JsonElement.ArrayEnumerator Cases(string file, string path) =>
        (
            JsonElement.Parse(File.ReadAllText(path)).Optional("cases") ?? throw new InvalidDataException($"{file} has no cases.")
        ).EnumerateArray();

    private IEnumerable<string> Unchecked(string name, JsonElement json) =>
        done.Contains(name)
            ? []
            : json.ValueKind switch
            {
                JsonValueKind.Object => json.EnumerateObject().SelectMany(p => Unchecked($"{name}.{p.Name}", p.Value)),
                JsonValueKind.Array => json.EnumerateArray().SelectMany((item, i) => Unchecked($"{name}.{i}", item)),
                _ => [name],
            };
}

/// <summary>A theory over the cases of one reference file. It is skipped if a validator's folder lacks that file.</summary>
public sealed class ReferenceTheoryAttribute : TheoryAttribute
{
    public ReferenceTheoryAttribute(string file)
    {
        File = file;
        Skip = ReferenceCase.Exists(file) ? null : $"CREDENCE_REFERENCE_DIR has no {file}.";
    }

    public string File { get; }
}
