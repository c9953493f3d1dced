using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Credence.Files;

/// <summary>
/// A value in a saved model. It knows its place, so each reading throws an <see cref="InputException"/> with file, line and field.
/// </summary>
internal sealed class SavedField
{
    private readonly string file;
    private readonly int line;
    private readonly SavedField? parent;
    private readonly string? name;
    private readonly int index;
    private readonly JsonTokenType type;
    private readonly string text;
    private List<SavedField>? children;

    private SavedField(string file, int line, SavedField? parent, string? name, JsonTokenType type, string text)
    {
        (this.file, this.line, this.parent, this.name, this.type, this.text) = (file, line, parent, name, type, text);
        if (parent is not null)
        {
            index = (parent.children ??= []).Count;
            parent.children.Add(this);
        }
    }

    private string Place =>
        parent is null ? ""
        : name is null ? $"{parent.Place}[{index}]"
        : parent.PlaceOf(name);

    /// <summary>A field that this object must have.</summary>
    public SavedField this[string field] =>
        Optional(field) ?? throw new InputException(file, "the field is missing.", line, PlaceOf(field));

    /// <summary>A field of this object, or null when it is absent or null.</summary>
    public SavedField? Optional(string field) =>
        Children(JsonTokenType.StartObject, "an object").FindAll(child => child.name == field) switch
        {
            [] or [{ type: JsonTokenType.Null }] => null,
            [var only] => only,
            var several => throw several[1].Error("the field is given twice."),
        };

    public IReadOnlyList<SavedField> Items() => Children(JsonTokenType.StartArray, "a list");

    public string Text() => type == JsonTokenType.String ? text : throw Expected("text");

    public double Number() =>
        type == JsonTokenType.Number && double.Parse(text, CultureInfo.InvariantCulture) is var value && double.IsFinite(value)
            ? value
            : throw Expected("a finite number");

    public int Integer() =>
        Number() is var value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue ? (int)value : throw Expected("a whole number");

    public DateOnly Date() =>
        DateOnly.TryParseExact(Text(), "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? date
            : throw Expected("a date like 2024-05-14");

    public T Choice<T>()
        where T : struct, Enum => Build(() => Words.Choose(Text(), Words.Choices<T>()));

    public double[] Numbers() => [.. Items().Select(item => item.Number())];

    /// <summary>A list of rows of numbers.</summary>
    public double[][] Matrix() => [.. Items().Select(item => item.Numbers())];

    /// <summary>Makes a value, placing a constructor's ArgumentException at the field of the argument's name, or else here.</summary>
    public T Build<T>(Func<T> make)
    {
        try
        {
            return make();
        }
        catch (ArgumentException e)
        {
            throw (children?.Find(child => child.name is not null && child.name == e.ParamName) ?? this).Error(Words.Cause(e));
        }
        catch (FormatException e)
        {
            throw Error(e.Message);
        }
    }

    /// <summary>A fault of this field, for the caller to throw.</summary>
    public InputException Error(string cause) => new(file, cause, line, Place);

    internal static SavedField Parse(InputFile input)
    {
        using var decoder = new StreamReader(input.Open(), TextEncoding.Of(input, ""));
        var bytes = Encoding.UTF8.GetBytes(decoder.ReadToEnd());
        try
        {
            return Parse(input.Path, bytes);
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            var line = (int)((e as JsonException)?.LineNumber + 1 ?? 0);
            throw new InputException(input.Path, "the JSON is damaged or cut short, or this is not a saved model.", line);
        }
    }

    private static SavedField Parse(string file, byte[] bytes)
    {
        var reader = new Utf8JsonReader(
            bytes,
            new JsonReaderOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
        );
        SavedField? root = null,
            open = null;
        string? name = null;
        for (int line = 1, counted = 0; reader.Read(); counted = (int)reader.TokenStartIndex)
        {
            line += bytes.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n');
            var type = reader.TokenType;
            if (type is JsonTokenType.EndObject or JsonTokenType.EndArray)
            {
                open = open!.parent;
            }
            else if (type != JsonTokenType.PropertyName)
            {
                var text = type == JsonTokenType.String ? reader.GetString()! : Encoding.UTF8.GetString(reader.ValueSpan);
                var field = new SavedField(file, line, open, name, type, text);
                root ??= field;
                open = type is JsonTokenType.StartObject or JsonTokenType.StartArray ? field : open;
            }

            name = type == JsonTokenType.PropertyName ? reader.GetString() : null;
        }

        return root ?? throw new JsonException();
    }

    private string PlaceOf(string field) => parent is null ? field : $"{Place}.{field}";

    private List<SavedField> Children(JsonTokenType wanted, string what) => type == wanted ? children ?? [] : throw Expected(what);

    private InputException Expected(string what) => Error($"{what} is needed here, not {Words.Quote(text)}.");
}
