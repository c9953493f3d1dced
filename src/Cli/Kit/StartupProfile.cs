using System.Numerics;
using System.Runtime;
using System.Runtime.InteropServices;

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
        Attempt(CopyIfSound, ifThere: kept);
        ProfileOptimization.SetProfileRoot(AppContext.BaseDirectory);
        ProfileOptimization.StartProfile(Path.GetFileName(draft));
        Attempt(() => File.Delete(draft), ifThere: draft);
    }

    /// <summary>Whether the run has done its whole job, so that its list is worth keeping.</summary>
    public bool IsComplete { get; set; }

    /// <summary>
    /// Null unless the arguments start with a plain word, and ask for no help. A word that is no command never completes.
    /// </summary>
    public static StartupProfile? For(string[] args) =>
        args is [{ Length: > 0 and < 20 } command, _, ..]
        && !command.AsSpan().ContainsAnyExceptInRange('a', 'z')
        && !Array.Exists(args, word => word is "--help" or "-h" or "-?" or "/h" or "/?")
            ? new(command)
            : null;

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        if (IsComplete)
        {
            Attempt(Keep, ifThere: draft);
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

    private static uint Checksum(ReadOnlySpan<byte> list)
    {
        var sum = (uint)list.Length;
        foreach (var word in MemoryMarshal.Cast<byte, uint>(list))
        {
            sum = BitOperations.Crc32C(sum, word);
        }

        return sum;
    }

    // A damaged list can crash the runtime, so the kept one ends in a checksum.
    private void CopyIfSound()
    {
        if (File.ReadAllBytes(kept) is [.. var list, _, _, _, _] all && BitConverter.ToUInt32(all, list.Length) == Checksum(list))
        {
            File.WriteAllBytes(draft, list);
        }
    }

    private void Keep()
    {
        File.AppendAllBytes(draft, BitConverter.GetBytes(Checksum(File.ReadAllBytes(draft))));
        File.Move(draft, kept, overwrite: true);
    }
}
