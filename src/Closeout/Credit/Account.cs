using Closeout.Markets;

namespace Closeout.Credit;

/// <summary>An account that loses Cost + CentredLoss.</summary>
/// <param name="CentredLoss">−qᵀ(P − μ), for its position q.</param>
/// <param name="Cost">Its expected loss: qᵀ(p − μ), plus any liquidity cost, as in the paper's equation (3.8).</param>
internal sealed record Account(CentredLoss CentredLoss, double Cost)
{
    /// <summary>A position bought at a price, which has also paid an extra cost.</summary>
    public static Account Of(MarketLaw law, double[] position, double[] price, double extraCost = 0) =>
        new(law.Loss(position), law.ExpectedLoss(position, price) + extraCost);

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
    private readonly Lazy<CentredLoss>? combined;

    public Membership(FirmId firm, Account house, ImmutableArray<ClientAccount> clients)
        : this(
            firm,
            house,
            clients,
            clients.IsEmpty ? null : clients.Select(client => client.Cleared).Aggregate((a, b) => a.Plus(b))
        )
    { }

    private Membership(FirmId firm, Account house, ImmutableArray<ClientAccount> clients, Account? pool)
    {
        Firm = firm;
        House = house;
        Clients = clients;
        Pool = pool;
        combined = pool is null ? null : new(() => house.CentredLoss.Plus(pool.CentredLoss));
    }

    public FirmId Firm { get; }

    public Account House { get; }

    public ImmutableArray<ClientAccount> Clients { get; }

    /// <summary>The clients' accounts together, margined apart from the house account. Paper, equation (D.1).</summary>
    public Account? Pool { get; }

    /// <summary>The centred loss of both accounts together. Null without clients.</summary>
    public CentredLoss? Combined => combined?.Value;

    public Membership WithHouse(Account house) => new(Firm, house, Clients, Pool);

    /// <summary>Two accounts of one client become one.</summary>
    public Membership WithClients(IEnumerable<ClientAccount> added) =>
        new(
            Firm,
            House,
            [
                .. Clients
                    .Concat(added)
                    .GroupBy(account => account.Client)
                    .Select(same =>
                        same.Count() == 1
                            ? same.First()
                            : new ClientAccount(same.Key, same.Sum(account => account.Share), same.First().Whole)
                    ),
            ]
        );

    /// <summary>The margin on both accounts.</summary>
    public double Margin(double level) => House.Margin(level) + (Pool?.Margin(level) ?? 0);
}
