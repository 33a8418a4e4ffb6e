using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>Reads participants' settings from a table. An empty cell sets nothing.</summary>
internal static class SettingsTable
{
    private static readonly Role Risk = new("risk", "risk measure", "risk type");
    private static readonly Role ClearsThrough = new("clearsThrough", "clearing member", "clearer");
    private static readonly Role[] RiskParameters =
    [
        new("level", "risk level", "es level"),
        new("aversion", "risk aversion"),
        new("multiplier", "risk multiplier"),
    ];
    private static readonly string[] RiskTypes = ["es", "entropic", "stdev"];

    private static readonly Role[] Numbers =
    [
        new("defaultProbability", "pd", "probability of default"),
        new("hedgeCorrelation"),
        new("residualVolatility"),
        new("margin", "initial margin"),
        new("fundContribution", "default fund contribution", "contribution"),
    ];

    public static List<Entry> Read(TableSource source, ReadLog log)
    {
        Role[] roles = [Risk, ClearsThrough, .. RiskParameters, .. Numbers];
        Table table = TableReader.Open(source, [], [Role.Member, .. roles], log);
        Dictionary<Role, int> columns = roles.ToDictionary(role => role, role => table.Column(role));
        int name = table.Require(Role.Member, [.. columns.Values]);
        foreach (int column in Enumerable.Range(0, table.Headers.Length).Except([name, .. columns.Values]))
        {
            if (
                !table.IsSettled(column)
                && Names.Letters(table.Headers[column]).TrimEnd('S')
                    is not ("" or "NOTE" or "COMMENT" or "REMARK" or "DESCRIPTION")
            )
            {
                log.Error(
                    table.AtHeader(column),
                    $"this is not a setting. {Words.Suggest(table.Headers[column], roles.Select(role => role.Name))} To pass "
                        + "it over, list it in this table's \"ignoreColumns\"."
                );
            }
        }

        int[] used = [.. columns.Values.Where(column => column >= 0)];
        List<Row> rows = table.Keep(table.Body.FindAll(row => used.Any(column => !NumberText.IsGap(row[column]))), [name]);
        table.Describe([(name, "member"), .. columns.Select(each => (each.Value, each.Key.Name))]);
        var numbers = new NumberReader(table, rows, [.. used.Except([columns[Risk], columns[ClearsThrough]])]);
        return rows.ConvertAll(row =>
        {
            bool Has(Role role) => !NumberText.IsGap(row[columns[role]]);
            Node With(Node target, Role[] keys) =>
                keys.Where(Has)
                    .Aggregate(target, (node, role) =>
                        node.Add(role.Name, Node.Of(table.At(row, columns[role]), numbers.Number(row, columns[role])))
                    );

            Node settings = With(
                Node.Container(table.At(row, name)).Add("name", Node.Of(table.At(row, name), row.Text(name))),
                Numbers
            );
            int implied = Array.FindIndex(RiskParameters, Has);
            if (Has(Risk) || implied >= 0)
            {
                Place place = table.At(row, columns[Has(Risk) ? Risk : RiskParameters[implied]]);
                settings.Add(
                    "risk",
                    With(
                        Node.Container(place)
                            .Add("type", RiskType(Has(Risk) ? row.Text(columns[Risk]) : RiskTypes[implied], place, log)),
                        RiskParameters
                    )
                );
            }

            // A member's own name in this column says that it clears for itself.
            int clearer = columns[ClearsThrough];
            bool isClient = Has(ClearsThrough) && Names.Fold(row.Text(clearer)) != Names.Fold(row.Text(name));
            return new Entry(row.Text(name), settings)
            {
                ClearsThrough = isClient ? (Clearing(row.Text(clearer)), table.At(row, clearer)) : null,
            };
        });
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
