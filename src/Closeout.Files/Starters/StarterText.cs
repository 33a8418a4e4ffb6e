using Closeout.Files.Json;

namespace Closeout.Files.Starters;

/// <summary>What a first model takes from the tables themselves.</summary>
/// <param name="Assets">The series of the history to use. Empty for a market with no history.</param>
/// <param name="Defaulters">Empty until the riskiest member is known.</param>
internal sealed record Guesses(string[] Assets, IReadOnlyList<string> Defaulters)
{
    /// <summary>Some value of the history is not above 0.</summary>
    public bool Absolute { get; init; }

    /// <summary>Options are revalued from their terms.</summary>
    public bool Options { get; init; }

    /// <summary>The law is the one that the back-test chose (docs/validation.md), and not the plain one.</summary>
    public bool BackTested { get; init; }

    /// <summary>The history has traded volumes.</summary>
    public bool Volumes { get; init; }

    /// <summary>At least two members survive wherever the defaulters are, to bid against each other.</summary>
    public bool Bidders { get; init; }

    /// <summary>The exchange whose choice is studied. Null until the defaulters are known.</summary>
    public string? Studied { get; init; }

    /// <summary>The other exchanges that share a contract with it.</summary>
    public string[] Venues { get; init; } = [];
}

/// <summary>
/// The text of a first model, with every assumption in view. Users' text goes only into JSON strings, never into comments.
/// </summary>
internal static class StarterText
{
    /// <summary>The keys of a history that have comments of their own.</summary>
    private static readonly string[] Explained = ["horizonDays", "changes", "method", "decay"];

    private const string Normal = """

            // ASSUMED: no fat tails, which understates a stress. Back-tests favour { "type": "student", "dof": 6 }.
            "distribution": { "type": "normal" },
        """;

    private const string Student = """

            // ASSUMED: fat tails. In back-tests, the stress of { "type": "normal" } was exceeded too often.
            "distribution": { "type": "student", "dof": 6 },
        """;

    private const string Studied = """

            // The exchange whose choice is studied. The option --exchange names another for one run.
            // Every other one that has a defaulter liquidates its own book first.
        """;

    public static string Write(StarterRequest request, Guesses guesses)
    {
        string prices =
            guesses.Assets.Length > 0 ? History(request, guesses)
            : request.Files.ContainsKey("scenarios") ? Scenarios(request)
            : Tables(request);
        List<string> market = request.Members("market", "ladder.yields", "ladder.positive");
        string law =
            request.OnScenarios ? ""
            : guesses.BackTested ? Student
            : Normal;
        string auction = guesses.Bidders ? "" : "// ";
        bool several = request.Exchanges.Length > 1;
        string who =
            request.Defaulters.Count > 0 ? "Who defaults."
            : several ? "ASSUMED: the riskiest member defaults; those on several exchanges come first."
            : "ASSUMED: the member with the riskiest book defaults.";
        string studied = several ? Studied : "";
        return $$"""
            // A Closeout model. Run it with "closeout run", and see what was read with "closeout check".
            // Paths are relative to this file. For completion in an editor, save "closeout schema" as a file
            // and name that file in a "$schema" key.
            {
              "version": 1,
              // "standard" follows the paper's formulas; "published" reproduces its printed tables.
              "conventions": "standard",
              "market": {
            {{prices}}{{Ladder(request)}}{{Lines(market, "    ")}}
            {{Contracts(request, guesses)}}{{(guesses.Options ? Options(request) : "")}}{{law}}
              },
              "participantDefaults": {
                // ASSUMED: everyone hedges to minimise expected shortfall at this level.
                "risk": { "type": "es", "level": 0.975 },
                // ASSUMED: each position has this correlation with the business that it hedges. It sets the
                // market's depth, and so every market cost: nearer 1 is a thinner market.
                "hedgeCorrelation": 0.8,
              },
              "exchanges": [
            {{string.Join('\n', request.Exchanges.Select(name => Exchange(request, name)))}}
              ],
              // ASSUMED: a clearing house that hedges the book minimises this.
              "ccp": { "risk": { "type": "es", "level": 0.975 } },
              "default": {{{studied}}
                "exchange": {{JsonOutput.Literal(guesses.Studied ?? request.Exchanges[0])}},
                // {{who}} The option --default names others for one run.
                "members": [{{string.Join(", ", guesses.Defaulters.Select(JsonOutput.Literal))}}],
                // ASSUMED: the defaulters' clients all move to a survivor, so their positions are in no loss.
                // "none" closes their accounts out too, and a list names those that move.
                "porting": "all",
              },
              "strategies": [
                { "name": "liquidate", "type": "liquidate" },
                { "name": "hedge", "type": "hedge" },
                { "name": "replicate", "type": "replicate" },
                { "name": "partial", "type": "partial", "liquidated": 0.5 },
                // An auction in lots, among the surviving members. It needs at least two of them.
                {{auction}}{ "name": "auction", "type": "auction", "lots": 10 },{{Elsewhere(guesses.Venues)}}
              ],
              // Strategies are ranked by their cost to the survivors and the clearing house together. "ftp" is the
              // paper's measure, and "cash" is what the clearing house pays.
              "rankBy": "all-in",
              // ASSUMED, for "closeout plan": the days of trading, the share of each day's volume that can be traded,
              // and the square-root law of price impact. To place few orders, it may be "within" 2% of the best.
              "plan": { "days": 3, "delay": 1, "participation": 0.25, "impact": 0.7, "exponent": 0.5, "within": 0.02 },
              // ASSUMED: market cost only. For credit cost, put your own figures in these and remove the slashes.
              // "credit": {
              //   "defaultProbability": 0.02, "correlation": 0.2,
              //   "marginLevel": 0.99, "fundLevel": 0.999, "cover": 2,
              //   "fundingBlend": 0.25, "capitalLevel": 0.9975, "hurdleRate": 0.1,
              // },
            }

            """.ReplaceLineEndings("\n");
    }

    /// <summary>Only the first exchange has comments.</summary>
    private static string Exchange(StarterRequest request, string name)
    {
        string rest = request.RestOfMarket is string taker
            ? $"\"restOfMarket\": {JsonOutput.Literal(taker)},"
            : "// \"restOfMarket\": \"Rest of market\",";
        string settings =
            request.Files.ContainsKey("settings") && !request.WithoutSettings.Contains(name)
                ? $"\"settings\": {request.Table("settings")},"
                : "// \"settings\": \"settings.csv\",";
        string rows =
            request.Exchanges.Length > 1 ? "\n      // Each exchange takes the rows of the tables that have its name." : "";
        string text = $$"""
                {{{rows}}
                  "name": {{JsonOutput.Literal(name)}},
                  // ASSUMED: these positions are an equilibrium at the mean price, and all holders are members.
                  "positions": {{request.Table("positions")}},
                  // If the positions cover only part of the market, a participant can take the other side.
                  {{rest}}
                  // Better than assuming depth: match it to a trade whose price impact you know.
                  // "priceImpact": { "asset": "an asset", "quantity": 1000, "priceMove": 0.5 },
                  // Posted margin, contributions, risk measures and default probabilities can come from a table too.
                  {{settings}}
                },
            """;
        return name == request.Exchanges[0]
            ? text
            : string.Join('\n', text.Split('\n').Where(line => !line.TrimStart().StartsWith("//", StringComparison.Ordinal)));
    }

    private static string Elsewhere(string[] venues)
    {
        static string On(string type, string venue) =>
            $"{{ \"name\": {JsonOutput.Literal($"{type} on {venue}")}, "
            + $"\"type\": \"{type}\", \"on\": {JsonOutput.Literal(venue)} }}";
        return venues.Length == 0
            ? ""
            : "\n    // ASSUMED: the whole book can be traded on each exchange that shares a contract with its own."
                + Lines([.. venues.SelectMany(venue => new[] { On("liquidate", venue), On("hedge", venue) })], "    ");
    }

    private static string Lines(List<string> members, string indent) =>
        string.Concat(members.Select(member => $"\n{indent}{member},"));

    private static string Ladder(StarterRequest request) =>
        !request.IsLadder
            ? ""
            : $$"""

                    // Positions and volumes are DV01s: money for a basis point. Spreads and stresses are in basis points.
                    "ladder": {
                      // ASSUMED: the unit of the yields, which may be "percent", "basisPoints" or "decimal".
                      "yields": {{request.Setting("market", "ladder.yields", "percent")}},
                      // ASSUMED: with "receive", a positive DV01 gains as yields fall. With "pay", it gains as they rise.
                      "positive": {{request.Setting("market", "ladder.positive", "receive")}},
                    },
                """;

    private static string Contracts(StarterRequest request, Guesses guesses)
    {
        string units = request.IsLadder
            ? "// A plan needs a table with the columns tenor, volume and spread."
            : "// ASSUMED: positions and volumes are in contracts, and spreads in price units.";
        string table =
            request.Files.ContainsKey("contracts") ? $"    {units}\n    \"contracts\": {request.Table("contracts")},"
            : request.IsLadder ? $"    {units}\n    // \"contracts\": \"tenors.csv\","
            : """
                    // ASSUMED: positions are in units of the asset, unless a table has a column of multipliers.
                    // A table of contracts gives multipliers, currencies, underlyings, and the volumes that a plan needs.
                    // "contracts": "contracts.csv",
                """;
        const string Volumes = """

                // ASSUMED: a day's volume is the mean over the history's last month, unless a table of contracts gives one.
                "volumes": "history",
            """;
        return guesses.Volumes ? table + Volumes : table;
    }

    private static string Tables(StarterRequest request) =>
        $"""
                // ASSUMED: each volatility is in price units, over the close-out horizon.
                "table": {request.Table("assets")},
                "correlation": {request.Table("correlation")},{Horizon(request)}
            """;

    private static string Options(StarterRequest request) =>
        Unless(request, "asOf", "ASSUMED: the options' terms are those of the history's last date.", "\"2026-01-31\"")
        + Unless(
            request,
            "volatilityIndices",
            "An option's volatility moves only with an index: that of the column \"volatilityFactor\", or else its underlying's.",
            "{ \"SPX\": \"VIX\" }"
        );

    /// <summary>A key of the market in comments, unless the user has set it.</summary>
    private static string Unless(StarterRequest request, string key, string comment, string example) =>
        request.Settings.Keys.Any(each => each.StartsWith($"market.{key}", StringComparison.Ordinal))
            ? ""
            : $"\n    // {comment}\n    // \"{key}\": {example},";

    private static string Scenarios(StarterRequest request) =>
        $$"""
                // The table names the assets. Losses count from the mean of its scenarios.
                "scenarios": {
                  "file": {{request.File("scenarios")}},{{Lines(request.Members("scenarios"), "      ")}}
                  // ASSUMED, unless set: "figures" are "values", and not "changes" or "losses".
                  // ASSUMED, unless set: they are "per" "unit", and not "contract".
                },{{Horizon(request)}}
            """;

    private static string Horizon(StarterRequest request) =>
        Unless(request, "horizonDays", "A plan needs to know how many days the horizon is.", "2");

    private static string History(StarterRequest request, Guesses guesses) =>
        $$"""
                "assets": [{{string.Join(
                ",\n      ",
                guesses.Assets.Chunk(8).Select(line => string.Join(", ", line.Select(JsonOutput.Literal)))
            )}}],
                "history": {
                  "file": {{request.File("history")}},{{Lines(request.Members("history", Explained), "      ")}}
                  // ASSUMED: the close-out takes this many days, each a row of the history.
                  "horizonDays": {{request.Setting("history", "horizonDays", "5")}},
                  // ASSUMED: {{(
                request.IsLadder ? "differences, as for yields."
                : guesses.Absolute ? "differences, because some values are not above 0."
                : "\"relative\" takes returns, as for prices; \"absolute\" takes differences, as for yields."
            )}}
                  "changes": {{request.Setting("history", "changes", guesses.Absolute ? "absolute" : "relative")}},
                  // Every date on which all the assets have a value is used, unless "from" and "to" narrow them.
            {{Decay(request, guesses)}}
            {{Method(request)}}
                },
            """;

    private static string Decay(StarterRequest request, Guesses guesses)
    {
        string decay = $"\"decay\": {request.Setting("history", "decay", "0.94")},";
        return guesses.BackTested || request.Settings.ContainsKey("history.decay")
            ? $"      // ASSUMED: a calm past is scaled up to a stormy week. 1 turns that off.\n      {decay}"
            : $"      // Back-tests favour scaling a calm past up to a stormy week.\n      // {decay}";
    }

    private static string Method(StarterRequest request) =>
        request.Settings.ContainsKey("history.method")
            ? $"""
                      // "scenarios" takes each past change over the horizon as one, which options need.
                      "method": {request.Setting("history", "method", "")},
                """
            : """
                      // For a short history, "shrinkage": "auto" steadies the correlations. For historical simulation
                      // in place of a covariance, use "method": "scenarios" and remove "distribution".
                """;
}
