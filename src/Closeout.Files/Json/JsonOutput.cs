using System.Buffers;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Closeout.Files.Json;

/// <summary>What every JSON document shares. A number that is not finite throws, so that none reaches an output.</summary>
internal static class JsonOutput
{
    public const int Version = 1;

    /// <summary>Writes one object, and a line end.</summary>
    public static void Write(Stream stream, Action<Utf8JsonWriter> members)
    {
        using (
            var json = new Utf8JsonWriter(
                stream,
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            json.WriteStartObject();
            members(json);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    /// <summary>Text as a JSON string.</summary>
    public static string Literal(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    /// <summary>A choice as files and options spell it: "all-in" for AllIn.</summary>
    public static string Key<T>(this T choice)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    /// <summary>The value, with no negative zero.</summary>
    public static double Finite(double value) =>
        double.IsFinite(value) ? value + 0.0 : throw new ArithmeticException("A result is not a finite number.");

    /// <summary>Leaves the key out if there is no value.</summary>
    public static void Number(this Utf8JsonWriter json, string key, double? value)
    {
        if (value is double given)
        {
            json.WriteNumber(key, Finite(given));
        }
    }

    /// <summary>A list of numbers on one line.</summary>
    public static void Numbers(this Utf8JsonWriter json, string key, ImmutableArray<double> values)
    {
        json.WritePropertyName(key);
        Line(json, values);
    }

    /// <summary>A list of vectors.</summary>
    public static void Vectors(this Utf8JsonWriter json, string key, IEnumerable<ImmutableArray<double>> vectors)
    {
        json.WriteStartArray(key);
        foreach (ImmutableArray<double> vector in vectors)
        {
            Line(json, vector);
        }

        json.WriteEndArray();
    }

    private static void Line(Utf8JsonWriter json, ImmutableArray<double> values)
    {
        const int LongestNumber = 32;
        var line = new ArrayBufferWriter<byte>(LongestNumber + (4 * values.Length));
        line.Write("["u8);
        for (int k = 0; k < values.Length; k++)
        {
            line.Write(k == 0 ? [] : ", "u8);
            if (values[k] == 0)
            {
                // Nearly all of a wide market's book is 0.
                line.Write("0"u8);
                continue;
            }

            Finite(values[k]).TryFormat(line.GetSpan(LongestNumber), out int written, default, CultureInfo.InvariantCulture);
            line.Advance(written);
        }

        line.Write("]"u8);
        json.WriteRawValue(line.WrittenSpan, skipInputValidation: true);
        SendOn(json);
    }

    /// <summary>The writer keeps all that it has not sent.</summary>
    public static void SendOn(this Utf8JsonWriter json)
    {
        const int MostPending = 28_000;
        if (json.BytesPending > MostPending)
        {
            json.Flush();
        }
    }

    public static void Texts(this Utf8JsonWriter json, string key, IEnumerable<string?> texts)
    {
        json.WriteStartArray(key);
        foreach (string? text in texts)
        {
            json.WriteStringValue(text);
            SendOn(json);
        }

        json.WriteEndArray();
    }

    /// <summary>Leaves the key out if there is no item.</summary>
    public static void Object<T>(this Utf8JsonWriter json, string key, T? item, Action<T> members)
        where T : class
    {
        if (item is not null)
        {
            json.WriteStartObject(key);
            members(item);
            json.WriteEndObject();
        }
    }

    /// <summary>A list of objects. A long one is sent on as it is written.</summary>
    public static void List<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> members)
    {
        json.WriteStartArray(key);
        foreach (T item in items)
        {
            json.WriteStartObject();
            members(item);
            json.WriteEndObject();
            SendOn(json);
        }

        json.WriteEndArray();
    }

    /// <summary>Leaves the key out if there are no items.</summary>
    public static void ListIfAny<T>(this Utf8JsonWriter json, string key, ImmutableArray<T> items, Action<T> members)
    {
        if (!items.IsEmpty)
        {
            json.List(key, items, members);
        }
    }

    /// <summary>An object with a key for each item's name.</summary>
    public static void Map<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Func<T, string> name, Action<T> members)
        where T : class
    {
        json.WriteStartObject(key);
        foreach (T item in items)
        {
            json.Object(name(item), item, members);
        }

        json.WriteEndObject();
    }
}
