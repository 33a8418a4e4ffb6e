using System.Text;
using Closeout.Files.Json;
using Closeout.Files.Output;

namespace Closeout.Files.ModelFiles;

/// <summary>Every key of the model file. Files are checked against this, and the published JSON Schema is written from it.</summary>
internal static class ModelSchema
{
    public const int Version = 1;

    private static readonly Shape Numbers = Many.List(Shape.Number);
    private static readonly Shape Texts = Many.List(Shape.Text);
    private static readonly Shape Fraction = new Either(Shape.Number, Numbers);
    private static readonly Shape ByAsset = new Either(Numbers, Many.Map(Shape.Number));

    private static readonly Field[] TableKeys =
    [
        new("file", Shape.Text, "A CSV, TSV or xlsx file, relative to the model file.", Required: true),
        new("sheet", Shape.Text, "The worksheet's name. Left out: the one whose header fits."),
        new("separator", new Choice(",", ";", "\t", "|"), "What parts the cells. Left out: detected."),
        new("decimal", new Choice(".", ","), "The decimal mark. Left out: detected."),
        new(
            "encoding",
            Shape.Text,
            "The text's encoding, such as windows-1250. Left out: UTF-8, UTF-16 or Windows-1252, as detected."
        ),
        new("dateFormat", new Choice("dmy", "mdy", "ymd"), "The order of day, month and year. Left out: detected."),
        new(
            "columns",
            Many.Map(Shape.Text),
            "For an asset or a role (such as member, position or date), the header that the file gives it."
        ),
        new("ignoreColumns", Texts, "Headers of columns to pass over."),
    ];

    private static readonly Field[] HistoryKeys =
    [
        new("horizonDays", Shape.Number, "The close-out horizon, in rows of the history.", Required: true),
        new("changes", new Choice("relative", "absolute"), "Returns times the last value, or differences. Left out: relative."),
        new("from", Shape.Text, "The first date to use, as 2026-01-31."),
        new("to", Shape.Text, "The last date to use, as 2026-01-31."),
        new(
            "shrinkage",
            new Either(Shape.Number, new Choice("auto")),
            "The share, from 0 to 1, by which correlations are pulled towards 0, or 'auto' to estimate it. Left out: 0."
        ),
        new(
            "method",
            new Choice("covariance", "scenarios"),
            "Use the history's covariance, or its changes over the horizon as scenarios. Left out: covariance."
        ),
    ];

    public static readonly Shape Table = new Either(Shape.Text, new Fields(TableKeys));

    /// <summary>A history's table before its horizon is known.</summary>
    public static readonly Shape HistoryTable = new Either(
        Shape.Text,
        new Fields([.. TableKeys, .. HistoryKeys.Select(key => key with { Required = false })])
    );

    private static readonly Fields Risk = new(
        new(
            "type",
            new Choice("es", "entropic", "stdev"),
            "Expected shortfall ('es'), 'entropic' risk, or a multiple of the standard deviation ('stdev').",
            Required: true
        ),
        new("level", Shape.Number, "For 'es', the confidence level, such as 0.975."),
        new("aversion", Shape.Number, "For 'entropic', the risk aversion per unit of money, above 0."),
        new("multiplier", Shape.Number, "For 'stdev', the multiple of the standard deviation, above 0.")
    );

    private static readonly Fields Receivable = new(
        new("mean", Shape.Number, "Its expected value. Left out: 0."),
        new("variance", Shape.Number, "Its variance."),
        new("covariance", Numbers, "Its covariance with each asset."),
        new("column", Shape.Text, "On a scenario market, the column that holds it.")
    );

    private static readonly Field[] ParticipantKeys =
    [
        new("risk", Risk, "The risk measure that it minimises. Left out: expected shortfall at 0.975."),
        new("receivable", Receivable, "The business that it hedges."),
        new("position", Numbers, "In place of a receivable, its observed position in each asset."),
        new(
            "hedgeCorrelation",
            Shape.Number,
            "With a position, its correlation with the business that it hedges. Lower is a deeper market. Left out: 0.8."
        ),
        new(
            "residualVolatility",
            Shape.Number,
            "With a position, in place of hedgeCorrelation, the volatility in money that no asset hedges."
        ),
        new(
            "otc",
            Many.List(
                new Fields(
                    new("name", Shape.Text, "The counterparty's name.", Required: true),
                    new("receivable", Receivable, "What it owes.", Required: true),
                    new("defaultProbability", Shape.Number, "Its default probability over the credit horizon. Left out: 0."),
                    new("marginReceived", Shape.Number, "Margin received from it. Left out: 0."),
                    new("marginPosted", Shape.Number, "Margin posted to it. Left out: 0.")
                )
            ),
            "In place of a receivable, the OTC counterparties whose receivables add up to it."
        ),
        new(
            "clearsThrough",
            new Either(Many.Map(Shape.Number), new Choice("best")),
            "Makes it a client: each clearing member's share, adding up to 1, or 'best' for the member that makes total XVA least."
        ),
        new("defaultProbability", Shape.Number, "Its own default probability over the credit horizon."),
        new("margin", Shape.Number, "For the waterfall, the margin actually posted on its house account."),
        new("fundContribution", Shape.Number, "For the waterfall, its actual default fund contribution."),
    ];

    private static readonly Fields Participant = new(
        [
            new("name", Shape.Text, "Its name, kept as written. One name on two exchanges is one firm.", Required: true),
            .. ParticipantKeys,
        ]
    );

    private static readonly Fields Market = new(
        new("assets", Texts, "The assets' names, in the order of every vector."),
        new("mean", Numbers, "Each asset's expected payoff."),
        new("covariance", Many.List(Numbers), "The payoffs' covariance over the horizon, row by row."),
        new(
            "table",
            Table,
            "A table with the columns asset, price and volatility (in price units, over the horizon), and perhaps multiplier."
        ),
        new("correlation", Table, "With 'table', a square table of correlations with names on both edges."),
        new(
            "percentVolatility",
            new Choice("ofPrice", "absolute"),
            "With 'table', whether a volatility of 2% is that share of the price, or just 0.02."
        ),
        new(
            "history",
            new Fields([.. TableKeys, .. HistoryKeys]),
            "A history of prices or yields, with a date column and a column for each asset."
        ),
        new("scenarios", Table, "A table with a row for each scenario, and a column for each asset and receivable."),
        new("weights", Shape.Text, "With 'scenarios', the column of weights. Left out: equally likely."),
        new(
            "distribution",
            new Fields(
                new("type", new Choice("normal", "student"), "The law, 'normal' or 'student'.", Required: true),
                new("dof", Shape.Number, "Student's degrees of freedom, above 2.")
            ),
            "The payoffs' law. Left out: normal."
        ),
        new(
            "multipliers",
            ByAsset,
            "Units in one contract, as a list or by asset name. Positions and traded quantities are multiplied by them. Left out: 1."
        ),
        new("repair", Shape.Flag, "Replace impossible or singular correlations by the nearest possible ones, with a warning."),
        new("volatilityScale", Shape.Number, "Multiplies every move of the payoffs and receivables. Left out: 1.")
    );

    private static readonly Fields Exchange = new(
        new("name", Shape.Text, "The exchange's name.", Required: true),
        new(
            "participants",
            Many.List(Participant),
            "Its participants, or with 'positions', settings for that table's rows by name."
        ),
        new(
            "positions",
            Table,
            "A table of observed positions: a row for each participant and a column for each asset, or the columns member, asset and position."
        ),
        new("settings", Table, "A table of participants' settings, with a row for each participant that has any."),
        new(
            "restOfMarket",
            Shape.Text,
            "The name of a participant to add, who takes the other side of positions that do not net to zero."
        ),
        new("price", Numbers, "With observed positions, the observed price of each asset. Left out: the mean."),
        new(
            "priceImpact",
            new Fields(
                new("asset", Shape.Text, "The asset that is sold.", Required: true),
                new("quantity", Shape.Number, "The contracts sold, above 0.", Required: true),
                new("priceMove", Shape.Number, "The fall in its price, above 0.", Required: true)
            ),
            "A known trade, which every appetite is scaled to match."
        ),
        new("depth", Shape.Number, "Multiplies every participant's appetite for risk. Left out: 1.")
    );

    private static readonly Field On = new("on", Shape.Text, "The exchange to trade on. Left out: the home exchange.");
    private static readonly Field Invite = new("invite", Texts, "Outsiders who join the venue.");

    private static readonly Fields Strategy = new(
        new("name", Shape.Text, "The strategy's name. Left out: its type."),
        new(
            "type",
            new Choice("liquidate", "hedge", "replicate", "partial", "auction", "mixed"),
            "What is done with the book: 'liquidate', 'hedge', 'replicate', 'partial', 'auction' or 'mixed'.",
            Required: true
        ),
        On,
        new("liquidated", Fraction, "For 'partial', the fraction sold: one number, or one for each asset."),
        Invite,
        new(
            "slices",
            Many.List(
                new Fields(
                    new(
                        "type",
                        new Choice("liquidate", "hedge", "replicate", "auction"),
                        "What is done with this slice.",
                        Required: true
                    ),
                    new("fraction", Fraction, "Its share of the book: one number, or one for each asset.", Required: true),
                    On,
                    Invite
                )
            ),
            "For 'mixed', slices whose fractions add up to 1."
        )
    );

    private static readonly Fields Credit = new(
        new(
            "defaultProbability",
            Shape.Number,
            "The default probability, over the credit horizon, of every firm without its own.",
            Required: true
        ),
        new("correlation", Shape.Number, "The correlation of firms' latent default variables, such as 0.2.", Required: true),
        new("marginLevel", Shape.Number, "The value-at-risk level of initial margin, such as 0.99.", Required: true),
        new("fundLevel", Shape.Number, "The value-at-risk level that sizes the default fund, such as 0.999.", Required: true),
        new(
            "fundingBlend",
            Shape.Number,
            "The cost of funding margin as a fraction of the default probability, such as 0.25.",
            Required: true
        ),
        new("capitalLevel", Shape.Number, "The expected-shortfall level of economic capital, such as 0.9975.", Required: true),
        new("hurdleRate", Shape.Number, "The return that capital must earn, such as 0.1.", Required: true),
        new("cover", Shape.Whole, "How many of the largest stress losses the fund covers. Left out: 2."),
        new("collateral", Shape.Flag, "False sets cleared margins and fund contributions to zero. Left out: true."),
        new("seed", Shape.Whole, "Fixes the simulated paths. Left out: 1."),
        new("precision", Shape.Number, "The largest relative standard error allowed on any KVA. Left out: 0.004."),
        new("maxPaths", Shape.Whole, "The cap on paths in one simulation. Left out: 16777216."),
        new(
            "wrongWay",
            Shape.Number,
            "Closeout's own: the share of a firm's latent variance that comes from its own book's loss. Left out: 0."
        ),
        new(
            "skinInTheGame",
            Shape.Number,
            "Closeout's own: each clearing house's capital, used before survivors share a loss. Left out: 0."
        )
    );

    private static readonly Fields Waterfall = new(
        new("stressLevel", Shape.Number, "The quantile of the book's loss that is the stress. Left out: the fund level."),
        new("priceMoves", ByAsset, "In place of a quantile, each asset's price move, as a list or by name."),
        new(
            "marginLevel",
            Shape.Number,
            "The level of margins that are not given as posted. Left out: that of 'credit', or 0.99."
        ),
        new(
            "fundLevel",
            Shape.Number,
            "The level of contributions that are not given as posted. Left out: that of 'credit', or 0.999."
        ),
        new("skinInTheGame", Shape.Number, "The clearing house's own capital. Left out: that of 'credit', or 0."),
        new(
            "assessmentCap",
            Shape.Number,
            "The most that a survivor can be assessed, as a multiple of its contribution. Left out: 1."
        )
    );

    public static Fields Root { get; } =
        new(
            new("$schema", Shape.Text, "Where an editor finds this schema."),
            new("version", Shape.Whole, "The format's version: 1."),
            new(
                "conventions",
                new Choice("standard", "published"),
                "Follow the paper's formulas, or reproduce its printed tables. Left out: standard."
            ),
            new("market", Market, "The assets and their law: moments, tables, a history or scenarios.", Required: true),
            new("participantDefaults", new Fields(ParticipantKeys), "Keys that each participant has unless it gives its own."),
            new(
                "exchanges",
                Many.List(Exchange),
                "The exchanges, each with its participants or a table of positions.",
                Required: true
            ),
            new("outsiders", Many.List(Participant), "Participants that a strategy may invite."),
            new(
                "ccp",
                new Fields(
                    new Field("risk", Risk, "What a hedging clearing house minimises. Left out: expected shortfall at 0.975.")
                ),
                "The defaulters' clearing house."
            ),
            new(
                "default",
                new Fields(
                    new("exchange", Shape.Text, "The home exchange. Left out: the one that the members are on."),
                    new("members", Texts, "The clearing members that default.")
                ),
                "Who defaults."
            ),
            new("strategies", Many.List(Strategy), "The ways to resolve the default. Left out: each type on each exchange."),
            new("credit", Credit, "The settings of credit cost. Left out: market cost only."),
            new("waterfall", Waterfall, "The stress and the resources of the default waterfall.")
        );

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
                Root.WriteKeywords(json);
            }
        );
        return Encoding.UTF8.GetString(buffer.ToArray());
    }
}
