using System.Text.Json;
using Credence.Cli;

namespace Credence.Tests.Support;

/// <summary>How a run of the tool ended, and what it printed.</summary>
public sealed record ToolResult(int ExitCode, string Out, string Error)
{
    /// <summary>Standard output as JSON. The run must have succeeded.</summary>
    public JsonElement Json => JsonElement.Parse(Succeeded().Out);

    /// <summary>A number at the top level of the JSON.</summary>
    public double Number(string field) => Json.GetProperty(field).GetDouble();

    public ToolResult Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}: {Error}");
        return this;
    }

    /// <summary>Asserts the exit code, that nothing went to standard output, and that the error has each phrase.</summary>
    public void Failed(int exitCode, params string[] phrases)
    {
        Assert.True(ExitCode == exitCode, $"Exit code {ExitCode}, not {exitCode}: {Error}");
        Assert.Empty(Out);
        Assert.All(phrases, phrase => Assert.Contains(phrase, Error, StringComparison.Ordinal));
    }
}

/// <summary>Runs the command-line tool in this process.</summary>
public static class Tool
{
    public static ToolResult Run(params string[] args) => Capture(streams => App.Run(args, streams, CancellationToken.None));

    /// <summary>Runs a line split at its blanks, followed by arguments that may contain blanks, such as paths.</summary>
    public static ToolResult RunLine(string line, params string[] more) =>
        Run([.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]);

    internal static ToolResult Capture(Func<Streams, int> run)
    {
        var (output, error) = (new StringWriter { NewLine = "\n" }, new StringWriter { NewLine = "\n" });
        return new ToolResult(run(new Streams(output, error)), output.ToString(), error.ToString());
    }
}
