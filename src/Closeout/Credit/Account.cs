using Closeout.Markets;

namespace Closeout.Credit;

/// <summary>An account that loses Cost + CentredLoss.</summary>
/// <param name="CentredLoss">−qᵀ(P − μ), for its position q.</param>
/// <param name="Cost">Its expected loss: qᵀ(p − μ), plus any liquidity cost, as in the paper's equation (3.8).</param>
internal sealed record Account(CentredLoss CentredLoss, double Cost)
{
    /// <summary>A position bought at a price, which has also paid an extra cost.</summary>
    public static Account Of(MarketLaw law, Book position, Prices price, double extraCost = 0) =>
        new(law.Loss(position), price.ExpectedLoss(position) + extraCost);

    public Account Plus(Account other) => new(CentredLoss.Plus(other.CentredLoss), Cost + other.Cost);

    public Account Times(double share) => new(CentredLoss.Times(share), share * Cost);

    /// <summary>Paper, equation (D.12): initial margin is the value at risk. Closeout never lets it be negative.</summary>
    public double Margin(double level) => Math.Max(0, Cost + CentredLoss.Quantile(level));
}

/// <summary>The share of a client's whole account that one member clears.</summary>
internal sealed record ClientAccount(FirmId Client, double Share, Account Whole)
{
    public Account Cleared { get; } = Whole.Times(Share);
}

/// <summary>One firm's accounts as a clearing member of one exchange. Immutable.</summary>
internal sealed class Membership
{
    public Membership(FirmId firm, Account house, ImmutableArray<ClientAccount> clients)
        : this(firm, house, clients.IsEmpty ? null : new ClientBook(firm, clients)) { }

    private Membership(FirmId firm, Account house, ClientBook? book)
    {
        Firm = firm;
        House = house;
        Book = book;
    }

    public FirmId Firm { get; }

    public Account House { get; }

    /// <summary>Null without clients.</summary>
    public ClientBook? Book { get; }

    public ImmutableArray<ClientAccount> Clients => Book?.Clients ?? [];

    /// <summary>The clients' accounts together, margined apart from the house account. Paper, equation (D.1).</summary>
    public Account? Pool => Book?.Pool;

    /// <summary>The centred loss of both accounts together. Null without clients. Every thread gets the same object.</summary>
    public CentredLoss? Combined
    {
        get
        {
            if (field is null && Pool is { } pool)
            {
                Interlocked.CompareExchange(ref field, House.CentredLoss.Plus(pool.CentredLoss), null);
            }

            return field;
        }
    }

    public Membership WithHouse(Account house) => new(Firm, house, Book);

    /// <summary>Two accounts of one client become one.</summary>
    public Membership WithClients(IEnumerable<ClientAccount> added)
    {
        var accounts = new OrderedDictionary<FirmId, ClientAccount>();
        foreach (ClientAccount account in Clients.Concat(added))
        {
            accounts[account.Client] = accounts.TryGetValue(account.Client, out ClientAccount? held)
                ? new ClientAccount(account.Client, held.Share + account.Share, held.Whole)
                : account;
        }

        return new Membership(Firm, House, [.. accounts.Values]);
    }

    /// <summary>The margin on both accounts.</summary>
    public double Margin(double level) => House.Margin(level) + (Pool?.Margin(level) ?? 0);
}
