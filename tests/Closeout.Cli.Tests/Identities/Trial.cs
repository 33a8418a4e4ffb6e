using System.Collections.Concurrent;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Closeout.Files.ModelFiles;
using Xunit.Sdk;

namespace Closeout.Cli.Tests.Identities;

/// <summary>
/// One identity on one seed. CLOSEOUT_SEEDS=0..999 asks for other seeds than the usual ones. A failure names its seed, the
/// commands that it last ran and the way to replay it, and keeps its files.
/// </summary>
internal sealed class Trial
{
    private const string UsualSeeds = "0..47";

    /// <summary>Many identities start from the same result.</summary>
    private static readonly ConcurrentDictionary<(int Seed, string Command), Lazy<Call>> Originals = new();

    private readonly string folder;
    private readonly Dictionary<MadeUpDefault, string> written = new(ReferenceEqualityComparer.Instance);
    private readonly List<string> history = [];

    private Trial(MadeUpDefault model, string folder) => (Model, this.folder) = (model, folder);

    public static MadeUpDefault[] Usual { get; } = Make(UsualSeeds);

    private static MadeUpDefault[] Chosen { get; } = Make(Environment.GetEnvironmentVariable("CLOSEOUT_SEEDS") ?? UsualSeeds);

    public MadeUpDefault Model { get; }

    public static void ForEach(Action<Trial> identity, [CallerMemberName] string test = "") => ForEach(_ => true, identity, test);

    public static void ForEach(Func<MadeUpDefault, bool> applies, Action<Trial> identity, [CallerMemberName] string test = "")
    {
        Assert.Contains(Usual, model => applies(model));
        Faults.None(Chosen.Where(applies).Select(model => Fault(model, identity, test)).OfType<string>());
    }

    /// <summary>The JSON of a command, such as "sweep --size 2", on the seed's model or on another.</summary>
    public JsonNode Json(string command, MadeUpDefault? model = null) => JsonNode.Parse(Text($"{command} --format json", model))!;

    /// <summary>The seed's model, as the library reads it.</summary>
    public ModelFile Read() => ModelFile.Read(Path.Combine(Folder(Model), ModelWriter.ModelFile));

    /// <summary>The output of a command, which must succeed. An @ stands for the model's folder.</summary>
    public string Text(string command, MadeUpDefault? model = null)
    {
        string place = Folder(model ?? Model);
        string[] words = [.. command.Split(' ').Select(word => word.Replace("@", $"{place}/"))];
        string[] threads = words[0] == "check" ? [] : ["--threads", "1"];
        string[] arguments =
            words[0] == "merge" ? words : [words[0], Path.Combine(place, ModelWriter.ModelFile), .. words[1..], .. threads];
        history.Add($"closeout {string.Join(' ', arguments)}");
        bool shared = model is null && !command.Contains("@shards", StringComparison.Ordinal);
        Call call = shared
            ? Originals.GetOrAdd((Model.Seed, command), new Lazy<Call>(() => Call.Of(arguments))).Value
            : Call.Of(arguments);
        Assert.True(call.Exit == 0, $"exit {call.Exit}: {call.Error}");
        return call.Output;
    }

    private static MadeUpDefault[] Make(string range)
    {
        int[] ends = [.. range.Split("..").Select(end => int.Parse(end, CultureInfo.InvariantCulture))];
        return [.. Enumerable.Range(ends[0], ends[^1] - ends[0] + 1).Select(Generator.Make)];
    }

    private static string? Fault(MadeUpDefault model, Action<Trial> identity, string test)
    {
        var trial = new Trial(model, Directory.CreateTempSubdirectory($"closeout-seed-{model.Seed}-").FullName);
        try
        {
            identity(trial);
        }
        catch (Exception failure)
        {
            string reason = failure is XunitException ? failure.Message.TrimEnd() : failure.ToString();
            string replay = $"CLOSEOUT_SEEDS={model.Seed} dotnet test tests/Closeout.Cli.Tests -c Release --filter {test}";
            return string.Join("\n    ", [$"Seed {model.Seed}: {reason}", .. trial.history.TakeLast(2), replay]);
        }

        Directory.Delete(trial.folder, recursive: true);
        return null;
    }

    private string Folder(MadeUpDefault model)
    {
        if (!written.TryGetValue(model, out string? place))
        {
            place = written[model] = Path.Combine(folder, $"{written.Count}");
            new ModelWriter(model, place).Write();
        }

        return place;
    }
}
