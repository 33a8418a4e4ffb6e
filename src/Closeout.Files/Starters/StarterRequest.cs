using System.Globalization;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.ModelFiles;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Starters;

/// <summary>The files and settings that a first model is written from.</summary>
/// <param name="ModelPath">Where the model will be, which its paths are relative to.</param>
/// <param name="Files">
/// The paths of each table, by its name: positions; history, scenarios, or assets and correlation; perhaps contracts
/// and settings.
/// </param>
/// <param name="Settings">Values by "table.key" or "market.key", as typed.</param>
internal sealed record StarterRequest(
    string ModelPath,
    IReadOnlyDictionary<string, string[]> Files,
    IReadOnlyDictionary<string, string> Settings
)
{
    /// <summary>The settings whose own keys follow a further dot, as in positions.where.date.</summary>
    private static readonly string[] Maps = ["columns", "where", "fxRates", "volatilityIndices"];

    public IReadOnlyList<string> Defaulters { get; init; } = [];

    /// <summary>The exchange to study, if the user has chosen. It names a model's only exchange.</summary>
    public string? Studied { get; init; }

    /// <summary>The model's exchanges: one, or the clearing houses in a column of the positions.</summary>
    public string[] Exchanges
    {
        get => field ?? [Studied ?? "Exchange"];
        init;
    }

    /// <summary>The exchanges that have no row in the table of settings.</summary>
    public string[] WithoutSettings { get; init; } = [];

    public string? RestOfMarket { get; init; }

    /// <summary>True if the user has said that the positions are not DV01s.</summary>
    public bool NoLadder { get; init; }

    public bool IsLadder => Settings.Keys.Any(key => key.StartsWith("market.ladder.", StringComparison.Ordinal));

    public bool OnScenarios => Files.ContainsKey("scenarios") || Settings.GetValueOrDefault("history.method") == "scenarios";

    public string Folder => Path.GetDirectoryName(ModelPath) ?? "";

    /// <summary>This request with a setting, unless the user has given it.</summary>
    public StarterRequest Assuming(string key, string value) =>
        this with
        {
            Settings = Settings.Append(new(key, value)).DistinctBy(each => each.Key).ToDictionary(),
        };

    /// <summary>The keys that were set for a table or for the market, each as a JSON member.</summary>
    public List<string> Members(string owner, params string[] except)
    {
        (string Key, string Value)[] own =
        [
            .. Settings
                .Where(each => each.Key.StartsWith(owner + ".", StringComparison.Ordinal))
                .Select(each => (each.Key[(owner.Length + 1)..], each.Value)),
        ];
        IEnumerable<string> maps = Maps.Select(map => (Map: map, Members: Array.FindAll(own, each => InMap(each.Key, map))))
            .Where(map => map.Members.Length > 0)
            .Select(map =>
                $"\"{map.Map}\": {{ {string.Join(", ", map.Members.Select(each => MapMember(each.Key, each.Value)))} }}"
            );
        return
        [
            .. own.Where(each => !except.Contains(each.Key) && !Maps.Any(map => InMap(each.Key, map)))
                .Select(each => $"{JsonOutput.Literal(each.Key)}: {Value(each.Key, each.Value)}"),
            .. maps,
        ];
    }

    /// <summary>One setting as a JSON value.</summary>
    public string Setting(string owner, string key, string otherwise) =>
        Value(key, Settings.GetValueOrDefault($"{owner}.{key}", otherwise));

    /// <summary>A table's path from the model's folder as a JSON string, or its paths as a list.</summary>
    public string File(string table)
    {
        string from = Path.GetFullPath(Path.Combine(Folder, "."));
        string Relative(string path)
        {
            // A step up from a linked folder starts at the folder that it links to.
            string plain = Path.GetRelativePath(from, path);
            string real = Links.Follow(Links.ToRead(path));
            bool arrives = Links.Follow(Path.Combine(Folder, plain)) == real;
            return arrives ? plain : Path.GetRelativePath(Links.Follow(Folder), real);
        }

        string[] paths = [.. Files[table].Select(path => Relative(path).Replace(Path.DirectorySeparatorChar, '/'))];
        return paths.Length == 1 ? JsonOutput.Literal(paths[0]) : List(paths);
    }

    /// <summary>A table as the model file names it.</summary>
    public string Table(string table) =>
        Members(table) is var members && members.Count + Files[table].Length > 1
            ? $"{{ {string.Join(", ", members.Prepend($"\"file\": {File(table)}"))} }}"
            : File(table);

    /// <summary>A table, or the files of the history, as the model file's reader will see them.</summary>
    public List<TableSource> Sources(string table, ReadLog log)
    {
        Node node = JsonText.Parse(Table(table), "--set", log);
        (table == "history" ? TableKeys.HistoryTable : TableKeys.Positions).Check(node, log);
        log.ThrowIfFailed();
        List<TableSource> sources = new Binding(node, Folder, new Origins(node), log).Tables(node)!;
        return [.. sources.Zip(Files[table], (source, path) => source with { Path = path, NamedAt = new Place($"--{table}") })];
    }

    public void CheckSettings()
    {
        string[] owners = [.. Files.Keys, "market"];
        foreach (string key in Settings.Keys.Where(key => !owners.Contains(key.Split('.')[0]) || !key.Contains('.')))
        {
            throw new Place("--set").Fail(
                $"{Words.Quote(key)} is not a table's name, a dot and a key, such as positions.sheet. "
                    + $"{Words.Suggest(key.Split('.')[0], owners)}"
            );
        }
    }

    private static bool InMap(string key, string map) => key.StartsWith(map + ".", StringComparison.Ordinal);

    /// <summary>
    /// Commas part the columns that are joined into a member, an asset or a date, and the values that "where" keeps.
    /// </summary>
    private static string MapMember(string key, string text)
    {
        bool isList = text.Contains(',') && (key is "columns.asset" or "columns.member" or "columns.date" || InMap(key, "where"));
        string single = InMap(key, "fxRates") ? Number(text) : JsonOutput.Literal(text);
        return $"{JsonOutput.Literal(key.Split('.', 2)[1])}: {(isList ? List(Items(text)) : single)}";
    }

    private static string[] Items(string text) =>
        text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static string List(string[] texts) => $"[{string.Join(", ", texts.Select(JsonOutput.Literal))}]";

    private static string Number(string text) =>
        NumberText.Parse(text, '.')?.ToString("R", CultureInfo.InvariantCulture) ?? JsonOutput.Literal(text);

    private static string Value(string key, string text) =>
        key switch
        {
            "ignoreColumns" or "totals" or "shortWords" or "clientWords" => List(Items(text)),
            "placeholders" => $"[{string.Join(", ", Items(text).Select(Number))}]",
            "repair" when text is "true" or "false" => text,
            "horizonDays" or "shrinkage" or "decay" or "volatilityScale" => Number(text),
            _ => JsonOutput.Literal(text),
        };
}
