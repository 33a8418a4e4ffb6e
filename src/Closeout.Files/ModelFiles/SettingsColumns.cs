using Closeout.Files.Sources;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>Gives the columns of a table of settings their roles. Members and accounts are named as in positions.</summary>
internal sealed class SettingsColumns : HolderColumns
{
    private readonly Dictionary<Role, int> settings;

    public SettingsColumns(Table table, NameIndex participants)
        : base(table)
    {
        settings = All.ToDictionary(role => role, role => table.Column(role));
        int name = table.Column(Role.Member, [.. settings.Values]);
        int clearer = settings[ClearsThrough];

        // "Clearing member" says whom a client clears through only if another column names the participants.
        bool NamesAccounts(int column) =>
            !table.Source.Gives(Role.Member)
            && PositionWords.Account.Matches(table.Headers[column])
            && table.Body.TrueForAll(row => participants.Find(row.Text(column)) < 0);
        bool mayBeMember = clearer >= 0 && !table.Source.Gives(ClearsThrough) && Role.Member.Matches(table.Headers[clearer]);
        if (mayBeMember && (name < 0 || NamesAccounts(name)))
        {
            (name, settings[ClearsThrough]) = (clearer, -1);
        }

        foreach ((Role role, int column) in settings)
        {
            Take(column, role.Name);
        }

        foreach (int column in Free.Where(IsRemark).ToList())
        {
            Take(column, "not read");
        }

        foreach (int column in Free.Where(column => ColumnUnits.HeadsUnits(table.Headers[column])).ToList())
        {
            Take(column, "unit");
        }

        Used = [.. settings.Values.Where(column => column >= 0)];
        name = name < 0 || NamesAccounts(name) ? Ranked(PositionWords.Member).FirstOrDefault(name) : name;
        Member = Take(name >= 0 ? name : table.Require(Role.Member, Used), "member");
        bool HasDash(Row row) => IsDash(row, Margin) || IsDash(row, Contribution);
        Sure = table.Body.FindAll(row =>
            Used.Any(column => !NumberText.IsGap(row[column])) || (HasDash(row) && row.Text(Member).Any(char.IsLetterOrDigit))
        );
        AccountType = Take(FindAccountType(), "account type");
        Account = Take(Accounts.FindIds(this), "account");
        if (IsByAccount && this[Margin] >= 0)
        {
            // An account whose margin is missing leaves its holder's sum short, so its row is no mere note.
            bool IsAccount(Row row) => row.Has(Account >= 0 ? Account : AccountType) && participants.Find(row.Text(Member)) >= 0;
            Sure = [.. Sure.Union(table.Body.Where(IsAccount)).OrderBy(row => row.Line)];
        }

        foreach (int column in Free.Where(column => !table.IsSettled(column)))
        {
            table.Log.Error(
                table.AtHeader(column),
                $"this is not a setting. {Words.Suggest(table.Headers[column], All.Select(role => role.Name))} To pass "
                    + "it over, list it in this table's \"ignoreColumns\"."
            );
        }
    }

    public static Role Risk { get; } = new("risk", "risk measure", "risk type");

    public static Role ClearsThrough { get; } = new("clearsThrough", "clearing member", "clearer");

    public static Role Margin { get; } = Role.Of("margin", "initial margin|im|posted margin|margin posted");

    public static Role Contribution { get; } =
        Role.Of("fundContribution", "default fund contribution|contribution|default fund|guaranty fund|clearing fund");

    public static Role[] RiskParameters { get; } =
    [new("level", "risk level", "es level"), new("aversion", "risk aversion"), new("multiplier", "risk multiplier")];

    public static Role Residual { get; } = new("residualVolatility");

    /// <summary>The numbers that describe a participant, and so do not add up over its accounts.</summary>
    public static Role[] Traits { get; } =
        [new("defaultProbability", "pd", "probability of default"), new("hedgeCorrelation"), Residual];

    /// <summary>Those that may be in percent.</summary>
    public static Role[] Shares { get; } = [RiskParameters[0], .. Traits[..2]];

    public static Role[] All { get; } = [Risk, ClearsThrough, .. RiskParameters, .. Traits, Margin, Contribution];

    /// <summary>The columns that hold settings.</summary>
    public int[] Used { get; }

    /// <summary>True if there is a row for each account, and not for each participant.</summary>
    public bool IsByAccount => AccountType >= 0 || Account >= 0;

    /// <summary>A setting's column, or −1.</summary>
    public int this[Role role] => settings[role];

    /// <summary>True for the dash that accounts show for no money.</summary>
    public bool IsDash(Row row, Role amount) => row.Has(this[amount]) && row.IsBlank(this[amount]);

    private bool IsRemark(int column) =>
        Names.Letters(Table.Headers[column]).TrimEnd('S') is "" or "NOTE" or "COMMENT" or "REMARK" or "DESCRIPTION"
        && !Table.Source.NamedHeaders.Contains(Table.Headers[column]);

    /// <summary>Here a type need not mark any client: the positions know what it means.</summary>
    private int FindAccountType()
    {
        bool SaysHouse(int column) => Says(column) is { Length: > 0 } said && said.All(PositionWords.House.Has);
        int[] found =
        [
            Accounts.Find(this, byHeader: false),
            Accounts.Find(this, byHeader: true),
            .. Ranked(PositionWords.AccountType),
            .. Free.Where(SaysHouse),
        ];
        return found.FirstOrDefault(column => column >= 0, -1);
    }
}
