using System.Text;
using System.Text.Json;
using Closeout.Files.Input;
using Closeout.Models;

namespace Closeout.Files.Json;

/// <summary>Parses JSON with comments and trailing commas, keeping each value's line.</summary>
internal static class JsonText
{
    public const int MaxDepth = 32;
    public const int MaxValues = 30_000_000;

    private static readonly JsonReaderOptions Options = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
        MaxDepth = MaxDepth + 1,
    };

    public static Node Parse(string text, string file, ReadLog log)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text.Contains('\n') ? text : text.Replace('\r', '\n'));
        RefuseTooManyValues(bytes, file);
        var reader = new Utf8JsonReader(bytes, Options);
        var open = new Stack<(Node Node, HashSet<string>? Keys)>();
        Node? root = null;
        string? key = null;
        int line = 1;
        int counted = 0;
        try
        {
            while (reader.Read())
            {
                line += bytes.AsSpan(counted, (int)reader.TokenStartIndex - counted).Count((byte)'\n');
                counted = (int)reader.TokenStartIndex;
                if (reader.TokenType is JsonTokenType.EndObject or JsonTokenType.EndArray)
                {
                    open.Pop();
                    continue;
                }

                if (reader.TokenType == JsonTokenType.PropertyName)
                {
                    key = reader.GetString()!;
                    continue;
                }

                if (open.Count >= MaxDepth)
                {
                    throw new Place(file, line).Fail($"the JSON passes the limit of {MaxDepth} levels of nesting. Flatten it.");
                }

                Node node = Value(ref reader, file, line);
                root ??= node;
                if (open.TryPeek(out (Node Node, HashSet<string>? Keys) parent))
                {
                    parent.Node.Add(key, node);
                    if (parent.Keys?.Add(key!) == false)
                    {
                        log.Error(
                            node.Place,
                            $"the key {Words.Quote(key)} is repeated; it is also on line "
                                + $"{parent.Node.Find(key!)!.Place.Line}. Keep one."
                        );
                    }
                }

                key = null;
                if (node.Kind is JsonValueKind.Object or JsonValueKind.Array)
                {
                    open.Push((node, node.Kind == JsonValueKind.Object ? [] : null));
                }
            }
        }
        catch (JsonException failure)
        {
            throw string.IsNullOrWhiteSpace(text)
                ? new Place(file).Fail("the file is empty. Run 'closeout init' for a model to start from.")
                : Invalid(failure, file);
        }
        catch (InvalidOperationException)
        {
            throw new Place(file, line).Fail("this text holds a broken \\u escape. Write the character itself.");
        }

        return root ?? throw new Place(file).Fail("the file holds only comments. Run 'closeout init' for a model to start from.");
    }

    /// <summary>Counts the values before any is kept. Each follows a comma or a bracket, so few files need it.</summary>
    private static void RefuseTooManyValues(ReadOnlySpan<byte> bytes, string file)
    {
        if (bytes.Count((byte)',') + bytes.Count((byte)'[') + bytes.Count((byte)'{') < MaxValues)
        {
            return;
        }

        var reader = new Utf8JsonReader(bytes, Options);
        int values = 0;
        try
        {
            while (values <= MaxValues && reader.Read())
            {
                bool isEnd = reader.TokenType is JsonTokenType.EndObject or JsonTokenType.EndArray;
                values += isEnd || reader.TokenType == JsonTokenType.PropertyName ? 0 : 1;
            }
        }
        catch (JsonException failure) when (reader.CurrentDepth < MaxDepth)
        {
            throw Invalid(failure, file);
        }
        catch (JsonException)
        {
            // Parsing says where the nesting is too deep.
            return;
        }

        if (values > MaxValues)
        {
            throw new Place(file, 1 + bytes[..(int)reader.TokenStartIndex].Count((byte)'\n')).Fail(
                $"the JSON passes the limit of {Words.Count(MaxValues)} values. Keep large data in tables."
            );
        }
    }

    private static InputException Invalid(JsonException failure, string file) =>
        new Place(file, (int)(failure.LineNumber ?? 0) + 1, $"column {failure.BytePositionInLine + 1}").Fail(Explain(failure));

    private static Node Value(ref Utf8JsonReader reader, string file, int line) =>
        reader.TokenType switch
        {
            JsonTokenType.StartObject => new(JsonValueKind.Object, file, line),
            JsonTokenType.StartArray => new(JsonValueKind.Array, file, line),
            JsonTokenType.String => new(JsonValueKind.String, file, line) { Text = reader.GetString()! },

            // A long whole number, such as a seed, keeps its digits.
            JsonTokenType.Number => new(JsonValueKind.Number, file, line)
            {
                Number = reader.TryGetDouble(out double number) ? number : double.PositiveInfinity,
                Text =
                    reader.ValueSpan.Length > 15 && !reader.ValueSpan.Contains((byte)'.')
                        ? Encoding.UTF8.GetString(reader.ValueSpan)
                        : "",
            },
            JsonTokenType.True => new(JsonValueKind.True, file, line),
            JsonTokenType.False => new(JsonValueKind.False, file, line),
            _ => new(JsonValueKind.Null, file, line),
        };

    private static string Explain(JsonException failure)
    {
        string reason = failure.Message.Split(" LineNumber:")[0];
        string cure =
            reason.Contains("escapable", StringComparison.Ordinal) ? "In a path, write / or \\\\ for each backslash."
            : reason.Contains("depth to be zero", StringComparison.Ordinal)
            || reason.Contains("end of data", StringComparison.Ordinal)
                ? "The file may be cut short: close every quote and bracket."
            : "Look for a missing comma or bracket just before here. Text needs straight double quotes, "
                + "and numbers a decimal point.";
        return $"this is not valid JSON: {reason} {cure}";
    }
}
