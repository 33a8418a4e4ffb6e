using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>Reads participants' settings from a table. An empty cell sets nothing.</summary>
internal sealed class SettingsTable
{
    private static readonly string[] RiskTypes = ["es", "entropic", "stdev"];

    private readonly SettingsColumns columns;
    private readonly Table table;
    private readonly List<Row> rows;
    private readonly NumberReader numbers;
    private readonly PostedAmounts posted;

    private SettingsTable(SettingsColumns columns, NameIndex participants)
    {
        this.columns = columns;
        table = columns.Table;
        if (columns.IsByAccount)
        {
            table.FillDown(columns.HolderLabels);
        }

        bool IsTotal(string name) => participants.Find(name) < 0 && PositionWords.Total.Has(name);
        bool IsUnits(Row row) => row.Texts.All(text => Unit.Of(text) is not null) && !row.Has(columns.Member);
        rows = table.Keep(columns.Sure.FindAll(row => !IsTotal(row.Text(columns.Member)) && !IsUnits(row)), [columns.Member]);
        int[] money = [columns[SettingsColumns.Margin], columns[SettingsColumns.Contribution], columns[SettingsColumns.Residual]];
        int[] shares = [.. SettingsColumns.Shares.Select(role => columns[role])];
        int[] texts = [columns[SettingsColumns.Risk], columns[SettingsColumns.ClearsThrough]];
        numbers = new NumberReader(
            table,
            rows,
            (Measure.Money, money),
            (Measure.Share, shares),
            (Measure.Level, [.. columns.Used.Except([.. money, .. shares, .. texts])])
        );
        table.Describe(columns.Roles.Where(each => table.Headers[each.Column].Length > 0));

        // A failed lookup is never a default, even in a row that has nothing else.
        foreach (Row row in table.Body)
        {
            Array.ForEach(columns.Used, column => table.Optional(row, column));
        }

        posted = new PostedAmounts(columns, numbers);
    }

    /// <summary>The settings of each participant that has any. Whoever joins them to the roster refuses unknown names.</summary>
    public static List<Entry> Read(TableSource source, List<Entry> roster, ReadLog log)
    {
        var index = new NameIndex(roster.Select(entry => entry.Name));
        Role[] roles = [Role.Member, .. SettingsColumns.All, PositionWords.AccountType];
        Table table = ExchangeRows.Open(source, TableReader.Find(source, [], roles, log), roles, log, mayBeListing: false);
        var columns = new SettingsColumns(table, index);
        bool hasAmounts = columns[SettingsColumns.Margin] >= 0 || columns[SettingsColumns.Contribution] >= 0;
        if (hasAmounts && table.Exchange < 0 && source.Shared?.Readers.Count(each => each.Where.Count == 0) > 1)
        {
            log.Warn(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: each amount was taken to be posted in full on every exchange that names this table. "
                    + "Say where each is posted in a column 'Exchange'."
            );
        }

        return new SettingsTable(columns, index).Read(roster, index);
    }

    private List<Entry> Read(List<Entry> roster, NameIndex index)
    {
        List<List<HolderRows>> members = [];
        foreach (IGrouping<int, Row> own in rows.GroupBy(row => index.Find(row.Text(columns.Member))))
        {
            HolderRows Alone(Row row) =>
                new(row.Text(columns.Member), [row], ClearsElsewhere(row) || (own.Key >= 0 && roster[own.Key].IsClient));
            members.AddRange(
                columns.IsByAccount && own.Key >= 0
                    ? [posted.Split(roster[own.Key], own)]
                    : own.Select(row => new List<HolderRows> { Alone(row) })
            );
        }

        List<Row[]> added = [.. members.SelectMany(each => each, (_, each) => each.Rows.ToArray()).Where(own => own.Length > 1)];
        AddingUp.CheckRepeats(table, added, row => numbers.Find(row, columns[SettingsColumns.Margin]) ?? 0);
        bool repeats = members.Exists(posted.Repeats);
        List<Entry> entries = [];
        foreach (List<HolderRows> holders in members)
        {
            Node? contribution = posted.Contribution(holders, repeats);
            if (holders.SelectMany(holder => holder.Rows).FirstOrDefault() is { } first)
            {
                entries.Add(Settings(holders[0], first, contribution));
                entries.AddRange(holders.Skip(1).Select(client => Settings(client, client.Rows[0], contribution: null)));
            }
        }

        return entries;
    }

    private Entry Settings(HolderRows holder, Row first, Node? contribution)
    {
        Dictionary<Role, Row> given = SettingsColumns
            .All.Except([SettingsColumns.Margin, SettingsColumns.Contribution])
            .Select(role => (Role: role, Row: RowWith(holder, columns[role])))
            .Where(each => each.Row is not null)
            .ToDictionary(each => each.Role, each => each.Row!);
        Place At(Role role) => table.At(given[role], columns[role]);
        string Text(Role role) => given[role].Text(columns[role]);
        Node With(Node target, Role[] keys) =>
            keys.Where(given.ContainsKey)
                .Aggregate(target, (node, role) =>
                    node.Add(role.Name, Node.Of(At(role), numbers.Number(given[role], columns[role])))
                );

        Place named = table.At(first, columns.Member);
        Node settings = With(Node.Container(named).Add("name", Node.Of(named, holder.Name)), SettingsColumns.Traits);
        if (posted.Margin(holder) is { } margin)
        {
            settings.Add(SettingsColumns.Margin.Name, margin);
        }

        if (contribution is not null)
        {
            settings.Add(SettingsColumns.Contribution.Name, contribution);
        }

        Role[] parameters = SettingsColumns.RiskParameters;
        int implied = Array.FindIndex(parameters, given.ContainsKey);
        bool hasType = given.ContainsKey(SettingsColumns.Risk);
        if (hasType || implied >= 0)
        {
            Place place = At(hasType ? SettingsColumns.Risk : parameters[implied]);
            Node type = RiskType(hasType ? Text(SettingsColumns.Risk) : RiskTypes[implied], place, table.Log);
            settings.Add("risk", With(Node.Container(place).Add("type", type), parameters));
        }

        Role through = SettingsColumns.ClearsThrough;
        bool isClient = given.TryGetValue(through, out Row? row) && ClearsElsewhere(row);
        return new Entry(holder.Name, settings) { ClearsThrough = isClient ? (Clearing(Text(through)), At(through)) : null };
    }

    /// <summary>A member's own name in the column of clearers says that it clears for itself.</summary>
    private bool ClearsElsewhere(Row row) =>
        columns[SettingsColumns.ClearsThrough] is int clearer
        && !NumberText.IsGap(row[clearer])
        && Names.Fold(row.Text(clearer)) != Names.Fold(row.Text(columns.Member));

    /// <summary>The first of a participant's rows that fills a column, with which the others must agree; or null.</summary>
    private Row? RowWith(HolderRows holder, int column)
    {
        Row[] differing =
        [
            .. holder.Rows.Where(row => !NumberText.IsGap(row[column])).DistinctBy(row => Names.Fold(row.Text(column))),
        ];
        if (differing is [Row first, Row other, ..])
        {
            table.Log.Error(
                table.At(other, column),
                $"{Words.Quote(holder.Name)} has {Words.Quote(first.Text(column))} on line {first.Line}. "
                    + "Make the two equal, or leave one empty."
            );
        }

        return differing.FirstOrDefault();
    }

    private static Node RiskType(string text, Place place, ReadLog log)
    {
        Node type = Node.Of(
            place,
            Names.Letters(text) switch
            {
                "ES" or "EXPECTEDSHORTFALL" or "CVAR" => "es",
                "ENTROPIC" => "entropic",
                "STDEV" or "STANDARDDEVIATION" => "stdev",
                _ => text,
            }
        );
        new Choice(RiskTypes).Check(type, log);
        return type;
    }

    /// <summary>"best", one member's name, or shares such as "North: 60%; South: 40%".</summary>
    private static Clearing Clearing(string text)
    {
        if (Names.Fold(text) == "BEST")
        {
            return new BestClearing();
        }

        var shares = new List<ClearingShare>();
        foreach (string part in text.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            int at = part.LastIndexOfAny([':', '=']);
            if (at <= 0 || NumberText.Parse(part[(at + 1)..].Replace(',', '.'), '.') is not double share)
            {
                return Through(text);
            }

            shares.Add(new ClearingShare(part[..at].Trim(), share));
        }

        return shares.Count > 0 ? new FixedClearing([.. shares]) : Through(text);
    }

    public static FixedClearing Through(string member) => new([new ClearingShare(member, 1)]);
}
