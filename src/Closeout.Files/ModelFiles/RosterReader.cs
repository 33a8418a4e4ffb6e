using System.Text.Json;
using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Files.ModelFiles;

/// <summary>Who is on an exchange, with what its tables say of them. Nobody is, if its table of positions has faults.</summary>
/// <param name="Node">Its keys.</param>
/// <param name="Entries">Its participants.</param>
/// <param name="Multipliers">Units in one contract of each asset, on this exchange.</param>
internal sealed record Roster(Node Node, List<Entry> Entries, ImmutableArray<double> Multipliers)
{
    private readonly NameIndex index = new(Entries.Select(entry => entry.Name));

    public string Name => Node["name"]?.Text ?? "";

    /// <summary>A participant's name as the roster spells it. A table may use another case than the model file does.</summary>
    public string? Find(string name) => index.Find(name) is >= 0 and int place ? Entries[place].Name : null;
}

/// <summary>Reads an exchange's tables, and joins its positions, its settings and its participants by name.</summary>
internal sealed class RosterReader(Binding binding, QuotedMarket market)
{
    /// <summary>Each exchange's tables of positions and of settings, under the keys that name them.</summary>
    private readonly Dictionary<Node, TableSource> sources = [];

    private ReadLog Log => binding.Log;

    private ImmutableArray<string> Assets => market.Assets;

    public static Entry Inline(Node node)
    {
        var entry = new Entry(node["name"]?.Text ?? "", node);
        entry.Layers.Add(node);
        return entry;
    }

    public Roster[] Read(Node[] exchanges)
    {
        FindTables(exchanges, "positions");
        FindTables(exchanges, "settings");
        return Array.ConvertAll(exchanges, Read);
    }

    /// <summary>Exchanges that name one sheet of one file share it.</summary>
    private void FindTables(Node[] exchanges, string key)
    {
        var tables = new Dictionary<(string Path, string? Sheet), SharedTable>();
        foreach (Node exchange in exchanges)
        {
            if (exchange[key] is { } node && Log.Try(() => binding.Table(node)) is { } source)
            {
                var place = (File.Exists(source.Path) ? Links.Follow(source.Path) : source.Path, source.Sheet);
                tables.TryAdd(place, new SharedTable());
                sources[node] = tables[place].Add(source, exchange["name"]?.Text ?? "");
            }
        }
    }

    private Roster Read(Node node)
    {
        PositionTable? table = node["positions"] is { } positions ? Positions(positions, node) : null;
        ImmutableArray<double> multipliers = table is null ? market.Multipliers : Multipliers(table);
        List<Entry> entries = Entries(node.Path, node, table) ?? [];
        if (entries.Count > Limits.Participants)
        {
            throw node.Place.Fail(
                $"there are {Words.Count(entries.Count)} participants, and the limit is {Words.Count(Limits.Participants)}. "
                    + "Merge the smallest."
            );
        }

        return new Roster(node, entries, multipliers);
    }

    /// <summary>Null if the table has faults.</summary>
    private PositionTable? Positions(Node positions, Node exchange) =>
        Log.Try(() =>
        {
            if (!sources.TryGetValue(positions, out TableSource? source))
            {
                return null;
            }

            var table = PositionTable.Read(source, Assets, Log, market.Rows, market.Multipliers);
            bool othersHold = exchange["participants"].Items().Exists(each => each["position"] is not null);
            table.CheckSigns(othersTakeTheRest: othersHold || exchange["restOfMarket"] is not null);
            foreach ((string asset, string currency) in table.Terms.Currencies)
            {
                binding.Currencies.Add(CurrencySource.Positions, table.Place, asset, currency);
            }

            return table;
        });

    /// <summary>
    /// A table's multipliers hold on its whole exchange. Where the market has one too, it is the same one, and counts once.
    /// </summary>
    private ImmutableArray<double> Multipliers(PositionTable table)
    {
        double[] multipliers = [.. market.Multipliers];
        foreach ((int j, (double value, int line, int column)) in table.Terms.Multipliers)
        {
            if (multipliers[j] != 1 && multipliers[j] != value)
            {
                Log.Error(
                    table.Terms.At(line, column),
                    $"{Words.Quote(Assets[j])} has the multiplier {Words.Number(value)} here, "
                        + $"but {Words.Number(multipliers[j])} in the market. "
                        + "Make them equal, or list this column in this table's \"ignoreColumns\"."
                );
            }

            multipliers[j] = value;
        }

        if (!multipliers.SequenceEqual(market.Multipliers))
        {
            Log.Notes.Add($"{table.Place.File}: positions were multiplied by its multipliers: results show units of each asset.");
        }

        return [.. multipliers];
    }

    private List<Entry>? Entries(string path, Node node, PositionTable? table)
    {
        List<Node> inline = node["participants"].Items();
        string? rest = node["restOfMarket"].AsText();
        List<Entry> entries;
        if (node["positions"] is null)
        {
            entries = inline
                .FindAll(each => rest is null || each["name"]?.Text != rest || each["position"] is not null)
                .ConvertAll(Inline);
            if (entries.Count == 0 && (node["participants"]?.Faulty == true || node.Missing is not null))
            {
                binding.Origins.Silence(path);
            }
        }
        else if (table is not null)
        {
            entries = table.Rows.ConvertAll(row => new Entry(row.Name, Node.Container(row.Place))
            {
                Position = row.Position,
                Accounts = row.Accounts,
                ClearsThrough = row.ClearsThrough is string member ? (SettingsTable.Through(member), row.Place) : null,
            });
            binding.Origins.Set($"{path}.positions", table.Place);
            if (Assets.Length <= Limits.Assets && table.Mentioned.Length < Assets.Length)
            {
                Log.Warn(
                    WarningCode.AssetsNotMentioned,
                    $"The positions on {Words.Quote(node["name"]?.Text)} do not mention "
                        + $"{Words.List(Assets.Except(table.Mentioned.Select(j => Assets[j])))}: nobody is taken to hold any."
                );
            }

            var held = new NameIndex(entries.Select(entry => entry.Name));
            entries.AddRange(
                inline.Where(each => each["position"] is not null && held.Find(each["name"]?.Text ?? "") < 0).Select(Inline)
            );
        }
        else
        {
            binding.Origins.Silence(path);
            return null;
        }

        if (rest is not null)
        {
            entries.Add(RestOfMarket(node["restOfMarket"]!, entries));
        }

        HashSet<Node> ofClients = [.. entries.Where(entry => entry.ClearsThrough is not null).Select(entry => entry.Origin)];
        HashSet<Node> used = [.. entries.Select(entry => entry.Origin)];
        Join(inline.FindAll(each => !used.Contains(each)).ConvertAll(Inline), entries);
        if (node["settings"] is { } settings && sources.TryGetValue(settings, out TableSource? settingsSource))
        {
            Join(Log.Try(() => SettingsTable.Read(settingsSource, entries, Log)) ?? [], entries);
        }

        string[] clients = [.. entries.Where(entry => ofClients.Contains(entry.Origin)).Select(entry => entry.Name)];
        if (clients.Length > 0)
        {
            Log.Warn(
                WarningCode.ParticipantAdded,
                $"{table!.Place.File}: clients' positions were kept apart from their members' own, as "
                    + $"{Words.List(clients, most: 4)}. Each clears through its member. If that defaults, "
                    + "\"porting\" under \"default\" says whether the client moves to a survivor or is closed out too."
            );
        }

        return entries;
    }

    /// <summary>Adds each row of settings as a layer to the entry that it names.</summary>
    private void Join(List<Entry> settings, List<Entry> entries)
    {
        PoolClientsNamedAsOne(settings, entries);
        var index = new NameIndex(entries.Select(entry => entry.Name));
        var joined = new HashSet<int>();
        foreach (Entry row in settings)
        {
            if (row.Origin["name"] is not { Kind: JsonValueKind.String } name)
            {
                continue;
            }

            int place = index.Find(name.Text);
            if (place < 0)
            {
                name.Report(
                    $"there is no participant named {Words.Quote(name.Text)} to give these settings to. "
                        + $"{Words.Suggest(name.Text, entries.Select(entry => entry.Name))}",
                    Log
                );
            }
            else if (!joined.Add(place))
            {
                name.Report($"{Words.Quote(name.Text)} appears twice here. Merge its settings.", Log);
            }
            else
            {
                entries[place].Layers.Add(row.Origin);
                entries[place].ClearsThrough = row.ClearsThrough ?? entries[place].ClearsThrough;
            }
        }
    }

    /// <summary>
    /// Settings for "North clients", where North has several client accounts, make those one omnibus account. Such a setting
    /// may be an amount, which cannot be shared out.
    /// </summary>
    private void PoolClientsNamedAsOne(List<Entry> settings, List<Entry> entries)
    {
        var named = new NameIndex(settings.Select(row => row.Name));
        var known = new NameIndex(entries.Select(entry => entry.Name));
        foreach (Entry member in entries.FindAll(entry => entry.Accounts.Count > 1))
        {
            string name = PositionTable.AllClientsOf(member.Name);
            if (named.Find(name) < 0 || known.Find(name) >= 0)
            {
                continue;
            }

            List<Entry> clients = entries.FindAll(entry =>
                member.Accounts.Any(held => held.Account.IsClient == true && held.Holder == entry.Name)
            );
            if (clients.Count < 2 || clients.Exists(client => client.Layers.Count > 0))
            {
                continue;
            }

            var position = SparseVector.Sum(Assets.Length, [.. clients.Select(client => (client.Position!, 1.0))]);
            entries[entries.IndexOf(clients[0])] = clients[0] with { Name = name, Position = position };
            entries.RemoveAll(clients.Contains);
            Log.Warn(
                WarningCode.ReadingAssumed,
                $"{Words.Quote(name)} has settings, so {Words.List(clients.Select(client => client.Name), most: 4)} were netted "
                    + "as one omnibus account. If they are segregated, give the settings to each of those names instead."
            );
        }
    }

    private Entry RestOfMarket(Node name, List<Entry> entries)
    {
        IEnumerable<SparseVector> sound = entries
            .Select(entry => entry.Position ?? ParticipantBinder.Position(entry.Origin["position"]))
            .Where(held => held.Length == Assets.Length && double.IsFinite(Vectors.Sum(held.Values)));
        var position = SparseVector.Sum(Assets.Length, [.. sound.Select(held => (held, -1.0))]);
        Log.Warn(
            WarningCode.ParticipantAdded,
            $"{Words.Quote(name.Text)} was added, as asked, to take the other side of the positions. It trades, "
                + "posts margin and shares losses as one participant."
        );
        return new Entry(name.Text, name) { Position = position };
    }
}
