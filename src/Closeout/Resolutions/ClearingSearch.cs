using Closeout.Credit;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Resolutions;

/// <summary>The accounts before the default, with a member chosen for each client that clears through the best one.</summary>
internal sealed class ClearingSearch
{
    private const int MaxRounds = 5;

    /// <summary>A client changes member only for a gain of this many standard errors, so that noise cannot make it wander.</summary>
    private const double MoveErrors = 2;

    /// <summary>Simulations here take labels from this one up, clear of those of a resolution.</summary>
    private const int FirstLabel = 1000;

    /// <summary>Clients choose in turn, given the others' choices, until none would move.</summary>
    public ClearingSearch(FittedMarket market, XvaEngine engine, Worker worker)
    {
        Network network = engine.Network;
        CreditState fixedClients = CreditState.Before(market, network.Firm);
        Client[] clients =
        [
            .. market.Exchanges.SelectMany(exchange =>
                Enumerable
                    .Range(0, exchange.Names.Length)
                    .Where(place => exchange.Exchange.Participants[place].ClearsThrough is BestClearing)
                    .Select(place => new Client(
                        exchange,
                        new ClientAccount(
                            network.Firm(exchange.Names[place]),
                            1,
                            Account.Of(market.Law, exchange.Positions[place], exchange.Before.Price)
                        )
                    ))
            ),
        ];
        CreditState Without(Client? absent) =>
            clients
                .Where(client => client != absent && client.Trials.Length > 0)
                .Aggregate(fixedClients, (state, client) => client.Through(state, client.Trials[0].Firm));

        FirmId[] everyone = [.. network.Firms];
        int content = 0;
        for (int turn = 0; content < clients.Length && turn < MaxRounds * clients.Length; turn++)
        {
            Client client = clients[turn % clients.Length];
            CreditState others = Without(client);
            (FirmId, double)[] members = [.. others.Exchanges[client.Exchange.Index].Select(member => (member.Firm, 0.0))];
            (Trial[] trials, XvaRun run) = new CandidateSearch(
                engine,
                others,
                members,
                firm => client.Through(others, firm),
                everyone
            ).Run(FirstLabel + turn, worker);
            WorstRelativeError = Math.Max(WorstRelativeError, run.WorstRelativeError);
            Trial? current = client.Trials.Length == 0 ? null : Array.Find(trials, trial => trial.Firm == client.Trials[0].Firm);
            bool stays =
                current is not null
                && current.Score - trials[0].Score <= MoveErrors * (current.Change.Total - trials[0].Change.Total).StandardError;
            client.Trials = stays ? [current!, .. trials.Where(trial => trial.Firm != current!.Firm)] : trials;
            content = stays ? content + 1 : 1;
        }

        Settled = content >= clients.Length;
        State = Without(null);
        Choices =
        [
            .. clients.Select(client => new ClearingChoice
            {
                Exchange = client.Exchange.Name,
                Client = network[client.Account.Client].Name,
                Candidates =
                [
                    .. client.Trials.Select(trial => new Candidate
                    {
                        Name = network[trial.Firm].Name,
                        Cost = trial.Score,
                        StandardError = trial.Change.Total.StandardError,
                    }),
                ],
            }),
        ];
    }

    public CreditState State { get; }

    public ImmutableArray<ClearingChoice> Choices { get; }

    /// <summary>False if some client still wanted to move after the last round.</summary>
    public bool Settled { get; }

    public double WorstRelativeError { get; }

    private sealed class Client(FittedExchange exchange, ClientAccount account)
    {
        public FittedExchange Exchange => exchange;

        public ClientAccount Account => account;

        /// <summary>Its latest comparison, the chosen member first.</summary>
        public Trial[] Trials { get; set; } = [];

        public CreditState Through(CreditState state, FirmId member) => state.WithClients(exchange.Index, member, [account]);
    }
}
