using System.Text;
using System.Text.Json;
using Closeout.Files.Input;

namespace Closeout.Files.Json;

/// <summary>A file with a JSON object, one of whose keys has a list too long to hold. Keys may come in any order.</summary>
internal sealed class LongJson(string path, string listKey) : IDisposable
{
    /// <summary>The most that one item, or one other key's value, may take.</summary>
    private const int MaxValueBytes = 1 << 27;

    private readonly FileStream file = new(Links.ToRead(path), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);

    /// <summary>The value of every key but the list's.</summary>
    public Dictionary<string, JsonElement> WithoutList()
    {
        var values = new Dictionary<string, JsonElement>();
        Walk(ofItems: false, (key, value) => values[key] = value.Clone());
        return values;
    }

    /// <summary>An item lasts only for its own call.</summary>
    public void ForEachItem(Action<JsonElement> onItem) => Walk(ofItems: true, (_, item) => onItem(item));

    public void Dispose() => file.Dispose();

    /// <summary>The file from its start as UTF-8, even if an editor has saved it with a mark or as UTF-16.</summary>
    private Stream Rewind()
    {
        file.Position = 0;
        using var probe = new StreamReader(file, new UTF8Encoding(false), true, leaveOpen: true);
        probe.Peek();
        file.Position = probe.CurrentEncoding.Preamble.Length;
        return Encoding.CreateTranscodingStream(file, probe.CurrentEncoding, Encoding.UTF8, leaveOpen: true);
    }

    /// <summary>Hands over either the list's items or the other keys' values, and skips the rest.</summary>
    private void Walk(bool ofItems, Action<string, JsonElement> take)
    {
        using Stream stream = Rewind();
        var buffer = new byte[1 << 16];
        JsonReaderState state = default;
        string? key = null;
        int held = 0;

        // Reads one token, or one whole value. False if the buffer ends first.
        bool Step(ref Utf8JsonReader reader)
        {
            if (!reader.Read())
            {
                return false;
            }

            if (reader.TokenType == JsonTokenType.PropertyName)
            {
                key = reader.GetString();
                return true;
            }

            bool isBracket = reader.TokenType is JsonTokenType.StartArray or JsonTokenType.EndArray;
            if (reader.CurrentDepth == 0 || (reader.CurrentDepth == 1 && key == listKey && isBracket))
            {
                return true;
            }

            bool isItem = reader.CurrentDepth > 1;
            if (isItem != ofItems)
            {
                return reader.TrySkip();
            }

            if (!JsonDocument.TryParseValue(ref reader, out JsonDocument? value))
            {
                return false;
            }

            using (value)
            {
                take(key ?? throw new JsonException(), value.RootElement);
            }

            return true;
        }

        while (true)
        {
            held += stream.ReadAtLeast(buffer.AsSpan(held), buffer.Length - held, throwOnEndOfStream: false);
            bool isLast = held < buffer.Length;
            var reader = new Utf8JsonReader(buffer.AsSpan(0, held), isLast, state);
            int used = 0;
            while (Step(ref reader))
            {
                used = (int)reader.BytesConsumed;
                state = reader.CurrentState;
            }

            if (isLast)
            {
                return;
            }

            held -= used;
            buffer.AsSpan(used, held).CopyTo(buffer);
            if (used == 0)
            {
                Array.Resize(ref buffer, buffer.Length < MaxValueBytes ? 2 * buffer.Length : throw new JsonException());
            }
        }
    }
}
