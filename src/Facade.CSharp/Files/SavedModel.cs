namespace Credence.Files;

/// <summary>
/// The JSON envelope of every saved model: <c>format</c>, <c>kind</c> and <c>version</c>, then the model's own fields.
/// <code>
/// SavedModel.Write(path, "merton", version: 1, new { model.Volatility, model.Belief });
/// var saved = SavedModel.Read(path, "merton", newestVersion: 1);
/// return saved.Build(() => new Merton(saved["volatility"].Number(), saved["belief"].Numbers()));
/// </code>
/// </summary>
internal static class SavedModel
{
    private const string FormatName = "credence-model";

    /// <summary>Saves the properties of <paramref name="fields"/> (see <see cref="JsonText"/>). Numbers come back bit for bit.</summary>
    public static void Write(string path, string kind, int version, object fields) =>
        AtomicFile.Write(
            path,
            JsonText.Of(
                new
                {
                    Format = FormatName,
                    Kind = kind,
                    Version = version,
                },
                fields
            )
        );

    /// <summary>The kind of model in a file, for a caller that takes several.</summary>
    public static string KindOf(string path) => Open(path)["kind"].Text();

    /// <summary>Opens a model of one kind, saved in any version from 1 to <paramref name="newestVersion"/>.</summary>
    public static SavedField Read(string path, string kind, int newestVersion)
    {
        var root = Open(path);
        if (root["kind"].Text() != kind)
        {
            throw root["kind"].Error($"the model is of the kind {Words.Quote(root["kind"].Text())}, but '{kind}' is needed here.");
        }

        var version = root["version"].Integer();
        return version < 1 ? throw root["version"].Error("the version must be 1 or more.")
            : version > newestVersion
                ? throw root["version"].Error($"version {version} is newer than this Credence reads ({newestVersion}); update Credence.")
            : root;
    }

    private static SavedField Open(string path)
    {
        var root = SavedField.Parse(new InputFile(path, Limits.BufferedBytes));
        return root.Optional("format")?.Text() == FormatName
            ? root
            : throw new InputException(path, $"this is not a saved Credence model: it lacks \"format\": \"{FormatName}\".");
    }
}
