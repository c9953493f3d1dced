using System.Diagnostics;
using System.Text;
using Credence.Cli;

namespace Credence.Tests.Properties.Cli;

/// <summary>The list of methods that a command leaves beside the tool. Only a process of its own makes one.</summary>
public sealed class StartupTests
{
    private static readonly string Tool = typeof(App).Assembly.Location;

    [Fact]
    public void Only_a_whole_run_leaves_a_list_and_a_damaged_one_is_replaced()
    {
        var (folder, job) = (Path.GetDirectoryName(Tool)!, "ratings examples/transitions.csv --years 5 --json");
        var list = Path.Combine(folder, "ratings.startup");
        File.Delete(list);
        Assert.Equal([0, 2, 0], [Run("ratings -h").Code, Run("ratings nothing.csv").Code, Run("ratngs x --help").Code]);
        Assert.Empty(Directory.GetFiles(folder, "rat*.startup*"));

        // On one core the runtime makes no list.
        var first = Run(job);
        Assert.Equal((0, Environment.ProcessorCount > 1), (first.Code, File.Exists(list)));
        if (File.Exists(list))
        {
            var damaged = File.ReadAllText(list, Encoding.Latin1).Replace("neutral", "neõtral", StringComparison.Ordinal);
            Assert.Contains("neõtral", damaged, StringComparison.Ordinal);
            File.WriteAllText(list, damaged, Encoding.Latin1);
            Assert.Equal(first, Run(job));
            Assert.DoesNotContain("neõtral", File.ReadAllText(list, Encoding.Latin1), StringComparison.Ordinal);
            Assert.Equal([list], Directory.GetFiles(folder, "rat*.startup*"));
        }
    }

    private static (int Code, string Output) Run(string command)
    {
        var start = new ProcessStartInfo("dotnet", [Tool, .. command.Split(' ')])
        {
            WorkingDirectory = Path.GetDirectoryName(Checkout.File("README.md")),
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output);
    }
}
