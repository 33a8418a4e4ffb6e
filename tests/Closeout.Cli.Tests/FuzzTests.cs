using System.Diagnostics;
using System.Globalization;
using Xunit.Abstractions;

namespace Closeout.Cli.Tests;

/// <summary>
/// Whatever is done to an input, a command ends in a result or in exit 2. CLOSEOUT_FUZZ_SECONDS asks for a longer run, and
/// CLOSEOUT_FUZZ_SEED for another first seed.
/// </summary>
public sealed class FuzzTests(ITestOutputHelper log) : IDisposable
{
    private const int QuickRounds = 30;
    private const int LinesKept = 60;
    private const string Run = "run @model.json --market-only --threads 1 --format json";
    private const string Plan = "plan @model.json --market-only --threads 1 --format json";
    private const string Auction = "auction @model.json --bids @bids.csv --market-only --threads 1 --format json";
    private const string Init = "init --positions @positions.csv --history @prices.csv --out -";
    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(2);

    private static readonly (string Folder, string File, string Command)[] Targets =
    [
        ("examples/tables", "positions.csv", Run),
        ("examples/tables", "prices.csv", Run),
        ("examples/tables", "settings.csv", Run),
        ("examples/tables", "model.json", Run),
        ("examples/tables", "positions.csv", Init),
        ("examples/tables", "prices.csv", Init),
        ("examples/scenarios", "scenarios.csv", "check @model.json"),
        ("examples/options", "contracts.csv", Run),
        ("examples/options", "pnl.csv", "init --positions @positions.csv --scenarios @pnl.csv --out -"),
        ("examples/ladder", "ladder.csv", "init --positions @ladder.csv --history @yields.csv --out -"),
        ("examples/plan", "contracts.csv", Plan),
        ("tests/Closeout.Cli.Tests/Models/replay", "history.csv", "replay @model.json --window 45 --threads 1"),
        ("examples/plan", "positions.csv", "check @model.json"),
        ("examples/plan", "underlyings.csv", "check @model.json"),
        ("examples/plan", "correlation.csv", "check @model.json"),
        ("examples/plan", "model.json", "check @model.json"),
        ("examples/drill", "bids.csv", Auction),
        ("examples/drill", "stresses.csv", Auction),
        ("examples/drill", "positions.csv", Auction),
        ("examples/tables", "posted.csv", "check @clients.json"),
        ("tests/Closeout.Cli.Tests/Models/under-way", "marks.csv", "check @model.json"),
        ("tests/Closeout.Cli.Tests/Models/under-way", "fills.csv", "check @model.json"),
        ("examples/drill", "model.json", Auction),
        ("tests/Closeout.Cli.Tests/Version1/shards", "shard-0-of-2.json", "merge @"),
        ("tests/Closeout.Cli.Tests/Version2/shards", "shard-0-of-1.json", "merge @"),
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task EveryInput_EndsInAResultOrARefusal()
    {
        var time = TimeSpan.FromSeconds(Setting("CLOSEOUT_FUZZ_SECONDS"));
        int first = Setting("CLOSEOUT_FUZZ_SEED");
        string[][] commands = [.. Targets.Select(Prepare)];
        var faults = new List<string>();
        var exits = new List<int>();
        var clock = Stopwatch.StartNew();
        for (int trial = 0; trial < QuickRounds * Targets.Length || clock.Elapsed < time; trial++)
        {
            int seed = first + trial;
            int k = seed % Targets.Length;
            string path = scratch.Path($"{k}/{Targets[k].File}");
            string original = await File.ReadAllTextAsync(path);
            await File.WriteAllBytesAsync(path, new Mutator(new Random(seed)).Mutate(original));
            string label = $"seed {seed}, {Targets[k].Folder}/{Targets[k].File}";

            Task<Call> running = Task.Run(() => Call.Of(commands[k]));
            Assert.True(await Task.WhenAny(running, Task.Delay(Hang)) == running, $"{label} hangs.\n{string.Join('\n', faults)}");

            Call call = await running;
            exits.Add(call.Exit);
            faults.AddRange(call.Exit is 0 or 2 ? [] : [$"{label}: {call.Error.TrimEnd().Split('\n')[^1]}"]);
            await File.WriteAllTextAsync(path, original);
        }

        log.WriteLine($"{exits.Count} inputs, of which {exits.Count(exit => exit == 0)} gave results.");
        Assert.True(faults.Count == 0, string.Join('\n', faults));

        // Mutations that were all harmless, or all fatal, would test little.
        Assert.InRange(exits.Count(exit => exit == 0), exits.Count / 20, exits.Count * 19 / 20);
    }

    private static int Setting(string name) =>
        int.Parse(Environment.GetEnvironmentVariable(name) ?? "0", CultureInfo.InvariantCulture);

    /// <summary>Copies a target's folder, with long tables cut short, and gives its command, which must work there.</summary>
    private string[] Prepare((string Folder, string File, string Command) target, int k)
    {
        foreach (string file in Directory.GetFiles(Repository.Path(target.Folder)))
        {
            int kept = file.EndsWith(".csv", StringComparison.Ordinal) ? LinesKept : int.MaxValue;
            scratch.Write($"{k}/{Path.GetFileName(file)}", string.Join('\n', File.ReadLines(file).Take(kept)));
        }

        string[] command = [.. target.Command.Split(' ').Select(word => word.Replace("@", scratch.Path($"{k}/")))];
        Calls.Succeed(command);
        return command;
    }
}
