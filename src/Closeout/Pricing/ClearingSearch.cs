using Closeout.Credit;
using Closeout.Credit.Simulation;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Steps;
using Closeout.Strategies;

namespace Closeout.Pricing;

/// <summary>The accounts before the default, with a member chosen for each client that clears through the best one.</summary>
internal sealed class ClearingSearch
{
    private const int MaxRounds = 5;

    /// <summary>
    /// A client changes member only for a gain of this many standard errors, so that noise cannot make it wander.
    /// </summary>
    private const double MoveErrors = 2;

    /// <summary>Simulations here take labels from this one up, clear of those of a resolution.</summary>
    private const int FirstLabel = 1000;

    private readonly CreditState withFixedClients;

    /// <summary>Clients choose in turn, given the others' choices, until none would move.</summary>
    public ClearingSearch(FittedMarket market, XvaEngine engine, Worker worker)
    {
        Network network = engine.Network;
        withFixedClients = CreditState.Before(market, network.Firm);
        Clients =
        [
            .. from exchange in market.Exchanges
            from client in exchange.Participants
            where client.Given.ClearsThrough is BestClearing
            let account = Account.Of(market.Law, client.Position, exchange.Before.Price)
            select new ChoosingClient(exchange, new ClientAccount(network.Firm(client.Name), 1, account)),
        ];

        FirmId[] everyone = [.. network.Firms];
        int content = 0;
        Tuning? tuning = null;
        for (int turn = 0; content < Clients.Length && turn < MaxRounds * Clients.Length; turn++)
        {
            ChoosingClient client = Clients[turn % Clients.Length];
            CreditState others = Without(client);
            FirmId[] members = [.. others.Exchanges[client.Exchange.Index].Select(member => member.Firm)];
            client.Search = new CandidateSearch(
                engine,
                others,
                members,
                member => client.Through(others, member),
                everyone,
                FirstLabel + turn
            )
            {
                Tuning = tuning,
            };
            (Trial[] trials, Sampling sampling) = client.Search.Run(worker);
            WorstRelativeError = Math.Max(WorstRelativeError, sampling.WorstRelativeError);
            tuning = client.Search.Tuning;
            Trial? current = client.Trials.Length == 0 ? null : Array.Find(trials, trial => trial.Firm == client.Trials[0].Firm);
            if (current is not null && IsAsGood(current, trials[0]))
            {
                client.Trials = [current, .. trials.Where(trial => trial.Firm != current.Firm)];
                content++;
            }
            else
            {
                client.Trials = trials;
                content = 1;
            }
        }

        (Trial[] Trials, Sampling Sampling)[] refined = worker.Share(
            Clients.Length,
            "Comparing clearing members",
            (k, threads) => Clients[k].Search!.Refine(Clients[k].Trials, threads)
        );
        for (int k = 0; k < Clients.Length; k++)
        {
            Clients[k].Trials = refined[k].Trials;
            WorstRelativeError = Math.Max(WorstRelativeError, refined[k].Sampling.WorstRelativeError);
        }

        Settled = content >= Clients.Length;
        State = Without(null);
    }

    public CreditState State { get; }

    public ChoosingClient[] Clients { get; }

    /// <summary>False if some client still wanted to move after the last round.</summary>
    public bool Settled { get; }

    public double WorstRelativeError { get; }

    private static bool IsAsGood(Trial current, Trial best) =>
        current.Firm == best.Firm
        || (
            current.Sheet is not null
            && current.Cost - best.Cost <= MoveErrors * (current.Change.Total - best.Change.Total).StandardError
        );

    private CreditState Without(ChoosingClient? absent) =>
        Clients
            .Where(client => client != absent && client.Trials.Length > 0)
            .Aggregate(withFixedClients, (state, client) => client.Through(state, client.Trials[0].Firm));
}

/// <summary>A client that clears through the best member.</summary>
internal sealed class ChoosingClient(FittedExchange exchange, ClientAccount account)
{
    public FittedExchange Exchange => exchange;

    public FirmId Firm => account.Client;

    /// <summary>Its latest search.</summary>
    public CandidateSearch? Search { get; set; }

    /// <summary>Its latest comparison, the chosen member first.</summary>
    public Trial[] Trials { get; set; } = [];

    public CreditState Through(CreditState state, FirmId member) => state.WithClients(exchange.Index, member, [account]);
}
