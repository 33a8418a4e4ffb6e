using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Tells a member's own positions from its clients', which a clearing house never nets against each other.</summary>
internal sealed class Accounts
{
    private const int MostTypes = 12;

    private readonly int column;
    private readonly HashSet<string> ofClients = [];

    public Accounts(PositionColumns columns, List<Row> rows)
    {
        Table table = columns.Table;
        column = columns.AccountType;
        if (column < 0)
        {
            return;
        }

        string[] said = [.. rows.Select(row => row.Text(column)).Where(text => text.Length > 0).Distinct()];
        ofClients = [.. said.Where(text => IsClient(table, column, text) == true)];
        if (!SplitsMembers(columns, rows))
        {
            if (!table.IsSettled(column))
            {
                table.Log.Warn(
                    WarningCode.ColumnNotRead,
                    $"{table.Grid.Label}: {table.Name(column)} marks some holders as clients, but none has both its own and "
                        + "clients' rows, so all were read as members. Give clients a \"clearsThrough\"; "
                        + "or if those rows are members' client accounts, name the "
                        + "column with this table's \"columns\": {\"accountType\": \"...\"}; or list it in \"ignoreColumns\"."
                );
            }

            ofClients.Clear();
            return;
        }

        string[] unknown = [.. said.Where(text => IsClient(table, column, text) is null)];
        if (unknown.Length > 0)
        {
            table.Log.Warn(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: rows with {Words.List(unknown, "or")} in {table.Name(column)} were added to the "
                    + "members' own positions. List what marks clients' positions in this table's \"clientWords\"."
            );
        }
    }

    /// <summary>
    /// The column of account types, or −1. By its header, it may hold codes; otherwise it must say house and client.
    /// </summary>
    public static int Find(PositionColumns columns, bool byHeader)
    {
        Table table = columns.Table;
        if (table.Source.Gives(PositionWords.AccountType))
        {
            return table.Require(PositionWords.AccountType);
        }

        if (byHeader)
        {
            IEnumerable<int> likely = columns
                .Ranked(PositionWords.AccountType)
                .Concat(columns.Free.Where(column => IsCoded(columns, column)));
            return likely.FirstOrDefault(column => columns.Says(column).Any(text => IsClient(table, column, text) == true), -1);
        }

        bool SaysTypes(int column)
        {
            string[] said = columns.Says(column, table.Source.ClientWords is null ? MostTypes : int.MaxValue);
            return table.Source.ClientWords is null
                ? said.Any(PositionWords.Client.Has)
                    && said.All(text => PositionWords.Client.IsIn(text) || PositionWords.House.IsIn(text))
                : !Role.Member.Matches(table.Headers[column]) && said.Any(text => IsClient(table, column, text) == true);
        }

        return columns.Free.FirstOrDefault(SaysTypes, -1);
    }

    /// <summary>What a row's account type says, if it is a client's; null if the position is the member's own.</summary>
    public string? ClientOf(Row row) => ofClients.Contains(row.Text(column)) ? row.Text(column) : null;

    /// <summary>
    /// True for a column of accounts that are called H and C, A1 and P1, or "North house" and "North client 2".
    /// </summary>
    private static bool IsCoded(PositionColumns columns, int column)
    {
        string header = columns.Table.Headers[column];
        bool ofAccounts = PositionWords.Holder.IsIn(header) || PositionWords.Member.Matches(header);
        bool?[] types = [.. columns.Says(column).Select(text => IsClient(columns.Table, column, text))];
        return (ofAccounts || columns.Says(column).All(text => text is "C" or "H" or "F" or "M"))
            && types.Contains(false)
            && !types.Contains(null);
    }

    /// <summary>False where the column may only say what kind of firm each holder is.</summary>
    private bool SplitsMembers(PositionColumns columns, List<Row> rows) =>
        ofClients.Count == 0
        || columns.Table.Source.Gives(PositionWords.AccountType)
        || NamesClients(columns.Table.Headers[column])
        || rows.GroupBy(row => Names.Fold(row.Text(columns.Member)))
            .Any(own => own.DistinctBy(row => ClientOf(row) is null).Count() > 1);

    private static bool NamesClients(string header) => PositionWords.IsClient(header) && !header.Contains('/');

    /// <summary>Null if the text says neither.</summary>
    private static bool? IsClient(Table table, int column, string text)
    {
        if (table.Source.ClientWords is { } words)
        {
            return words.Any(word => Names.Fold(word) == Names.Fold(text));
        }

        if (PositionWords.House.IsIn(text) || PositionWords.Client.IsIn(text))
        {
            return PositionWords.IsClient(text);
        }

        // Under a header such as "Client", any name or a yes marks a client's row.
        string code = Names.Letters(text).TrimEnd("0123456789".ToCharArray());
        if (NamesClients(table.Headers[column]))
        {
            return !NumberText.IsGap(text) && Names.Letters(text) is not ("N" or "NO" or "FALSE" or "0");
        }

        // Client and agent; house, firm, proprietary and market maker.
        return code switch
        {
            "C" or "A" => true,
            "H" or "F" or "P" or "M" or "PP" => false,
            _ => null,
        };
    }
}
