using System.Text;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>
/// The model file's sections. Files are checked against this, and the published JSON Schema is written from it.
/// </summary>
internal static class ModelSchema
{
    public const int Version = 1;

    public static Fields Root { get; } =
        new(
            new("$schema", Shape.Text, "Where an editor finds this schema."),
            new("version", new Bounded(Bounds.WholeFrom(Version) with { Most = Version }), "The format's version: 1."),
            new(
                "conventions",
                new Choice("standard", "published"),
                "Follow the paper's formulas, or reproduce its printed tables. Left out: standard."
            ),
            new(
                "market",
                MarketKeys.Market,
                "The assets and their law: moments, tables, a history or scenarios.",
                Required: true
            ),
            new(
                "participantDefaults",
                new Fields(ParticipantKeys.Settings),
                "Keys that each participant has unless it gives its own."
            ),
            new(
                "exchanges",
                Many.UpTo(Limits.Exchanges, ExchangeKeys.Exchange),
                "The exchanges, each with its participants or a table of positions.",
                Required: true
            ),
            new("outsiders", Many.List(ParticipantKeys.Participant), "Participants that a strategy may invite."),
            new(
                "ccp",
                new Fields(
                    new Field(
                        "risk",
                        ParticipantKeys.Risk,
                        $"What a hedging clearing house minimises. {ParticipantKeys.DefaultRisk}"
                    )
                ),
                "The defaulters' clearing house."
            ),
            new(
                "default",
                new Fields(
                    new(
                        "exchange",
                        Shape.Text,
                        "The exchange whose choice is studied. Left out: the first that has a defaulter."
                    ),
                    new("members", Shape.Texts, "The clearing members that default."),
                    new(
                        "porting",
                        new Either(new Choice("all", "none"), Shape.Texts),
                        "Their clients that move to a survivor: 'all', 'none' or a list. The others' accounts are closed out. "
                            + "Left out: all, with a warning."
                    ),
                    new(
                        "marks",
                        TableKeys.Marks,
                        "Settlement prices since the market's date, of factors and contracts, in any layout of a history."
                    ),
                    new(
                        "fills",
                        TableKeys.Fills,
                        "The clearing house's trades so far: date, asset, quantity in contracts and price, and perhaps a side, "
                            + "fees and an id."
                    )
                ),
                "Who defaults, and what has happened since."
            ),
            new(
                "strategies",
                Many.List(StrategyKeys.Section.Shape),
                "The ways to resolve the default. Left out: each type on each exchange."
            ),
            new("credit", SettingsKeys.Credit.Shape, "The settings of credit cost. Left out: market cost only."),
            new("waterfall", WaterfallKeys.Section.Shape, "The stress and the resources of the default waterfall."),
            new("auction", SettingsKeys.Auction.Shape, "The packages of an auction in lots, and its rules for real bids."),
            new("plan", SettingsKeys.Plan.Shape, "The days, limits and assumed price impact of a close-out plan."),
            new(
                "rankBy",
                new Choice("ftp", "all-in", "cash"),
                "The cost that ranks strategies. Left out: they are listed by FTP, and recommended by the all-in cost."
            )
        );

    /// <summary>The number at a path such as plan.days, for an option that replaces it.</summary>
    public static Bounded NumberAt(string path) =>
        (Bounded)path.Split('.').Aggregate<string, Shape>(Root, (shape, key) => ((Fields)shape)[key].Shape);

    public static string ToJsonSchema()
    {
        using var buffer = new MemoryStream();
        JsonOutput.Write(
            buffer,
            json =>
            {
                json.WriteString("$schema", "http://json-schema.org/draft-07/schema#");
                json.WriteString("title", "Closeout model file");
                json.WriteBoolean("allowComments", true);
                json.WriteBoolean("allowTrailingCommas", true);
                Root.WriteKeywords(json, orNull: false);
            }
        );
        return Encoding.UTF8.GetString(buffer.ToArray());
    }
}
