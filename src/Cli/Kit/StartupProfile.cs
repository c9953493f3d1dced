using System.Runtime;

namespace Credence.Cli;

/// <summary>
/// Lets a second core compile a command's code while the first reads its input, by the runtime's list of the methods that its last run
/// needed. The list is kept beside the tool, and holds nothing of the input. If it cannot be kept there, the tool does without.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private readonly string kept;

    // The runtime writes a list in place, so each run has a copy of its own, and runs side by side never see half of one.
    private readonly string draft;

    private StartupProfile(string command)
    {
        kept = Path.Combine(AppContext.BaseDirectory, command + ".startup");
        draft = $"{kept}.{Path.GetRandomFileName()}";
        Attempt(() => File.Copy(kept, draft), ifThere: kept);
        ProfileOptimization.SetProfileRoot(AppContext.BaseDirectory);
        ProfileOptimization.StartProfile(Path.GetFileName(draft));
        Attempt(() => File.Delete(draft), ifThere: draft);
    }

    /// <summary>Whether the run has done its whole job, so that its list is worth keeping.</summary>
    public bool IsComplete { get; set; }

    /// <summary>Null for arguments that do no work.</summary>
    public static StartupProfile? For(string[] args) =>
        args is [{ Length: > 0 and < 20 } command, _, ..] && !command.AsSpan().ContainsAnyExceptInRange('a', 'z') && args[1] != "--help"
            ? new(command)
            : null;

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        if (IsComplete)
        {
            Attempt(() => File.Move(draft, kept, overwrite: true), ifThere: draft);
        }

        Attempt(() => File.Delete(draft), ifThere: draft);
    }

    private static void Attempt(Action change, string ifThere)
    {
        try
        {
            if (File.Exists(ifThere))
            {
                change();
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // Only speed is at stake.
        }
    }
}
