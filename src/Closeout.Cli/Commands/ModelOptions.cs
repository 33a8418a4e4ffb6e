using System.CommandLine;
using Closeout.Files.Json;
using Closeout.Files.ModelFiles;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Cli.Commands;

/// <summary>The model argument, and the options of every command that calculates.</summary>
internal sealed class ModelOptions(Command command, string modelDescription = "The model file.")
{
    private const int MaxThreads = 1024;

    private readonly Argument<string> model = command.AddPath("MODEL", modelDescription);
    private readonly Option<string[]> defaulters = command.AddList(
        "--default",
        "NAME...",
        "The members that default, in place of the model's."
    );
    private readonly Option<string> exchange = AddExchange(command);
    private readonly Option<string> porting = command.AddText(
        "--porting",
        "all|none",
        "Whether the defaulters' clients move to a survivor, or are closed out too. Default: the model's."
    );
    private readonly Option<bool> marketOnly = command.AddFlag(
        "--market-only",
        "Leave out credit cost, and so auctions without lots."
    );
    private readonly Option<string> rankBy = command.AddText(
        "--rank-by",
        "ftp|all-in|cash",
        "The cost that ranks strategies and chooses takers. Default: the model's."
    );
    private readonly Option<string> threads = command.AddText(
        "--threads",
        "N",
        "The most threads to use. Default: every core. Results do not depend on it."
    );
    private readonly Option<string> seed = command.AddText("--seed", "N", "The simulation's seed, in place of the model's.");

    public static Option<string> AddExchange(Command command) =>
        command.AddText("--exchange", "NAME", "The exchange whose choice is studied, in place of the model's.");

    public string Path(Invocation call) => call.Parsed.GetRequiredValue(model);

    public bool ChangesResult(Invocation call) =>
        call.Flag(marketOnly)
        || (call.Text(rankBy) ?? call.Text(seed) ?? call.Text(porting) ?? call.Text(exchange)) is not null
        || call.List(defaulters).Length > 0;

    public ResolutionOptions Options(Invocation call)
    {
        var options = new ResolutionOptions
        {
            MarketOnly = call.Flag(marketOnly),
            Threads = (int?)call.Whole(threads, 1, MaxThreads),
            Progress = call.Streams,
        };
        return call.Choice(rankBy) is string named
            ? options with
            {
                RankBy = Enum.GetValues<RankBy>().First(each => each.Key() == named),
            }
            : options;
    }

    /// <summary>Reads the model, says how its tables were read, and starts to watch how long the work on it takes.</summary>
    public ModelFile Read(Invocation call, bool needsDefaulters = true, bool hash = false, bool replays = false)
    {
        var file = ModelFile.Read(
            Path(call),
            new ReadOptions
            {
                Defaulters = call.List(defaulters),
                Exchange = call.Text(exchange),
                Porting = call.Choice(porting) switch
                {
                    null => null,
                    "all" => PortedClients.All,
                    _ => PortedClients.None,
                },
                Seed = call.Whole(seed, "credit.seed"),
                NeedsDefaulters = needsDefaulters || call.List(defaulters).Length > 0,
                HashInputs = hash,
                Replays = replays,
                Summarises = false,
                Threads = (int?)call.Whole(threads, 1, MaxThreads),
                Announce = call.Streams.Note,
            }
        );
        call.Streams.Remark(file.Notes, []);
        if (command is not ServeCommand)
        {
            call.Streams.Watch(Remedies(call, file.Model, replays));
        }

        return file;
    }

    /// <summary>What would shorten this command's work on a model.</summary>
    private List<string> Remedies(Invocation call, Model given, bool replays)
    {
        List<string> remedies = command switch
        {
            SweepCommand => ["use a smaller --size", "spread it over machines with --shard"],
            SensitivityCommand => ["use fewer --steps"],
            OptimizeCommand => ["list fewer strategies"],
            PlanCommand => ["use fewer --days"],
            _ when replays => ["take fewer windows with --from and --to"],
            _ => [],
        };
        if (given.Credit is not null && !call.Flag(marketOnly) && command is not PlanCommand && !replays)
        {
            remedies.AddRange(["add --market-only", "raise credit.precision in the model"]);
        }

        if (call.Whole(threads, 1, MaxThreads) < Environment.ProcessorCount)
        {
            remedies.Add("allow more --threads");
        }

        return remedies;
    }
}
