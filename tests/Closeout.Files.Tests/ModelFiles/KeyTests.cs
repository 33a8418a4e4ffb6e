using System.Collections;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Closeout.Files.Tests.ModelFiles;

/// <summary>The bounds and defaults in the published schema, against what reading and validating a model does.</summary>
public partial class KeyTests
{
    /// <summary>The numbers that every-key.json has no place for.</summary>
    private const string FromHistory = """
        {
          "market": {
            "assets": ["P"], "history": {"file": "t", "horizonDays": 2, "shrinkage": 0.1, "decay": 0.9},
            "multipliers": [10], "volumes": [100], "currency": "EUR", "fxRates": {"USD": 0.9}
          },
          "exchanges": [{"name": "D", "participants": [
            {"name": "A", "position": [1], "risk": {"type": "entropic", "aversion": 1}}, {"name": "B", "position": [-1]}]}],
          "default": {"members": ["A"]}
        }
        """;

    private const string Prices = "Date,P\n2026-08-03,10\n2026-08-04,10.2\n2026-08-05,10.1\n2026-08-06,10.4\n";

    /// <summary>Stands for a number with no end to its range.</summary>
    private const double Far = 1e12;

    private static readonly JsonNode Schema = JsonNode.Parse(File.ReadAllText(Repository.Path("docs/model.schema.json")))!;

    [Fact]
    public void EveryBound_TakesTheNumberAtIt_AndRefusesTheNextOnePast()
    {
        var tried = new HashSet<string>();
        foreach ((JsonNode root, JsonNode number, JsonNode shape, JsonNode key) in Numbers().ToList())
        {
            string place = number.GetPath()[2..];
            bool whole = shape["type"]!.ToJsonString().Contains("integer", StringComparison.Ordinal);
            double Past(double end, int side) =>
                whole ? end + (side * Math.Max(1, Math.Abs(end) * 1e-15))
                : side < 0 ? Math.BitDecrement(end)
                : Math.BitIncrement(end);
            void Try(double value, bool allowed)
            {
                JsonNode probe = JsonValue.Create(value);
                number.ReplaceWith(probe);
                string[] faults = [.. Errors(root).Where(error => Refuses(error, place)).Select(error => error.Message)];
                probe.ReplaceWith(number);
                Assert.True(allowed == (faults.Length == 0), $"{place} = {value:R}. {string.Join(' ', faults)}");
            }

            (double? least, double? above, double? most) = (
                (double?)shape["minimum"],
                (double?)shape["exclusiveMinimum"],
                (double?)shape["maximum"]
            );
            Try(least ?? (above + 1e-9) ?? -Far, allowed: true);

            // The greatest seed has more digits than a double.
            Try(Math.Min(most ?? Far, 1e18), allowed: true);
            if ((above ?? (least is double end ? Past(end, -1) : null)) is double tooLow)
            {
                Try(tooLow, allowed: false);
            }

            if (most is double greatest)
            {
                Try(Past(greatest, 1), allowed: false);
            }

            tried.Add(Description(key));
        }

        Assert.Empty(Keys(Schema).Where(HasBounds).Select(Description).Except(tried));
    }

    [Fact]
    public void EveryDefault_GivesTheModelThatLeavingItsKeyOutDoes_AndAnotherValueDoesNot()
    {
        var tried = new HashSet<string>();
        foreach (JsonNode root in Models())
        {
            foreach ((JsonNode node, JsonNode shape, _) in Walk(root, Schema, Schema).ToList())
            {
                foreach ((string name, JsonNode? key) in shape["properties"]?.AsObject() ?? [])
                {
                    // A hedge correlation goes only with a position, and in place of a residual volatility.
                    if (key!["default"] is not { } given || (name == "hedgeCorrelation" && node[name] is null))
                    {
                        continue;
                    }

                    JsonNode? old = node[name];
                    string With(JsonNode? value)
                    {
                        node[name] = value;
                        return Dump(Read(root.ToJsonString(), Prices).Model);
                    }

                    string leftOut = With(null);
                    Assert.Equal(leftOut, With(given.DeepClone()));
                    Assert.NotEqual(leftOut, With(Another(given, key)));
                    node[name] = old;
                    tried.Add(Description(key));
                }
            }
        }

        Assert.Empty(Keys(Schema).Where(key => key["default"] is not null).Select(Description).Except(tried));
        Assert.Contains("The days of trading before the auction. Left out: 3.", tried);
    }

    [Fact]
    public void ANullHedgeCorrelation_DoesWithoutTheOneInTheDefaults()
    {
        string text = Text(
            exchange: Members.Replace("\"A\",", "\"A\", \"hedgeCorrelation\": null,"),
            more: """ "participantDefaults": {"hedgeCorrelation": 0.5} """
        );

        IEnumerable<Exposure> books = Read(text).Model.Exchanges[0].Participants.Select(each => each.Exposure);

        Assert.Equal([0.8, 0.5], books.Cast<ObservedPosition>().Select(book => book.HedgeCorrelation));
    }

    private static JsonNode[] Models()
    {
        var lenient = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip };
        string[] texts = [File.ReadAllText(Repository.Path(SchemaTests.EveryKey)), FromHistory];
        return [.. texts.Select(text => JsonNode.Parse(text, documentOptions: lenient)!)];
    }

    private static IEnumerable<(JsonNode Root, JsonNode Number, JsonNode Shape, JsonNode Key)> Numbers() =>
        from root in Models()
        from each in Walk(root, Schema, Schema)
        where each.Node.GetValueKind() == JsonValueKind.Number
        select (root, each.Node, each.Shape, each.Key);

    /// <summary>Each value of a model, with its own part of the schema and that of the key that holds it.</summary>
    private static IEnumerable<(JsonNode Node, JsonNode Shape, JsonNode Key)> Walk(JsonNode node, JsonNode shape, JsonNode key)
    {
        string type = node.GetValueKind().ToString().ToLowerInvariant();
        shape = shape["anyOf"]?.AsArray().FirstOrDefault(form => (string?)form!["type"] == type) ?? shape;
        var inside = node switch
        {
            JsonArray list => list.SelectMany(item => Walk(item!, shape["items"]!, key)),
            JsonObject map => map.SelectMany(member =>
                shape["properties"]?[member.Key] is { } own
                    ? Walk(member.Value!, own, own)
                    : Walk(member.Value!, shape["additionalProperties"]!, key)
            ),
            _ => [],
        };
        return inside.Prepend((node, shape, key));
    }

    private static IEnumerable<JsonNode> Parts(JsonNode shape) =>
        new[] { shape["items"], shape["additionalProperties"] }.Concat(shape["anyOf"]?.AsArray() ?? []).OfType<JsonObject>();

    private static IEnumerable<JsonNode> Keys(JsonNode shape) =>
        (shape["properties"]?.AsObject() ?? [])
            .SelectMany(key => Keys(key.Value!).Prepend(key.Value!))
            .Concat(Parts(shape).SelectMany(Keys));

    private static bool HasBounds(JsonNode shape) =>
        (shape["minimum"] ?? shape["exclusiveMinimum"] ?? shape["maximum"]) is not null || Parts(shape).Any(HasBounds);

    /// <summary>It tells keys apart, and is the same wherever one key is used again.</summary>
    private static string Description(JsonNode key) => (string)key["description"]!;

    private static JsonNode Another(JsonNode given, JsonNode key) =>
        given.GetValueKind() switch
        {
            JsonValueKind.String => key["enum"]!.AsArray().First(word => (string?)word != (string?)given)!.DeepClone(),
            JsonValueKind.Number => (double)given >= 1 ? (double)given + 1 : (double)given + 0.01,
            _ => !(bool)given,
        };

    /// <summary>Whether an error is about the number at a place, or the list that holds it, by itself.</summary>
    private static bool Refuses(InputError error, string place) =>
        (error.Place == place || place == $"{error.Place}[0]") && OfOneNumber().IsMatch(error.Message);

    private static ImmutableArray<InputError> Errors(JsonNode root) =>
        ((InputException?)Record.Exception(() => Read(root.ToJsonString(), Prices)))?.Errors ?? [];

    /// <summary>Every public value of a model, since records compare their lists by reference.</summary>
    private static string Dump(object? value) =>
        value switch
        {
            null or string or IFormattable or bool => $"{value}",
            IEnumerable list => $"[{string.Join(", ", list.Cast<object>().Select(Dump))}]",
            _ => Dump(value.GetType().GetProperties().Select(property => property.GetValue(value))),
        };

    /// <summary>Leaves out the rules that tie one key to another.</summary>
    [GeneratedRegex("^(expected (?!.*(above the|with the correlation))|this release reads)")]
    private static partial Regex OfOneNumber();
}
