using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Closeout.Files.Json;
using Closeout.Files.ModelFiles;
using Closeout.Files.Tables;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Reports.WhatIf;

/// <summary>Writes a page's changes into the model file's own JSON, so that running it gives the page's figures.</summary>
internal static class ChangedModelFile
{
    public static string Text(ModelFile file, Model changed, bool marketOnly)
    {
        JsonNode root = JsonNode.Parse(
            file.Text,
            documentOptions: new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true }
        )!;
        JsonNode market = root["market"]!;
        market["volatilityScale"] = changed.Market.VolatilityScale;
        Anchor(file, market, "table", "correlation", "history", "scenarios", "contracts");
        foreach ((JsonNode? node, Exchange exchange) in root["exchanges"]!.AsArray().Zip(changed.Exchanges))
        {
            node!["depth"] = exchange.Depth;
            Anchor(file, node, "positions", "settings");
            WritePosted(node, file.Model.Exchanges.First(each => each.Name == exchange.Name), exchange);
        }

        JsonNode @default = root["default"] ??= new JsonObject();
        (@default["exchange"], @default["members"]) = (changed.Default.Exchange, Texts(changed.Default.Members));
        Anchor(file, @default, "marks", "fills");
        if (changed.Default.Porting is { } porting)
        {
            @default["porting"] = porting.Names switch
            {
                null => "all",
                [] => "none",
                { } names => Texts(names),
            };
        }

        if (changed.Credit is { } credit)
        {
            (root["credit"]!["marginLevel"], root["credit"]!["seed"]) = (credit.MarginLevel, credit.Seed);
        }

        if (root["waterfall"] is { } waterfall)
        {
            Anchor(file, waterfall, "scenarios");
        }

        if (changed.Waterfall.MarginLevel is double level)
        {
            (root["waterfall"] ??= new JsonObject())["marginLevel"] = level;
        }
        else
        {
            root["waterfall"]?.AsObject().Remove("marginLevel");
        }

        if (changed.Strategies != file.Model.Strategies)
        {
            root["strategies"] = new JsonArray([
                .. changed.Strategies.Select(strategy => JsonNode.Parse(StrategyKeys.Text(strategy))),
            ]);
        }

        if (changed.Plan != file.Model.Plan)
        {
            JsonNode plan = root["plan"] ??= new JsonObject();
            plan["days"] = changed.Plan.Days;
            plan["participation"] = changed.Plan.Participation;
            plan["lots"] = changed.Plan.Lots;
            plan["bidders"] = changed.Plan.Bidders.IsEmpty ? null : Texts(changed.Plan.Bidders);
        }

        if (changed.RankBy is RankBy ranking)
        {
            root["rankBy"] = ranking.Key();
        }

        string flags = marketOnly ? " --market-only" : "";
        return $"// Saved from the what-if page. For its figures: closeout run what-if.json{flags}\n"
            + root.ToJsonString(
                new JsonSerializerOptions
                {
                    WriteIndented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
            + "\n";
    }

    private static JsonArray Texts(IEnumerable<string> texts) => new([.. texts.Select(text => (JsonNode)text)]);

    /// <summary>A member that comes from a table gets an entry of its own, which holds only settings.</summary>
    private static void WritePosted(JsonNode node, Exchange given, Exchange changed)
    {
        var index = new NameIndex(given.Participants.Select(each => each.Name));
        var entries = new Dictionary<int, JsonNode>();
        foreach (JsonNode? entry in node["participants"]?.AsArray() ?? [])
        {
            entries[index.Find(entry!["name"]!.GetValue<string>())] = entry;
        }

        foreach (
            (int i, Participant member) in changed.Participants.Index().Where(each => each.Item != given.Participants[each.Index])
        )
        {
            if (!entries.TryGetValue(i, out JsonNode? entry))
            {
                entry = new JsonObject { ["name"] = member.Name };
                (node["participants"] ??= new JsonArray()).AsArray().Add(entry);
            }

            entry["margin"] = member.PostedMargin;
            entry["fundContribution"] = member.PostedContribution;
        }
    }

    /// <summary>A download lands in another folder, so tables get their full paths.</summary>
    private static void Anchor(ModelFile file, JsonNode owner, params string[] keys)
    {
        void Table(JsonNode? table)
        {
            if (table is JsonArray list)
            {
                list.ToList().ForEach(Table);
            }
            else if (table is JsonObject settings)
            {
                Table(settings["file"]);
            }
            else if (table is not null)
            {
                JsonNode path = Path.GetFullPath(
                    Binding.Locate(Path.GetDirectoryName(file.Path) ?? "", table.GetValue<string>())
                );
                if (table.Parent is JsonArray siblings)
                {
                    siblings[table.GetElementIndex()] = path;
                }
                else
                {
                    table.Parent![table.GetPropertyName()] = path;
                }
            }
        }

        Array.ForEach(keys, key => Table(owner[key]));
    }
}
