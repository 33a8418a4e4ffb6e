using Closeout.Files.Tables;

namespace Closeout.Files.Sources;

/// <summary>The columns of a table whose rows belong to members and their accounts, as they are given roles one by one.</summary>
internal abstract class HolderColumns(Table table)
{
    private readonly Dictionary<int, string> roles = [];
    private readonly Dictionary<int, string[]> said = [];

    public Table Table => table;

    /// <summary>Each role's column is −1 if there is none.</summary>
    public int Member { get; protected init; } = -1;

    /// <summary>Tells house from client.</summary>
    public int AccountType { get; protected init; } = -1;

    /// <summary>Tells one client's account from another's.</summary>
    public int Account { get; protected init; } = -1;

    /// <summary>The rows that surely hold data, by which a column is judged.</summary>
    public List<Row> Sure { get; protected init; } = [];

    /// <summary>The columns that have no role, and that the settings do not pass over.</summary>
    public IEnumerable<int> Free =>
        Table.AllColumns.Where(column => !HasRole(column) && !Table.IsIgnored(column) && !Table.IsJoined(column));

    public IEnumerable<(int Column, string Role)> Roles => roles.OrderBy(each => each.Key).Select(each => (each.Key, each.Value));

    /// <summary>The columns that say whose a row is, and that a pivot writes once for a group of rows.</summary>
    public int[] HolderLabels =>
        [
            Member,
            AccountType > Member || Says(AccountType).Any(PositionWords.House.IsIn) ? AccountType : -1,
            Account > Member ? Account : -1,
        ];

    /// <summary>The different things that a column says in the sure rows.</summary>
    public string[] Says(int column) => said.GetValueOrDefault(column) ?? Says(column, int.MaxValue);

    /// <summary>The first few of them, for which a long table need not be read to its end.</summary>
    public string[] Says(int column, int most)
    {
        if (column < 0 || said.ContainsKey(column))
        {
            return [.. said.GetValueOrDefault(column, []).Take(most)];
        }

        string[] first = [.. Sure.Select(row => row.Text(column)).Where(text => text.Length > 0).Distinct().Take(most)];
        if (first.Length < most)
        {
            said[column] = first;
        }

        return first;
    }

    /// <summary>
    /// The column that the settings give a role, or else the free one whose header is the most usual for it; or −1.
    /// </summary>
    public int Named(Role role) => Table.Source.Gives(role) ? Table.Require(role) : Ranked(role).FirstOrDefault(-1);

    /// <summary>The free columns that have a usual header of a role, the likeliest first.</summary>
    public IEnumerable<int> Ranked(Role role)
    {
        int Rank(int column) => role.Rank(Table.Headers[column]);
        int[] ranked = [.. Free.Where(column => Rank(column) >= 0).OrderBy(Rank)];
        return ranked is [int first, int second, ..] && Names.Fold(Table.Headers[first]) == Names.Fold(Table.Headers[second])
            ? throw Table.HeaderPlace.Fail($"more than one column is named {Table.Name(first)}. Rename or remove all but one.")
            : ranked;
    }

    protected bool HasRole(int column) => roles.ContainsKey(column);

    protected int Take(int column, string role)
    {
        if (column >= 0)
        {
            roles[column] = role;
        }

        return column;
    }
}
