using Closeout.Models;

namespace Closeout.Strategies;

/// <summary>Every account on one exchange, by its clearing member, and so the default of any of them.</summary>
internal sealed class ClearedAccounts
{
    private readonly FittedMarket market;
    private readonly FittedExchange exchange;
    private readonly ILookup<string, DefaultedAccount> accounts;

    /// <param name="market">The exchanges before the default.</param>
    /// <param name="exchange">One of them.</param>
    /// <param name="chosen">The member of each client that clears through the best one. One with none has no account.</param>
    public ClearedAccounts(FittedMarket market, FittedExchange exchange, IReadOnlyDictionary<string, string> chosen)
    {
        this.market = market;
        this.exchange = exchange;
        IEnumerable<ClearingShare> Shares(FittedParticipant owner) =>
            owner.Given.ClearsThrough switch
            {
                null => [new(owner.Name, 1)],
                FixedClearing clearing => clearing.Shares.Where(share => share.Share > 0),
                _ => chosen.TryGetValue(owner.Name, out string? member) ? [new(member, 1)] : [],
            };

        accounts = exchange
            .Participants.OrderBy(owner => !owner.IsMember)
            .SelectMany(Shares, (owner, share) => new DefaultedAccount(market.Law, exchange, owner, share.Member, share.Share))
            .ToLookup(account => account.Member);
    }

    /// <summary>Takes a default from its own day to the last marks.</summary>
    public Func<DefaultCase, DefaultCase> Carry { private get; init; } = opened => opened;

    /// <summary>The default of some members: their house accounts, and those of their clients that are not ported.</summary>
    public DefaultCase Default(IEnumerable<string> members, PortedClients? porting)
    {
        DefaultedAccount[] all = [.. members.SelectMany(member => accounts[member])];
        PortedClients ported = porting ?? PortedClients.All;
        return Carry(
            new(market, exchange, Array.FindAll(all, account => !account.IsClient || !ported.Includes(account.Owner)))
            {
                AssumesPorting = porting is null && Array.Exists(all, account => account.IsClient),
            }
        );
    }
}
