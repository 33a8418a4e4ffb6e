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
        new(
            [
                .. market.Exchanges.Select(exchange =>
                {
                    Account[] accounts =
                    [
                        .. exchange.Positions.Select(position => Account.Of(market.Law, position, exchange.Before.Price)),
                    ];
                    ILookup<string, ClientAccount> clients = exchange
                        .Exchange.Participants.SelectMany(
                            (client, place) =>
                                ((client.ClearsThrough as FixedClearing)?.Shares ?? [])
                                    .Where(share => share.Share > 0)
                                    .Select(share =>
                                        (
                                            share.Member,
                                            Account: new ClientAccount(firm(client.Name), share.Share, accounts[place])
                                        )
                                    )
                        )
                        .ToLookup(pair => pair.Member, pair => pair.Account);
                    return Enumerable
                        .Range(0, accounts.Length)
                        .Where(exchange.IsMember)
                        .Select(place => new Membership(
                            firm(exchange.Names[place]),
                            accounts[place],
                            [.. clients[exchange.Names[place]]]
                        ))
                        .ToImmutableArray();
                }),
            ]
        );

    /// <summary>Gives one member more client accounts.</summary>
    public CreditState WithClients(int exchange, FirmId member, IEnumerable<ClientAccount> accounts) =>
        Change(exchange, each => each.Firm == member ? each.WithClients(accounts) : each);

    /// <summary>Takes every client account from some members.</summary>
    public CreditState WithoutClients(int exchange, FirmId[] members) =>
        Change(exchange, each => members.Contains(each.Firm) ? new Membership(each.Firm, each.House, []) : each);

    public CreditState WithoutMembers(int exchange, FirmId[] members) =>
        With(exchange, Exchanges[exchange].RemoveAll(each => members.Contains(each.Firm)));

    /// <summary>Everyone on a venue holds its new position, and has paid its liquidity cost. Outsiders join as members.</summary>
    public CreditState Traded(VenueTrade trade, Network network)
    {
        var accounts = new Dictionary<FirmId, Account>();
        foreach (Trader trader in trade.Traders)
        {
            accounts.Add(
                network.Firm(trader.Name),
                Account.Of(network.Law, trader.Position, trade.After.Price, trader.LiquidityCost)
            );
        }

        CreditState state = Change(
            trade.Venue.Index,
            each => new Membership(
                each.Firm,
                accounts[each.Firm],
                [.. each.Clients.Select(client => new ClientAccount(client.Client, client.Share, accounts[client.Client]))]
            )
        );
        foreach (FirmId outsider in trade.Plan.Invited.Select(network.Firm))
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

    private CreditState Change(int exchange, Func<Membership, Membership> change) =>
        With(exchange, ImmutableArray.CreateRange(Exchanges[exchange], change));

    private CreditState With(int exchange, ImmutableArray<Membership> members) =>
        this with
        {
            Exchanges = Exchanges.SetItem(exchange, members),
        };
}
