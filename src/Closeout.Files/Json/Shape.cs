using System.Globalization;
using System.Text.Json;
using Closeout.Files.Input;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.Json;

/// <summary>What a JSON value must look like. One description both checks a file and writes the JSON Schema.</summary>
internal abstract class Shape
{
    public static Shape Number { get; } = new Bounded(Bounds.Any);

    public static Shape Text { get; } = new Simple("string", "text in double quotes", node => node.Kind == JsonValueKind.String);

    public static Shape Flag { get; } =
        new Simple("boolean", "true or false", node => node.Kind is JsonValueKind.True or JsonValueKind.False);

    public static Shape Numbers { get; } = Many.List(Number);

    public static Shape Texts { get; } = Many.List(Text);

    /// <summary>In words, for a message.</summary>
    public abstract string Expected { get; }

    /// <summary>Whether a value is of the right kind, whatever it holds.</summary>
    public abstract bool Admits(Node node);

    /// <summary>Logs every fault in a value, and marks the faulty parts.</summary>
    public void Check(Node node, ReadLog log)
    {
        if (Admits(node))
        {
            CheckInside(node, log);
            return;
        }

        string found = node.Kind switch
        {
            JsonValueKind.String => $"the text {Words.Quote(node.Text)}",
            JsonValueKind.Number => $"the number {Words.Number(node.Number)}",
            JsonValueKind.Object => "an object",
            JsonValueKind.Array => "a list",
            _ => node.Kind.ToString().ToLowerInvariant(),
        };
        Reject(node, $"expected {Expected}, but found {found}.", log);
    }

    /// <summary>Writes the schema's keywords into an object that is open.</summary>
    public abstract void WriteKeywords(Utf8JsonWriter json, bool orNull);

    public void WriteSchema(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        WriteKeywords(json, orNull: false);
        json.WriteEndObject();
    }

    protected static void Reject(Node node, string message, ReadLog log)
    {
        node.Faulty = true;
        log.Error(node.Place, message);
    }

    protected static void WriteType(Utf8JsonWriter json, string type, bool orNull)
    {
        if (orNull)
        {
            json.Texts("type", [type, "null"]);
        }
        else
        {
            json.WriteString("type", type);
        }
    }

    protected virtual void CheckInside(Node node, ReadLog log) { }

    private sealed class Simple(string type, string expected, Func<Node, bool> admits) : Shape
    {
        public override string Expected => expected;

        public override bool Admits(Node node) => admits(node);

        public override void WriteKeywords(Utf8JsonWriter json, bool orNull) => WriteType(json, type, orNull);
    }
}

/// <summary>A number whose bounds the schema shows. Validation enforces them: to check a file's shape is not to.</summary>
internal sealed class Bounded(Bounds bounds) : Shape
{
    public double? Least => bounds.Least;

    public double? Most => bounds.Most;

    public override string Expected => bounds.IsWhole ? "a whole number" : "a number";

    /// <summary>What validation would say of a value. Null if it would take it.</summary>
    public string? Fault(double value) => bounds.Fault(value);

    public override bool Admits(Node node) =>
        node.Kind == JsonValueKind.Number && (!bounds.IsWhole || node.Number == Math.Floor(node.Number));

    public override void WriteKeywords(Utf8JsonWriter json, bool orNull)
    {
        WriteType(json, bounds.IsWhole ? "integer" : "number", orNull);
        json.Number(bounds.ExcludesLeast ? "exclusiveMinimum" : "minimum", Least);
        json.Number("maximum", Most);
    }
}

/// <summary>One of a few words.</summary>
internal sealed class Choice(params string[] words) : Shape
{
    public override string Expected => Words.List(words, "or");

    public override bool Admits(Node node) => node.Kind == JsonValueKind.String;

    public override void WriteKeywords(Utf8JsonWriter json, bool orNull) =>
        json.Texts("enum", orNull ? words.Append(null) : words);

    protected override void CheckInside(Node node, ReadLog log)
    {
        if (!words.Contains(node.Text))
        {
            Reject(node, $"{Words.Quote(node.Text)} is not a choice here. {Words.Suggest(node.Text, words)}", log);
        }
    }
}

/// <summary>A list, or an object with free keys, whose values share one shape.</summary>
internal sealed class Many(JsonValueKind kind, Shape each, int? most = null) : Shape
{
    public override string Expected => kind == JsonValueKind.Array ? "a list in [ ]" : "an object in { }";

    public static Many List(Shape each) => new(JsonValueKind.Array, each);

    /// <summary>A list that the schema shows to have from one item up to a limit.</summary>
    public static Many UpTo(int most, Shape each) => new(JsonValueKind.Array, each, most);

    public static Many Map(Shape each) => new(JsonValueKind.Object, each);

    public override bool Admits(Node node) => node.Kind == kind;

    public override void WriteKeywords(Utf8JsonWriter json, bool orNull)
    {
        WriteType(json, kind == JsonValueKind.Array ? "array" : "object", orNull);
        if (most is int limit)
        {
            json.WriteNumber("minItems", 1);
            json.WriteNumber("maxItems", limit);
        }

        json.WritePropertyName(kind == JsonValueKind.Array ? "items" : "additionalProperties");
        each.WriteSchema(json);
    }

    protected override void CheckInside(Node node, ReadLog log)
    {
        foreach (Node child in node.Children)
        {
            each.Check(child, log);
        }
    }
}

/// <summary>Shapes of different kinds, any of which will do.</summary>
internal sealed class Either(params Shape[] shapes) : Shape
{
    public override string Expected => string.Join(" or ", shapes.Select(shape => shape.Expected));

    public override bool Admits(Node node) => Array.Exists(shapes, shape => shape.Admits(node));

    public override void WriteKeywords(Utf8JsonWriter json, bool orNull)
    {
        json.WriteStartArray("anyOf");
        Array.ForEach(shapes, shape => shape.WriteSchema(json));
        if (orNull)
        {
            json.WriteStartObject();
            json.WriteString("type", "null");
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    protected override void CheckInside(Node node, ReadLog log) =>
        Array.Find(shapes, shape => shape.Admits(node))!.Check(node, log);
}

/// <summary>One key of an object. Its default, if it has a fixed one, is a number, a flag or a word.</summary>
internal record Field(string Key, Shape Shape, string Description, bool Required = false, object? Default = null)
{
    public void WriteSchema(Utf8JsonWriter json)
    {
        string? literal = Default switch
        {
            double number => number.ToString(CultureInfo.InvariantCulture),
            bool flag => flag ? "true" : "false",
            string word => JsonOutput.Literal(word),
            _ => null,
        };
        json.WriteStartObject(Key);
        json.WriteString("description", literal is null ? Description : $"{Description} Left out: {literal.Trim('"')}.");
        if (literal is not null)
        {
            json.WritePropertyName("default");
            json.WriteRawValue(literal);
        }

        Shape.WriteKeywords(json, orNull: !Required);
        json.WriteEndObject();
    }
}

/// <summary>An object with known keys. A null value is the same as leaving an optional key out.</summary>
internal sealed class Fields(params Field[] fields) : Shape
{
    public IReadOnlyList<Field> All => fields;

    public Field this[string key] => fields.First(field => field.Key == key);

    public override string Expected => "an object in { }";

    public override bool Admits(Node node) => node.Kind == JsonValueKind.Object;

    public override void WriteKeywords(Utf8JsonWriter json, bool orNull)
    {
        WriteType(json, "object", orNull);
        json.WriteBoolean("additionalProperties", false);
        if (Array.Exists(fields, field => field.Required))
        {
            json.Texts("required", fields.Where(field => field.Required).Select(field => field.Key));
        }

        json.WriteStartObject("properties");
        Array.ForEach(fields, field => field.WriteSchema(json));
        json.WriteEndObject();
    }

    protected override void CheckInside(Node node, ReadLog log)
    {
        foreach (Node child in node.Children)
        {
            if (Array.Find(fields, field => field.Key == child.Key) is not { } field)
            {
                string[] keys = [.. fields.Select(each => each.Key)];
                Reject(child, $"unknown key {Words.Quote(child.Key)}. {Words.Suggest(child.Key, keys)}", log);

                // The key that was meant is absent too, but that is the same fault.
                (node.Missing ??= []).Add(Words.Nearest(child.Key, keys) ?? "");
            }
            else if (child.Kind != JsonValueKind.Null || field.Required)
            {
                field.Shape.Check(child, log);
            }
        }

        foreach (Field field in fields)
        {
            if (field.Required && node.Find(field.Key) is null)
            {
                node.ReportMissing(field.Key, field.Description, log);
            }
        }
    }
}
