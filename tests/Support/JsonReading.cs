using System.Text.Json;

namespace Credence.Tests.Support;

/// <summary>Short ways to read numbers out of JSON.</summary>
public static class JsonReading
{
    /// <summary>A property, or null if it is absent or null.</summary>
    public static JsonElement? Optional(this JsonElement json, string name) =>
        json.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    public static double Number(this JsonElement json, string name) => json.GetProperty(name).GetDouble();

    public static double Number(this JsonElement json, string name, double fallback) => json.Optional(name)?.GetDouble() ?? fallback;

    public static int Whole(this JsonElement json, string name) => checked((int)json.Number(name));

    public static double[] Numbers(this JsonElement json, string name) => [.. json.GetProperty(name).Flatten()];

    /// <summary>An array of arrays; an item that is a bare number is a row of one.</summary>
    public static double[][] Rows(this JsonElement json, string name) => [.. json.Items(name).Select(row => row.Flatten().ToArray())];

    public static JsonElement[] Items(this JsonElement json, string name) => [.. json.GetProperty(name).EnumerateArray()];

    /// <summary>Every number in a number or a nest of arrays, in order.</summary>
    public static IEnumerable<double> Flatten(this JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? json.EnumerateArray().SelectMany(Flatten) : [json.GetDouble()];
}
