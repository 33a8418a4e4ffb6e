using Closeout.Models;

namespace Closeout.Credit;

/// <summary>
/// A member whose default costs its clearing house ((house + offset)⁺ + (pool + offset)⁺ − fund)⁺.
/// Paper, equation (D.1), and equation (D.2) after the default.
/// </summary>
/// <param name="Accounts">Its accounts.</param>
/// <param name="HouseOffset">The house account's cost less its margin.</param>
/// <param name="PoolOffset">The same for its clients' pooled account.</param>
/// <param name="Fund">The contribution that it has posted.</param>
/// <param name="Share">The contribution by which it shares losses, posted or not.</param>
internal sealed record Contributor(Membership Accounts, double HouseOffset, double PoolOffset, double Fund, double Share)
{
    /// <summary>Its row among the network's obligors.</summary>
    public int Firm => Accounts.Firm.Index;

    /// <summary>The clearing house's expected loss, given this member's default.</summary>
    public double ExpectedLoss { get; } =
        Accounts.Pool is { } pool
            ? Accounts.House.CentredLoss.ExpectedLoss(HouseOffset, pool.CentredLoss, PoolOffset, Fund)
            : Accounts.House.CentredLoss.ExpectedLoss(HouseOffset - Fund);

    /// <summary>The loss is the greatest of these claims.</summary>
    public Claim[] Claims =>
        Accounts.Pool is { } pool
            ?
            [
                new(Firm, Accounts.House.CentredLoss, HouseOffset - Fund),
                new(Firm, pool.CentredLoss, PoolOffset - Fund),
                new(Firm, Accounts.Combined!, HouseOffset + PoolOffset - Fund),
            ]
            : [new(Firm, Accounts.House.CentredLoss, HouseOffset - Fund)];
}

/// <summary>A credit state with its margins and funds called: who can lose what, and who has posted what.</summary>
internal sealed class LossProfile
{
    public LossProfile(Network network, CreditState state)
    {
        CreditSettings settings = network.Settings;
        double called = settings.Collateral ? 1 : 0;
        Present = new bool[network.FirmCount];
        Posted = new double[network.FirmCount];
        Exchanges = new Contributor[state.Exchanges.Length][];
        for (int e = 0; e < Exchanges.Length; e++)
        {
            ImmutableArray<Membership> members = state.Exchanges[e];
            double[] shares = Shares(state, e, settings);
            var contributors = new List<Contributor>(members.Length);
            for (int i = 0; i < members.Length; i++)
            {
                Membership member = members[i];
                double house = called * member.House.Margin(settings.MarginLevel);
                double pool = called * (member.Pool?.Margin(settings.MarginLevel) ?? 0);
                Present[member.Firm.Index] = true;
                Posted[member.Firm.Index] += house + pool + (called * shares[i]);
                var contributor = new Contributor(
                    member,
                    member.House.Cost - house,
                    (member.Pool?.Cost ?? 0) - pool,
                    called * shares[i],
                    shares[i]
                );
                if (contributor.Share > 0 || contributor.ExpectedLoss > 0)
                {
                    contributors.Add(contributor);
                }

                if (member.Book is { } book)
                {
                    AddClients(book, book.Called(settings));
                }
            }

            Exchanges[e] = [.. contributors];
        }

        for (int firm = 0; firm < Present.Length; firm++)
        {
            if (Present[firm])
            {
                Posted[firm] += network.Obligors[firm].OtcMarginPosted;
                if (network.Obligors[firm].OtcBook is { } book)
                {
                    Books.Add(book);
                }
            }
        }
    }

    /// <summary>For each firm, whether it has an account.</summary>
    public bool[] Present { get; }

    /// <summary>For each firm, all the margin and contributions that it posts: the sum in the paper's equation (D.4).</summary>
    public double[] Posted { get; }

    /// <summary>For each exchange, the members that can cause or share a loss.</summary>
    public Contributor[][] Exchanges { get; }

    /// <summary>
    /// Firms' own claims on their clients and OTC counterparties: the first and last lines of the paper's (D.1).
    /// </summary>
    public List<ClaimBook> Books { get; } = [];

    private void AddClients(ClientBook book, CalledClients called)
    {
        Books.Add(called.Claims);
        for (int k = 0; k < called.Margins.Length; k++)
        {
            int client = book.Clients[k].Client.Index;
            Present[client] = true;
            Posted[client] += called.Margins[k];
        }
    }

    private static double[] Shares(CreditState state, int exchange, CreditSettings settings)
    {
        ImmutableArray<Membership> members = state.Exchanges[exchange];
        double[] shares = DefaultFund.Contributions(members, settings.MarginLevel, settings.FundLevel, settings.Cover);
        if (state.OldFund is { } old)
        {
            var kept = old.Exchanges[exchange]
                .Zip(Shares(old, exchange, settings))
                .ToDictionary(pair => pair.First.Firm, pair => pair.Second);
            for (int i = 0; i < shares.Length; i++)
            {
                shares[i] += kept.GetValueOrDefault(members[i].Firm);
            }
        }

        return shares;
    }
}
