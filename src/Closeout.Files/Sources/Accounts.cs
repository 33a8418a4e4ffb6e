using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Tells a member's accounts apart: its own, and each of its clients'. A clearing house never nets them.</summary>
internal sealed class Accounts(HolderColumns columns)
{
    private const int MostTypes = 12;

    private static readonly Vocabulary Gross = new("gross");

    private readonly Table table = columns.Table;

    /// <summary>Each account under its type and its id, as they are written and as they are matched.</summary>
    private readonly Dictionary<(string Type, string Id), Account> known = [];

    /// <summary>True where the types only say what kind of firm each holder is.</summary>
    private bool allAreMembers;

    /// <summary>The accounts of a table of positions, with a warning of whatever had to be assumed.</summary>
    public static Accounts OfPositions(PositionColumns columns, List<Row> rows)
    {
        var accounts = new Accounts(columns);
        accounts.RefuseTotals(rows);
        if (columns.AccountType >= 0)
        {
            accounts.CheckTypes(rows);
        }

        return accounts;
    }

    /// <summary>
    /// The column of account types, or −1. By its header, it may hold codes; otherwise it must say house and client.
    /// </summary>
    public static int Find(HolderColumns columns, bool byHeader)
    {
        Table table = columns.Table;
        if (table.Source.Gives(PositionWords.AccountType))
        {
            return table.Require(PositionWords.AccountType);
        }

        bool MarksClients(int column) => columns.Says(column).Any(text => IsClient(table, column, text) == true);
        IEnumerable<int> coded = columns.Free.Where(column => IsCoded(columns, column));
        return byHeader
            ? columns.Ranked(PositionWords.AccountType).Concat(coded).FirstOrDefault(MarksClients, -1)
            : columns.Free.FirstOrDefault(column => SaysTypes(columns, column), -1);
    }

    /// <summary>The column that tells accounts of one type apart, or −1. It may be a finer type, as ISA is of Client.</summary>
    public static int FindIds(HolderColumns columns)
    {
        if (columns.Table.Source.Gives(PositionWords.Account))
        {
            return columns.Table.Require(PositionWords.Account);
        }

        // Accounts that are only called H and C tell no clients apart.
        return columns
            .Ranked(PositionWords.Account)
            .Concat(columns.Free.Where(column => SaysTypes(columns, column)))
            .OrderBy(column => columns.Says(column, MostTypes).All(PositionWords.PlainType.Has))
            .FirstOrDefault(-1);
    }

    /// <summary>A row's account. Spellings that differ only in case give the same one.</summary>
    public Account Of(Row row)
    {
        if (columns.AccountType < 0 && columns.Account < 0)
        {
            return Account.House;
        }

        string type = row.Text(columns.AccountType);
        string id = row.Text(columns.Account);
        if (!known.TryGetValue((type, id), out Account? account))
        {
            table.Optional(row, columns.AccountType);
            string kept = table.Optional(row, columns.Account) is null || NamesClientWithin(type) ? "" : id;
            known.TryAdd((Names.Fold(type), Names.Fold(kept)), new Account(type, kept, IsClient(type)));
            account = known[(type, id)] = known[(Names.Fold(type), Names.Fold(kept))];
        }

        return account;
    }

    private static bool SaysTypes(HolderColumns columns, int column)
    {
        Table table = columns.Table;
        string[] said = columns.Says(column, table.Source.ClientWords is null ? MostTypes : int.MaxValue);
        return table.Source.ClientWords is null
            ? said.Any(PositionWords.Client.Has)
                && said.All(text => PositionWords.Client.IsIn(text) || PositionWords.House.IsIn(text))
            : !Role.Member.Matches(table.Headers[column]) && said.Any(text => IsClient(table, column, text) == true);
    }

    /// <summary>
    /// True for a column of accounts that are called H and C, A1 and P1, or "North house" and "North client 2".
    /// </summary>
    private static bool IsCoded(HolderColumns columns, int column)
    {
        string header = columns.Table.Headers[column];
        bool ofAccounts = PositionWords.Holder.IsIn(header) || PositionWords.Member.Matches(header);
        bool? TypeOf(string text) => IsClient(columns.Table, column, text);
        bool IsCode(string text) => (ofAccounts || text is "C" or "H" or "F" or "M") && TypeOf(text) is not null;
        return columns.Says(column, MostTypes).All(IsCode)
            && columns.Says(column).All(IsCode)
            && (columns.Says(column).Any(text => TypeOf(text) == false) || columns.Says(column).All(PositionWords.IsClient));
    }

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
            // Among clients' names, "Corn House Ltd" may be one.
            bool IsOfHouse(string word) =>
                PositionWords.House.Has(word) || PositionWords.Holder.Has(word) || word.All(char.IsDigit);
            bool mayBeName =
                NamesClients(table.Headers[column]) && !PositionWords.House.Has(text) && !Vocabulary.WordsOf(text).All(IsOfHouse);
            return PositionWords.IsClient(text) ? true : mayBeName ? null : false;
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

    private bool? IsClient(string type) =>
        columns.AccountType < 0 ? null : type.Length == 0 || allAreMembers ? false : IsClient(table, columns.AccountType, type);

    /// <summary>True if the column of ids names the clients that share an omnibus account, which is still one.</summary>
    private bool NamesClientWithin(string type) =>
        columns.Account >= 0
        && !table.Source.Gives(PositionWords.Account)
        && PositionWords.Omnibus.IsIn(type)
        && !Gross.IsIn(type)
        && NamesClients(table.Headers[columns.Account])
        && !PositionWords.Holder.IsIn(table.Headers[columns.Account]);

    private void RefuseTotals(List<Row> rows)
    {
        // "Net" is likelier to say how an account is margined.
        bool IsTotal(string id) => PositionWords.Total.Has(id) || (PositionWords.BareTotal.Has(id) && Names.Letters(id) != "NET");
        string[] ids = columns.Account >= 0 && table.Source.Totals is null ? columns.Says(columns.Account) : [];
        foreach (string id in ids.Where(IsTotal))
        {
            foreach (Row row in rows.Where(row => row.Text(columns.Account) == id && Of(row).IsClient == true).Take(1))
            {
                table.Log.Error(
                    table.At(row, columns.Account),
                    $"{Words.Quote(id)} may be the sum of the member's accounts, which would then count twice. Keep the others "
                        + "with this table's \"where\"; or if it is an account, give the table \"totals\": []."
                );
            }
        }
    }

    private void CheckTypes(List<Row> rows)
    {
        int column = columns.AccountType;
        Account[] said = [.. rows.Select(Of).Distinct()];
        if (said.Any(account => account.IsClient == true) && !SplitsMembers(rows))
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

            allAreMembers = true;
            known.Clear();
            return;
        }

        string[] unknown = [.. said.Where(account => account.IsClient is null).Select(account => account.Type).Distinct()];
        if (unknown.Length > 0)
        {
            table.Log.Warn(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: rows with {Words.List(unknown, "or")} in {table.Name(column)} were added to the "
                    + "members' own positions. List what marks clients' positions in this table's \"clientWords\"."
            );
        }
    }

    /// <summary>False where the column may only say what kind of firm each holder is.</summary>
    private bool SplitsMembers(List<Row> rows) =>
        table.Source.Gives(PositionWords.AccountType)
        || NamesClients(table.Headers[columns.AccountType])
        || rows.GroupBy(row => Names.Fold(row.Text(columns.Member)), Of)
            .Any(own => own.DistinctBy(account => account.Client).Count() > 1);
}
