using Closeout.Markets;
using Closeout.Models;
using Closeout.Strategies;

namespace Closeout.Credit;

/// <summary>Every account on every exchange. Porting, trading and auctioning each turn one state into another.</summary>
/// <param name="Exchanges">For each exchange, its clearing members' accounts.</param>
internal sealed record CreditState(ImmutableArray<ImmutableArray<Membership>> Exchanges)
{
    /// <summary>A state whose fund contributions stay in place, beside those that this one calls.</summary>
    public CreditState? OldFund { get; init; }

    /// <summary>The accounts before the default. Clients that clear through the best member are not yet in it.</summary>
    public static CreditState Before(FittedMarket market, Func<string, FirmId> firm) =>
        new([.. market.Exchanges.Select(exchange => Memberships(market.Law, exchange, firm))]);

    /// <summary>The same where there is no network, with the firms numbered as they come.</summary>
    public static CreditState Before(FittedMarket market)
    {
        var firms = new Dictionary<string, FirmId>();
        foreach (string name in market.Exchanges.SelectMany(exchange => exchange.Names))
        {
            firms.TryAdd(name, new FirmId(firms.Count));
        }

        return Before(market, name => firms[name]);
    }

    /// <summary>Gives one member more client accounts.</summary>
    public CreditState WithClients(int exchange, FirmId member, IEnumerable<ClientAccount> accounts) =>
        Change(exchange, each => each.Firm == member ? each.WithClients(accounts) : each);

    /// <summary>Takes from some members every client account but those of some clients.</summary>
    public CreditState WithOnlyClients(int exchange, FirmId[] members, HashSet<FirmId> kept) =>
        Change(
            exchange,
            each =>
                members.Contains(each.Firm)
                    ? new Membership(each.Firm, each.House, each.Clients.RemoveAll(account => !kept.Contains(account.Client)))
                    : each
        );

    public CreditState WithoutMembers(int exchange, FirmId[] members) =>
        With(exchange, Exchanges[exchange].RemoveAll(each => members.Contains(each.Firm)));

    /// <summary>
    /// Everyone on a venue holds its new position, and has paid its liquidity cost. Outsiders join as members.
    /// Paper, equations (3.8) and (D.9).
    /// </summary>
    public CreditState Traded(VenueTrade trade, Network network)
    {
        var accounts = new Dictionary<FirmId, Account>();
        foreach (Trader trader in trade.Traders)
        {
            accounts.Add(network.Firm(trader.Name), Account.Of(network.Law, trader.Position, trade.After.Price, trader.Paid));
        }

        // A client that was not ported takes no part, and what it holds through survivors stays as it is.
        ClientAccount Moved(ClientAccount held) =>
            accounts.TryGetValue(held.Client, out Account? whole) ? new ClientAccount(held.Client, held.Share, whole) : held;

        CreditState state = WithoutMembers(trade.Venue.Index, [network.Ccp]);
        state = state.Change(
            trade.Venue.Index,
            each => new Membership(each.Firm, accounts[each.Firm], [.. each.Clients.Select(Moved)])
        );
        foreach (FirmId outsider in trade.Joining.Select(invited => network.Firm(invited.Name)))
        {
            state = state.Adding(trade.Venue.Index, outsider, accounts[outsider]);
        }

        return network.Rules.CcpIsMember && trade.Plan.CcpTrades
            ? state.Adding(trade.Venue.Index, network.Ccp, Account.Of(network.Law, trade.CcpPosition, trade.After.Price))
            : state;
    }

    /// <summary>Adds to a firm's house account. The firm joins the exchange as a member if it must.</summary>
    public CreditState Adding(int exchange, FirmId firm, Account account) =>
        Exchanges[exchange].Any(each => each.Firm == firm)
            ? Change(exchange, each => each.Firm == firm ? each.WithHouse(each.House.Plus(account)) : each)
            : With(exchange, Exchanges[exchange].Add(new Membership(firm, account, [])));

    private static ImmutableArray<Membership> Memberships(MarketLaw law, FittedExchange exchange, Func<string, FirmId> firm)
    {
        Account AccountOf(FittedParticipant participant) => Account.Of(law, participant.Position, exchange.Before.Price);
        ILookup<string, ClientAccount> clients = (
            from client in exchange.Participants
            where client.Given.ClearsThrough is FixedClearing
            let whole = AccountOf(client)
            from share in ((FixedClearing)client.Given.ClearsThrough!).Shares
            where share.Share > 0
            select (share.Member, Account: new ClientAccount(firm(client.Name), share.Share, whole))
        ).ToLookup(each => each.Member, each => each.Account);
        return
        [
            .. exchange.Members.Select(member => new Membership(firm(member.Name), AccountOf(member), [.. clients[member.Name]])),
        ];
    }

    private CreditState Change(int exchange, Func<Membership, Membership> change) =>
        With(exchange, ImmutableArray.CreateRange(Exchanges[exchange], change));

    private CreditState With(int exchange, ImmutableArray<Membership> members) =>
        this with
        {
            Exchanges = Exchanges.SetItem(exchange, members),
        };
}
