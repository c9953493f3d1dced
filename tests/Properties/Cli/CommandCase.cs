using System.Text.RegularExpressions;
using Credence.Cli;

namespace Credence.Tests.Properties.Cli;

/// <summary>One line of a command's own help, ready to run in a scratch folder with copies of its files and few paths.</summary>
internal sealed partial class CommandCase : IDisposable
{
    private readonly Scratch scratch = new();

    public CommandCase(string line)
    {
        Command = Commands().First(command => Lines(command).Contains(line));

        // Earlier lines of the help may save a model that this one reads.
        foreach (
            var earlier in Lines(Command)
                .TakeWhile(other => other != line)
                .Where(other => other.Contains("--out", StringComparison.Ordinal))
        )
        {
            Tool.Run([.. Place(earlier)]).Succeeded();
        }

        Arguments = Place(line);
        if (Command.Inputs.Any(flag => flag.Name == "--paths") && Run([.. With("--paths", "600"), "--json"]).ExitCode == 0)
        {
            Arguments = With("--paths", "600");
        }
    }

    /// <summary>The examples in the help of every command.</summary>
    public static TheoryData<string> All =>
        [
            .. Commands()
                .SelectMany(command =>
                    Lines(command)
                        .Where(line => command.GetType().Name.Equals($"{line.Split(' ')[1]}Command", StringComparison.OrdinalIgnoreCase))
                ),
        ];

    public ICommand Command { get; }

    public List<string> Arguments { get; }

    /// <summary>The files that the line reads.</summary>
    public List<string> Inputs =>
        [.. Arguments.Where((word, i) => i > 0 && Arguments[i - 1] is not ("--out" or "--report") && File.Exists(word))];

    /// <summary>Runs the tool. A run that hangs is interrupted, and so ends with another exit code than any test allows.</summary>
    public static ToolResult Run(IReadOnlyList<string> arguments)
    {
        using var watchdog = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        return Tool.Capture(streams => App.Run(arguments, streams, watchdog.Token));
    }

    public List<string> With(string flag, string value) =>
        Arguments.IndexOf(flag) is >= 0 and var at
            ? [.. Arguments[..(at + 1)], value, .. Arguments[(at + 2)..]]
            : [.. Arguments, flag, value];

    public string Output(string name) => scratch.File(name);

    public void Dispose() => scratch.Dispose();

    private static IEnumerable<ICommand> Commands() =>
        App.Commands.OrderBy(type => type.Name == nameof(VerifyCommand)).Select(type => (ICommand)Activator.CreateInstance(type)!);

    private static string[] Lines(ICommand command) =>
        command.Example.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    [GeneratedRegex(@"\.(json|html|csv)$")]
    private static partial Regex FileName();

    private List<string> Place(string line) =>
        [
            .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Skip(1)
                .Select(word =>
                    word.StartsWith("examples/", StringComparison.Ordinal)
                        ? scratch.Write(Path.GetFileName(word), File.ReadAllBytes(Checkout.File(word)))
                    : FileName().IsMatch(word) ? scratch.File(word)
                    : word
                ),
        ];
}
