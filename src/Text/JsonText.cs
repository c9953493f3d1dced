using System.Buffers;
using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using Credence.Market;
using Credence.Numerics;

namespace Credence.Files;

/// <summary>
/// Writes anonymous objects and records as JSON, without the start-up cost of the general serialiser. Properties are in camelCase and left
/// out when null, dates are ISO, enums kebab case, rates and spreads decimals. Sequences become arrays, and dictionaries objects.
/// </summary>
internal static class JsonText
{
    private static readonly ConditionalWeakTable<Type, (string Name, PropertyInfo Property)[]> Properties = [];

    /// <summary>One object with the properties of all the parts. Of two with one name, the later counts.</summary>
    /// <exception cref="NoSolutionException">A number is NaN or infinite.</exception>
    public static string Of(params object[] parts)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (
            var writer = new Utf8JsonWriter(
                buffer,
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    MaxDepth = 64,
                }
            )
        )
        {
            WriteObject(writer, parts);
        }

        buffer.Write("\n"u8);
        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    /// <summary>The last guard against printing NaN or an infinity as a result.</summary>
    public static double Finite(double value, string name) =>
        double.IsFinite(value)
            ? value
            : throw new NoSolutionException(new Failure(FailureKind.OutOfReach, $"These inputs give no finite value for {name}."));

    private static (string Name, PropertyInfo Property)[] PropertiesOf(Type type) =>
        [
            .. type.GetProperties()
                .Where(property => property.GetMethod is { IsStatic: false } && property.GetIndexParameters().Length == 0)
                .Select(property => (JsonNamingPolicy.CamelCase.ConvertName(property.Name), property)),
        ];

    private static void Gather(object part, OrderedDictionary<string, object> members)
    {
        if (part is IDictionary map)
        {
            foreach (var key in map.Keys)
            {
                Keep(Convert.ToString(key, CultureInfo.InvariantCulture) ?? "", map[key]);
            }

            return;
        }

        foreach (var (name, property) in Properties.GetValue(part.GetType(), PropertiesOf))
        {
            Keep(name, property.GetValue(part));
        }

        void Keep(string name, object? value)
        {
            if (value is not null)
            {
                members[name] = value;
            }
        }
    }

    private static void WriteObject(Utf8JsonWriter writer, params object[] parts)
    {
        OrderedDictionary<string, object> members = [];
        foreach (var part in parts)
        {
            Gather(part, members);
        }

        writer.WriteStartObject();
        foreach (var (name, value) in members)
        {
            writer.WritePropertyName(name);
            Write(writer, name, value);
        }

        writer.WriteEndObject();
    }

    private static void Write(Utf8JsonWriter writer, string name, object? value)
    {
        switch (Simplify(value))
        {
            case null:
                writer.WriteNullValue();
                break;
            case string text:
                writer.WriteStringValue(text);
                break;
            case bool truth:
                writer.WriteBooleanValue(truth);
                break;
            case double number:
                writer.WriteNumberValue(Finite(number, name));
                break;
            case decimal number:
                writer.WriteNumberValue(number);
                break;
            case IEnumerable<double> numbers:
                writer.WriteStartArray();
                foreach (var number in numbers)
                {
                    writer.WriteNumberValue(Finite(number, name));
                }

                writer.WriteEndArray();
                break;
            case IEnumerable items and not IDictionary:
                writer.WriteStartArray();
                foreach (var item in items)
                {
                    Write(writer, name, item);
                }

                writer.WriteEndArray();
                break;
            case var other:
                WriteObject(writer, other);
                break;
        }
    }

    private static object? Simplify(object? value) =>
        value switch
        {
            Rate rate => rate.Value,
            Spread spread => spread.Value,
            float number => (double)number,
            int or long or uint or ulong or short or byte => Convert.ToDecimal(value, CultureInfo.InvariantCulture),
            DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
            Enum choice => Words.Kebab(choice.ToString()),
            double[,] matrix => Enumerable
                .Range(0, matrix.GetLength(0))
                .Select(i => Enumerable.Range(0, matrix.GetLength(1)).Select(j => matrix[i, j])),
            _ => value,
        };
}
