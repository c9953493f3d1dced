namespace Credence.Tests.Support;

/// <summary>A new empty folder, removed on disposal.</summary>
public sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("credence-").FullName;

    /// <summary>The path of a file in the folder, which need not exist.</summary>
    public string File(string name) => Path.Combine(Folder, name);

    /// <summary>Writes a file as UTF-8, and returns its path.</summary>
    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        System.IO.File.WriteAllBytes(File(name), bytes);
        return File(name);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
