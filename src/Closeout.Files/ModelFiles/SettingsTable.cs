using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>
/// Reads participants' settings from a table, as the objects that the model file could have held. An empty cell sets nothing.
/// </summary>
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

    public static List<Node> Read(TableSource source, ReadLog log)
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
            return Has(ClearsThrough) && Names.Fold(row.Text(columns[ClearsThrough])) != Names.Fold(row.Text(name))
                ? settings.Add(
                    ClearsThrough.Name,
                    Shares(row.Text(columns[ClearsThrough]), table.At(row, columns[ClearsThrough]))
                )
                : settings;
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
    private static Node Shares(string text, Place place)
    {
        if (Names.Fold(text) == "BEST")
        {
            return Node.Of(place, "best");
        }

        (string Member, double? Share)[] parts =
        [
            .. text.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .Select(part =>
                    part.LastIndexOfAny([':', '=']) is > 0 and int at
                        ? (part[..at].Trim(), NumberText.Parse(part[(at + 1)..].Replace(',', '.'), '.'))
                        : (part, null)
                ),
        ];
        return (parts.Length > 0 && parts.All(part => part.Share is not null) ? parts : [(text, 1)]).Aggregate(
            Node.Container(place),
            (node, part) => node.Add(part.Member, Node.Of(place, part.Share!.Value))
        );
    }
}
