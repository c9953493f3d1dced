using System.Diagnostics;

namespace Credence.Tests.Snapshots.Docs;

/// <summary>Runs the example programs, which are built with the tests, each in a process of its own.</summary>
public sealed class ExampleTests
{
    private static readonly string Quotes = Checkout.File("examples/itraxx-2008-01-31.csv");

    [Fact]
    public Task CSharp() => Verify(Dotnet(Built("CSharp"), Quotes));

    [Fact]
    public Task FSharp() => Verify(Dotnet(Built("FSharp"), Quotes));

    [Fact]
    public void Script()
    {
        using var scratch = new Scratch();
        var script = File.ReadAllText(Checkout.File("examples/contagion.fsx"))
            .Replace("../src/Cli/bin/Debug/net10.0/", AppContext.BaseDirectory.Replace('\\', '/'), StringComparison.Ordinal);

        // The reference cases have the same two figures.
        Assert.StartsWith(
            "0 defaults: 28.0 bp\n1 defaults: 152.5 bp\n",
            Dotnet("fsi", scratch.Write("contagion.fsx", script)),
            StringComparison.Ordinal
        );
    }

    private static string Built(string example) =>
        Path.Combine(
            Checkout.File($"examples/{example}"),
            Path.GetRelativePath(Checkout.File("tests/Snapshots"), AppContext.BaseDirectory),
            $"Credence.Examples.{example}.dll"
        );

    private static string Dotnet(params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, error.Result);
        return output.Result.ReplaceLineEndings("\n");
    }
}
