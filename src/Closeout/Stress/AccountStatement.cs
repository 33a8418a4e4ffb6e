using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>
/// How one defaulted account is settled. A gain is a negative loss, and
/// Margin + Contribution − Loss − FromClients = Returned − Shortfall.
/// </summary>
public sealed class AccountStatement
{
    private AccountStatement(DefaultStress stress, StressedLosses losses, int index, double fromClients)
    {
        DefaultedAccount account = stress.Default.Accounts[index];
        Collateral margin = stress.Margins[index];
        Collateral contribution = account.IsClient ? default : stress.Resources.Contribution(account.Member);
        Member = account.Member;
        Client = account.IsClient ? account.Owner : null;
        RealisedLoss = account.RealisedLoss;
        Cash = stress.Default.Shares[index] * losses.Cost;
        StressLoss = losses.Move.BookLosses[index];
        FromClients = fromClients;
        Margin = margin.Amount;
        Contribution = contribution.Amount;
        Modelled = margin.Modelled || contribution.Modelled;
    }

    /// <summary>The defaulter.</summary>
    public string Member { get; }

    /// <summary>The client that is not ported. Null for the defaulter's house account.</summary>
    public string? Client { get; }

    /// <summary>What it has lost up to the last marks.</summary>
    public double RealisedLoss { get; }

    /// <summary>Its share of the close-out's cash cost.</summary>
    public double Cash { get; }

    /// <summary>What it loses in the stress. 0 once the waterfall is final.</summary>
    public double StressLoss { get; }

    /// <summary>Those three together.</summary>
    public double Loss => RealisedLoss + Cash + StressLoss;

    /// <summary>For a house account, the sum of its clients' shortfalls.</summary>
    public double FromClients { get; }

    /// <summary>The margin that is held for it.</summary>
    public double Margin { get; }

    /// <summary>For a house account, the member's default fund contribution.</summary>
    public double Contribution { get; }

    /// <summary>True if either of those is what the model would call, and not what was posted.</summary>
    public bool Modelled { get; }

    /// <summary>What the margin pays.</summary>
    public double FromMargin => Math.Clamp(Owed, 0, Math.Max(0, Margin));

    /// <summary>What the contribution pays.</summary>
    public double FromContribution => Math.Clamp(Owed - FromMargin, 0, Math.Max(0, Contribution));

    /// <summary>What those leave. A client's passes to the house account, and that one's to the shared layers.</summary>
    public double Shortfall => Math.Max(0, Owed - FromMargin - FromContribution);

    /// <summary>Any gain, with the margin and contribution that are not used. A client account's belongs to the client.</summary>
    public double Returned => Math.Max(0, -Owed) + (Margin - FromMargin) + (Contribution - FromContribution);

    private double Owed => Loss + FromClients;

    /// <summary>Defaulter by defaulter: its house account, and then its clients'.</summary>
    internal static IEnumerable<AccountStatement> Of(DefaultStress stress, StressedLosses losses)
    {
        DefaultedAccount[] accounts = stress.Default.Accounts;
        foreach (IGrouping<string, int> own in Enumerable.Range(0, accounts.Length).GroupBy(a => accounts[a].Member))
        {
            AccountStatement[] clients =
            [
                .. own.Where(a => accounts[a].IsClient).Select(a => new AccountStatement(stress, losses, a, 0)),
            ];
            yield return new(stress, losses, own.Single(a => !accounts[a].IsClient), clients.Sum(client => client.Shortfall));
            foreach (AccountStatement client in clients)
            {
                yield return client;
            }
        }
    }
}
