using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Closeout.Files.ModelFiles;
using Closeout.Models;
using Closeout.Stress;

namespace Closeout.Cli.Tests.Figures;

/// <summary>
/// One command on one model, and the same analysis through the library. Every format of every sample is checked.
/// </summary>
internal sealed record Sample(string Command, string Model, string[] Options, Func<Desk, JsonObject> Library)
{
    private const string MarketOnly = "--market-only";

    private static readonly string Network = ModelText.Path("network.json");
    private static readonly string Plain = ModelText.Path("plain.json");
    private static readonly string Gain = ModelText.Path("gain.json");
    private static readonly string Flat = ModelText.Path("flat.json");
    private static readonly string Terms = ModelText.Path("options/model.json");
    private static readonly string UnderWay = ModelText.Path("under-way/model.json");
    private static readonly string Packed = ModelText.Path("packages/model.json");
    private static readonly string Stormy = ModelText.Path("replay/model.json");
    private static readonly string Group = ModelText.Path("group.json");
    private static readonly string GroupUnderWay = ModelText.Path("under-way/group.json");
    private static readonly string StormyGroup = ModelText.Path("replay/group.json");
    private static readonly string Ladder = Call.Example("ladder/model.json");
    private static readonly string Thin = Call.Example("plan/model.json");
    private static readonly string Drill = Call.Example("drill/model.json");

    private static readonly ConcurrentDictionary<string, Lazy<string>> Printed = new();

    private static readonly Bid[] Bids =
    [
        new("Alpha", 2, 150_000),
        new("Alpha", 1, 230_000),
        new("Beta", 1, 120_000),
        new("Beta", 1, 700_000),
        new("Gamma", 1, 190_000),
        new("Gamma", 4, 480_000),
    ];

    private static readonly Bid[] PackageBids =
    [
        new("Alpha", 3, 5000) { Package = "Equity" },
        new("Alpha", 2, 4000) { Package = "Metals" },
        new("Beta", 2, 7000) { Package = "Equity" },
        new("Beta", 2, 30_000) { Package = "Metals" },
    ];

    public static Dictionary<string, Sample> All { get; } =
        new()
        {
            ["run"] = new("run", Network, [], desk => LibraryJson.Of(desk.Resolve())),
            ["run on scenarios"] = new("run", ModelText.Path("ample.json"), [], desk => LibraryJson.Of(desk.Resolve())),
            ["run with ties"] = new("run", Plain, [], desk => LibraryJson.Of(desk.Resolve())),
            ["run that stalls"] = new("run", ModelText.Path("stalled.json"), [], desk => LibraryJson.Of(desk.Resolve())),
            ["run with a gain"] = new("run", Gain, [], desk => LibraryJson.Of(desk.Resolve())),

            ["optimize"] = new("optimize", Network, [MarketOnly], desk => LibraryJson.Of(desk.Optimize())),
            ["auction"] = new(
                "auction",
                Network,
                ["--strategy", "part", "--bids", ModelText.Path("bids.csv"), MarketOnly],
                desk => LibraryJson.Of(desk.Auction("part", Bids))
            ),
            ["auction in packages"] = new(
                "auction",
                Packed,
                ["--bids", ModelText.Path("packages/alpha.csv"), ModelText.Path("packages/beta.csv")],
                desk => LibraryJson.Of(desk.Auction(bids: PackageBids))
            ),
            ["auction of a plan"] = new("auction", Packed, ["--strategy", "plan"], desk => LibraryJson.Of(desk.Auction("plan"))),
            ["run in packages"] = new("run", Packed, [], desk => LibraryJson.Of(desk.Resolve())),
            ["plan in packages"] = new("plan", Packed, [], desk => LibraryJson.Of(desk.Plan())),
            ["auction on the model's bids"] = new("auction", Drill, [], desk => LibraryJson.Of(desk.Auction())),
            ["waterfall"] = new("waterfall", Network, [MarketOnly], desk => LibraryJson.Of(desk.Waterfall())),
            ["waterfall in named stresses"] = new("waterfall", Drill, [], desk => LibraryJson.Of(desk.Waterfall())),
            ["waterfall of posted accounts"] = new(
                "waterfall",
                Call.Example("tables/clients.json"),
                [],
                desk => LibraryJson.Of(desk.Waterfall())
            ),
            ["waterfall of modelled accounts"] = new(
                "waterfall",
                Network,
                [MarketOnly, "--porting", "none"],
                desk => LibraryJson.Of(WithoutPorting(desk).Waterfall())
            ),
            ["sweep"] = new("sweep", Gain, ["--size", "1"], desk => LibraryJson.Of(desk.Sweep(1))),
            ["sweep of pairs"] = new("sweep", Drill, ["--size", "2"], desk => LibraryJson.Of(desk.Sweep(2))),
            ["merge"] = new("merge", Gain, ["--size", "1"], desk => LibraryJson.Of(desk.Sweep(1))),
            ["merge of pairs"] = new("merge", Drill, ["--size", "2"], desk => LibraryJson.Of(desk.Sweep(2))),
            ["sensitivity"] = new(
                "sensitivity",
                Gain,
                ["--vary", "correlation", "--from", "0.25", "--to", "0.5", "--steps", "2"],
                desk => LibraryJson.Of(desk.Sensitivity(Assumption.Correlation, [0.25, 0.5]))
            ),
            ["sensitivity of several strategies"] = new(
                "sensitivity",
                Network,
                ["--vary", "volatility", "--from", "1", "--to", "2", "--steps", "2", MarketOnly],
                desk => LibraryJson.Of(desk.Sensitivity(Assumption.Volatility, [1, 2]))
            ),
            ["sensitivity with a switch"] = new(
                "sensitivity",
                ModelText.Path("two-prices.json"),
                ["--vary", "depth", "--from", "0.25", "--to", "0.75", "--steps", "3"],
                desk => LibraryJson.Of(desk.Sensitivity(Assumption.Depth, [0.25, 0.5, 0.75]))
            ),
            ["reverse"] = new("reverse", Network, [MarketOnly], desk => LibraryJson.Of(desk.Reverse())),
            ["reverse in named stresses"] = new("reverse", Drill, [], desk => LibraryJson.Of(desk.Reverse())),
            ["reverse with ample capital"] = new(
                "reverse",
                ModelText.Path("ample.json"),
                [],
                desk => LibraryJson.Of(desk.Reverse())
            ),
            ["run with volumes"] = new("run", Thin, [], desk => LibraryJson.Of(desk.Resolve())),
            ["plan"] = new("plan", Thin, [], desk => LibraryJson.Of(desk.Plan())),
            ["plan with no auction"] = new("plan", Flat, [], desk => LibraryJson.Of(desk.Plan())),
            ["plan of options"] = new("plan", Terms, [], desk => LibraryJson.Of(desk.Plan())),
            ["run with options"] = new(
                "run",
                ModelText.Path("options/unplanned.json"),
                [],
                desk => LibraryJson.Of(desk.Resolve())
            ),
            ["plan under way"] = new("plan", UnderWay, [], desk => LibraryJson.Of(desk.Plan())),
            ["run under way"] = new("run", UnderWay, [], desk => LibraryJson.Of(desk.Resolve())),
            ["waterfall under way"] = new(
                "waterfall",
                UnderWay,
                ["--strategy", "liquidate"],
                desk => LibraryJson.Of(desk.Waterfall("liquidate"))
            ),
            ["final statement"] = new(
                "auction",
                UnderWay,
                ["--bids", ModelText.Path("under-way/bids.csv")],
                desk => LibraryJson.Of(desk.Auction(null, [new("Beta", 3, -2000), new("Gamma", 2, -500), new("Delta", 1, 9000)]))
            ),
            ["sweep of plans"] = new("sweep", Thin, ["--plan", "--size", "2"], desk => LibraryJson.Of(desk.SweepPlans(2))),
            ["replay"] = new("replay", Stormy, ["--window", "60"], desk => LibraryJson.Replay(desk, new() { Window = 60 })),
            ["replay of today's law"] = new(
                "replay",
                Stormy,
                ["--window", "all", "--from", "2025-01-13", "--porting", "none"],
                desk => LibraryJson.Replay(WithoutPorting(desk), new() { Window = null, From = new(2025, 1, 13) })
            ),
            ["replay in named stresses"] = new("replay", Ladder, [], desk => LibraryJson.Replay(desk, new())),
            ["run of a group"] = new("run", Group, [], desk => LibraryJson.Of(desk.Resolve())),
            ["waterfall of a group"] = new("waterfall", Group, [MarketOnly], desk => LibraryJson.Of(desk.Waterfall())),
            ["waterfall of a group's accounts"] = new(
                "waterfall",
                Group,
                [MarketOnly, "--porting", "none"],
                desk => LibraryJson.Of(WithoutPorting(desk).Waterfall())
            ),
            ["auction of a group"] = new("auction", Group, [MarketOnly], desk => LibraryJson.Of(desk.Auction())),
            ["reverse of a group"] = new("reverse", Group, [MarketOnly], desk => LibraryJson.Of(desk.Reverse())),
            ["sweep of groups"] = new("sweep", Group, ["--size", "2", MarketOnly], desk => LibraryJson.Of(desk.Sweep(2))),
            ["merge of groups"] = new("merge", Group, ["--size", "2", MarketOnly], desk => LibraryJson.Of(desk.Sweep(2))),
            ["plan of a group under way"] = new("plan", GroupUnderWay, [], desk => LibraryJson.Of(desk.Plan())),
            ["waterfall of a group under way"] = new(
                "waterfall",
                GroupUnderWay,
                ["--strategy", "liquidate"],
                desk => LibraryJson.Of(desk.Waterfall("liquidate"))
            ),
            ["replay of a group"] = new(
                "replay",
                StormyGroup,
                ["--window", "all", "--from", "2025-01-13"],
                desk => LibraryJson.Replay(desk, new() { Window = null, From = new(2025, 1, 13) })
            ),
        };

    public static TheoryData<string> AllNames => [.. All.Keys];

    /// <summary>The samples whose shown tables are checked too: all but those on a market with volumes.</summary>
    public static TheoryData<string> Names => [.. All.Keys.Where(name => !WithVolumes.Contains(All[name].Model))];

    private static string[] WithVolumes => [Thin, Flat, Terms, UnderWay, Packed, Stormy, Ladder, GroupUnderWay, StormyGroup];

    public bool SweepsPlans => Options.Contains("--plan");

    /// <summary>What the command prints as JSON.</summary>
    public JsonObject Json => JsonNode.Parse(Printed.GetOrAdd(Key, _ => new(() => Output("--format", "json"))).Value)!.AsObject();

    private string Key => string.Join(' ', [Command, Model, .. Options]);

    public Desk Desk() =>
        (Command == "replay" ? ModelFile.ReadForReplay(Model) : ModelFile.Read(Model)).Prepare(
            new() { MarketOnly = Options.Contains(MarketOnly) }
        );

    /// <summary>The command line, after writing any shards that it merges.</summary>
    public string[] Arguments(Scratch scratch)
    {
        if (Command != "merge")
        {
            return [Command, Model, .. Options];
        }

        string folder = scratch.Path("shards");
        foreach (string shard in new[] { "0/2", "1/2" })
        {
            Calls.Succeed(["sweep", Model, .. Options, "--shard", shard, "--out", folder]);
        }

        return [Command, folder];
    }

    public string Output(params string[] more)
    {
        using var scratch = new Scratch();
        return Calls.Succeed([.. Arguments(scratch), .. more]).Output;
    }

    private static Desk WithoutPorting(Desk desk) =>
        Closeout.Desk.Prepare(
            desk.Model with { Default = desk.Model.Default with { Porting = PortedClients.None } },
            new() { MarketOnly = true }
        );
}
