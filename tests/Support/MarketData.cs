namespace Credence.Tests.Support;

/// <summary>Real market files, which are not part of the project. <c>CREDENCE_DATA_DIR</c> names their folder.</summary>
public static class MarketData
{
    private static readonly string? Folder = Environment.GetEnvironmentVariable("CREDENCE_DATA_DIR");

    public static string? SkipReason => string.IsNullOrEmpty(Folder) ? "CREDENCE_DATA_DIR is not set." : null;

    public static string File(string relativePath) => Path.Combine(Folder ?? throw new InvalidOperationException(SkipReason), relativePath);
}

/// <summary>A fact that reads <see cref="MarketData"/>, and is skipped without it.</summary>
public sealed class MarketDataFactAttribute : FactAttribute
{
    public MarketDataFactAttribute() => Skip = MarketData.SkipReason;
}

/// <summary>A theory that reads <see cref="MarketData"/>, and is skipped without it.</summary>
public sealed class MarketDataTheoryAttribute : TheoryAttribute
{
    public MarketDataTheoryAttribute() => Skip = MarketData.SkipReason;
}
