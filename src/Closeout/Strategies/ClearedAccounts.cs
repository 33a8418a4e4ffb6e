using Closeout.Models;

namespace Closeout.Strategies;

/// <summary>Every account on every exchange, by its clearing member, and so the default of any firms.</summary>
internal sealed class ClearedAccounts
{
    private readonly FittedExchange home;
    private readonly (FittedExchange Exchange, ILookup<string, DefaultedAccount> Accounts)[] exchanges;
    private readonly HashSet<string> clients;

    /// <param name="market">The exchanges before the default.</param>
    /// <param name="home">That of the clearing house that is studied.</param>
    /// <param name="chosen">The member of each client that clears through the best one. One with none has no account.</param>
    public ClearedAccounts(FittedMarket market, FittedExchange home, Func<FittedExchange, Dictionary<string, string>> chosen)
    {
        this.home = home;
        ILookup<string, DefaultedAccount> ByMember(FittedExchange exchange)
        {
            Dictionary<string, string> members = chosen(exchange);
            IEnumerable<ClearingShare> Shares(FittedParticipant owner) =>
                owner.Given.ClearsThrough switch
                {
                    null => [new(owner.Name, 1)],
                    FixedClearing clearing => clearing.Shares.Where(share => share.Share > 0),
                    _ => members.TryGetValue(owner.Name, out string? member) ? [new(member, 1)] : [],
                };

            return exchange
                .Participants.OrderBy(owner => !owner.IsMember)
                .SelectMany(Shares, (owner, own) => new DefaultedAccount(market.Law, exchange, owner, own.Member, own.Share))
                .ToLookup(account => account.Member);
        }

        exchanges = Array.ConvertAll(market.Exchanges, exchange => (exchange, ByMember(exchange)));
        clients = [.. market.Exchanges.SelectMany(each => each.Participants.Except(each.Members), (_, client) => client.Name)];
    }

    /// <summary>Takes a default from its own day to the last marks.</summary>
    public Func<DefaultCase, DefaultCase> Carry { private get; init; } = opened => opened;

    /// <summary>The default of some firms: their house accounts, and those of their clients that are not ported.</summary>
    public DefaultCase Default(ImmutableArray<string> firms, PortedClients? porting)
    {
        // A client that has itself failed finds no new member.
        PortedClients ported = porting ?? PortedClients.All;
        bool IsClosedOut(DefaultedAccount each) => !each.IsClient || !ported.Includes(each.Owner) || firms.Contains(each.Owner);

        DefaultedAccount[] atHome = [];
        var elsewhere = new List<DefaultCase>();
        bool anyPorted = false;
        foreach ((FittedExchange exchange, ILookup<string, DefaultedAccount> accounts) in exchanges)
        {
            DefaultedAccount[] all = [.. firms.SelectMany(firm => accounts[firm])];
            DefaultedAccount[] closed = Array.FindAll(all, IsClosedOut);
            anyPorted |= closed.Length < all.Length;
            if (exchange == home)
            {
                atHome = closed;
            }
            else if (Array.Exists(all, account => !account.Position.Units.IsZero))
            {
                elsewhere.Add(new DefaultCase(exchange, closed) { Firms = firms });
            }
        }

        return Carry(
            new DefaultCase(home, atHome)
            {
                Firms = firms,
                Elsewhere = [.. elsewhere],
                FailedClients = [.. firms.Where(clients.Contains)],
                AssumesPorting = porting is null && anyPorted,
            }
        );
    }
}
