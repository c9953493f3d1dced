using System.Text;

namespace Credence.Files;

/// <summary>Writes a file whole or not at all: the text goes, as UTF-8, to a draft beside it, which then takes its place.</summary>
internal static class AtomicFile
{
    public static void Write(string path, string text) => Write(path, file => file.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Streams the bytes. If <paramref name="write"/> throws, what was at the path stays.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        var target = Target(path);
        var draft = Path.Combine(Path.GetDirectoryName(target)!, $".credence-{Path.GetRandomFileName()}");
        void Discard(object? sender, EventArgs e) => File.Delete(draft);

        using var file = Create(path, draft);
        AppDomain.CurrentDomain.ProcessExit += Discard;
        try
        {
            write(file);
            file.Close();
            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
            }

            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            AppDomain.CurrentDomain.ProcessExit -= Discard;
            File.Delete(draft);
        }
    }

    /// <summary>The file that writing to a path would replace.</summary>
    /// <exception cref="InputException">It is a folder or a device, or its folder is missing.</exception>
    public static string Target(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        var target = RealPath(path);
        return Directory.Exists(target) ? throw new InputException(path, "this is a folder; name a file to write.")
            : Path.GetFullPath(path).StartsWith("/dev/", StringComparison.Ordinal) || Path.GetDirectoryName(target) == "/dev"
                ? throw new InputException(path, "this is a device; name a file to write.")
            : Directory.Exists(Path.GetDirectoryName(target)) ? target
            : throw new InputException(path, "the folder to write in does not exist.");
    }

    /// <summary>The full path, with symbolic links followed.</summary>
    public static string RealPath(string path)
    {
        var file = new FileInfo(path);
        var full = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        return Path.GetDirectoryName(full) is { } folder ? Path.Combine(RealPath(folder), Path.GetFileName(full)) : full;
    }

    private static FileStream Create(string path, string draft)
    {
        try
        {
            return new(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException(path, "you may not write in that folder.");
        }
    }
}
