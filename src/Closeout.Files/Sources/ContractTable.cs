using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>One row of a table of contracts. A term that is null was left empty.</summary>
internal sealed record ContractRow(string Name, Place Place)
{
    public string? Underlying { get; init; }

    public string? Currency { get; init; }

    public double? Multiplier { get; init; }

    public double? Delta { get; init; }

    public double? BasisVolatility { get; init; }

    public double? Volume { get; init; }

    public double? Spread { get; init; }

    /// <summary>Where each term is written, by the name of its role.</summary>
    public required Dictionary<string, Place> Cells { get; init; }

    /// <summary>True if it is defined by another asset's price, and not by a price of its own.</summary>
    public bool IsDerived => Underlying is not null || Delta is not (null or 1) || BasisVolatility is not (null or 0);
}

/// <summary>A table of contracts: how each trades, and what it is written on.</summary>
internal static class ContractTable
{
    private static readonly Role Asset = Role.Of(
        "asset",
        "contract|instrument|symbol|ticker|series|security|contract name|contract code|asset name|asset id|name|product|"
            + "tenor|bucket"
    );

    private static readonly Role Underlying = Role.Of("underlying", "underlier|underlying asset|underlying symbol|risk factor");
    private static readonly Role Delta = new("delta");
    private static readonly Role Basis = Role.Of("basisVolatility", "basis vol|basis risk");
    private static readonly Role Spread = Role.Of("spread", "bid ask spread|bid ask|bid offer spread|bid offer");

    private static readonly Role Volume = Role.Of(
        "volume",
        "daily volume|average daily volume|avg daily volume|adv|adtv|average volume|avg volume|traded volume"
    );

    /// <summary>The roles that hold numbers.</summary>
    private static readonly Role[] Terms = [Role.ExactMultiplier, Delta, Basis, Volume, Spread];

    public static List<ContractRow> Read(TableSource source, ReadLog log)
    {
        Role[] roles = [Asset, Underlying, Role.Currency, .. Terms];
        Table table = TableReader.Open(source, [], roles, log);
        Dictionary<Role, int> columns = roles[1..].ToDictionary(role => role, role => table.Column(role));
        int[] used = [.. columns.Values.Where(column => column >= 0)];
        int name = table.Require(Asset, used);
        if (used.Length == 0)
        {
            throw table.HeaderPlace.Fail(
                $"no column is named {Words.List(roles[1..].Select(role => role.Name), most: roles.Length)}. "
                    + "Rename them, or give their headers in this table's \"columns\"."
            );
        }

        int[] values = [.. Terms.Select(role => columns[role]).Where(column => column >= 0)];
        List<Row> rows = Rows(table, name, used, values);
        table.Describe([(name, "asset"), .. columns.Select(each => (each.Value, each.Key.Name))]);
        WarnOfUnread(table, [name, .. used], rows);
        var numbers = new NumberReader(table, rows, values);
        string? Text(Row row, Role role) => NumberText.IsGap(row[columns[role]]) ? null : row.Text(columns[role]);
        double? Number(Row row, Role role)
        {
            if (Text(row, role) is not string text)
            {
                return null;
            }

            if (role != Delta && NumberText.IsPercentage(row[columns[role]]))
            {
                string unit = role == Spread || role == Basis ? "price units" : "a plain number";
                log.Error(table.At(row, columns[role]), $"expected {unit}, but found {Words.Quote(text)}. Convert it.");
            }

            return numbers.Number(row, columns[role]);
        }

        return rows.ConvertAll(row => new ContractRow(row.Text(name), table.At(row, name))
        {
            Underlying = Text(row, Underlying),
            Currency = Text(row, Role.Currency),
            Multiplier = Number(row, Role.ExactMultiplier),
            Delta = Number(row, Delta),
            BasisVolatility = Number(row, Basis),
            Volume = Number(row, Volume),
            Spread = Number(row, Spread),
            Cells = columns.Where(each => each.Value >= 0).ToDictionary(each => each.Key.Name, each => table.At(row, each.Value)),
        });
    }

    /// <summary>
    /// A contract may leave every term empty. A row that holds only a name, after the last such term, is a note.
    /// </summary>
    private static List<Row> Rows(Table table, int name, int[] used, int[] values)
    {
        int last = table.Body.FindLastIndex(row => used.Any(column => row[column] is not null));
        bool IsContract(Row row, int i) =>
            used.Any(column => row[column] is not null) || (row[name] is not null && (i < last || row.Width > name + 1));
        List<Row> rows = table.Keep([.. table.Body.Where(IsContract)], [name, .. values]);
        if (rows.Count > Limits.Assets)
        {
            throw table.HeaderPlace.Fail(
                $"there are {Words.Count(rows.Count)} contracts, and the limit is {Words.Count(Limits.Assets)}. "
                    + "Leave out those that nobody holds and no hedge needs."
            );
        }

        var lines = new Dictionary<string, int>();
        foreach (Row row in rows)
        {
            if (row[name] is null)
            {
                table.Log.Error(table.At(row, name), "this row names no contract. Name it, or remove the row.");
            }
            else if (!lines.TryAdd(row.Text(name), row.Line))
            {
                table.Log.Error(
                    table.At(row, name),
                    $"{Words.Quote(row.Text(name))} is also on line {lines[row.Text(name)]}. Keep one row for each contract, "
                        + "or join the columns that tell them apart with this table's \"columns\": {\"asset\": [\"...\", "
                        + "\"...\"]}."
                );
            }
        }

        return rows;
    }

    /// <summary>
    /// A column of figures under an unknown header may be a term, which would otherwise keep its default unseen.
    /// </summary>
    private static void WarnOfUnread(Table table, int[] read, List<Row> rows)
    {
        string[] unread =
        [
            .. table
                .AllColumns.Except(read)
                .Where(column => !table.IsSettled(column) && !table.IsRowCounter(column, rows))
                .Where(column => rows.Exists(row => NumberText.IsNumber(row[column])))
                .Select(table.Name),
        ];
        if (unread.Length > 0)
        {
            table.Log.Warn(
                WarningCode.ColumnNotRead,
                $"{table.Grid.Label}: the figures under {string.Join(", ", unread)} were not read. If they are a "
                    + $"{string.Join(", ", Terms.Select(role => role.Name))}, say which in this table's \"columns\"; "
                    + "if not, list them in \"ignoreColumns\"."
            );
        }
    }
}
