using System.Globalization;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.ModelFiles;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Starters;

/// <summary>The files and settings that a first model is written from.</summary>
/// <param name="ModelPath">Where the model will be, which its paths are relative to.</param>
/// <param name="Files">The path of each table, by its name: positions, and history or assets and correlation.</param>
/// <param name="Settings">Values by "table.key" or "market.key", as typed.</param>
internal sealed record StarterRequest(
    string ModelPath,
    IReadOnlyDictionary<string, string> Files,
    IReadOnlyDictionary<string, string> Settings
)
{
    public IReadOnlyList<string> Defaulters { get; init; } = [];

    public string? RestOfMarket { get; init; }

    public string Folder => Path.GetDirectoryName(ModelPath) ?? "";

    /// <summary>The keys that were set for a table or for the market, each as a JSON member.</summary>
    public List<string> Members(string owner, params string[] except)
    {
        (string Key, string Value)[] own =
        [
            .. Settings
                .Where(each => each.Key.StartsWith(owner + ".", StringComparison.Ordinal))
                .Select(each => (each.Key[(owner.Length + 1)..], each.Value)),
        ];
        string[] columns =
        [
            .. own.Where(each => each.Key.StartsWith("columns.", StringComparison.Ordinal))
                .Select(each => $"{JsonOutput.Literal(each.Key["columns.".Length..])}: {JsonOutput.Literal(each.Value)}"),
        ];
        return
        [
            .. own.Where(each => !except.Contains(each.Key) && !each.Key.StartsWith("columns.", StringComparison.Ordinal))
                .Select(each => $"{JsonOutput.Literal(each.Key)}: {Value(each.Key, each.Value)}"),
            .. columns.Length == 0 ? Array.Empty<string>() : [$"\"columns\": {{ {string.Join(", ", columns)} }}"],
        ];
    }

    /// <summary>One setting as a JSON value.</summary>
    public string Setting(string owner, string key, string otherwise) =>
        Value(key, Settings.GetValueOrDefault($"{owner}.{key}", otherwise));

    /// <summary>A table's path from the model's folder, as a JSON string.</summary>
    public string File(string table) =>
        JsonOutput.Literal(
            Path.GetRelativePath(Path.GetFullPath(Path.Combine(Folder, ".")), Files[table])
                .Replace(Path.DirectorySeparatorChar, '/')
        );

    /// <summary>A table as the model file names it.</summary>
    public string Table(string table) =>
        Members(table) is { Count: > 0 } members ? $"{{ \"file\": {File(table)}, {string.Join(", ", members)} }}" : File(table);

    /// <summary>A table as the model file's reader will see it.</summary>
    public TableSource Source(string table, ReadLog log)
    {
        Node node = JsonText.Parse(Table(table), "--set", log);
        (table == "history" ? TableKeys.HistoryTable : TableKeys.Table).Check(node, log);
        log.ThrowIfFailed();
        return new Binding(node, Folder, new Origins(node), log).Table(node)! with
        {
            Path = Files[table],
            NamedAt = new Place($"--{table}"),
        };
    }

    public void CheckSettings()
    {
        string[] owners = [.. Files.Keys, "market"];
        foreach (string key in Settings.Keys.Where(key => !owners.Contains(key.Split('.')[0]) || !key.Contains('.')))
        {
            throw new Place("--set").Fail(
                $"{Words.Quote(key)} is not a table's name, a dot and a key, such as positions.sheet. {Words.Suggest(key.Split('.')[0], owners)}"
            );
        }
    }

    private static string Value(string key, string text) =>
        key switch
        {
            "ignoreColumns" =>
                $"[{string.Join(", ", text.Split(',', StringSplitOptions.TrimEntries).Select(JsonOutput.Literal))}]",
            "repair" when text is "true" or "false" => text,
            "horizonDays" or "shrinkage" or "volatilityScale" when NumberText.Parse(text, '.') is double number =>
                number.ToString("R", CultureInfo.InvariantCulture),
            _ => JsonOutput.Literal(text),
        };
}
