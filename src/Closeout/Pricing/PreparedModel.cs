using Closeout.Credit;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Waterfalls;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Pricing;

/// <summary>All of a valid model that does not depend on who defaults. It is safe to share between threads.</summary>
internal sealed class PreparedModel
{
    private readonly RankBy? named;
    private readonly ImmutableArray<Warning> inputWarnings;

    /// <summary>The accounts before any default may take a simulation, so they and the resources wait until needed.</summary>
    private readonly Lock gate = new();
    private readonly Dictionary<FittedExchange, Resources> resources = [];
    private ClearingSearch? clearing;
    private ClearedAccounts? accounts;

    /// <param name="model">A valid model.</param>
    /// <param name="rankBy">The ranking that the user names, in place of the model's.</param>
    /// <param name="marketOnly">Leaves out credit cost.</param>
    /// <param name="inputWarnings">What reading the model's files had to say, which belongs in every result.</param>
    /// <param name="worker">Its threads and cancellation.</param>
    public PreparedModel(
        Model model,
        RankBy? rankBy,
        bool marketOnly,
        ImmutableArray<Warning> inputWarnings,
        Worker worker
    )
    {
        Model = model;
        named = rankBy ?? model.RankBy;
        this.inputWarnings = inputWarnings;
        Market = new FittedMarket(model, worker);
        CreditSettings? credit = marketOnly ? null : model.Credit;
        List<Warning> warnings = [.. inputWarnings];
        Strategies = Compile(StrategyMenu.Of(model, credit is not null, warnings));
        Warnings = [.. warnings, .. Market.Law.Warnings, .. Market.Solver.Warnings];
        Engine = credit is null ? null : new XvaEngine(new Network(Market, credit));
    }

    /// <summary>The model, as it was given.</summary>
    public Model Model { get; }

    /// <summary>The cost that orders strategies and chooses their takers: the paper's, unless another is named.</summary>
    public RankBy RankBy => named ?? RankBy.Ftp;

    /// <summary>The cost that the recommendation follows. By FTP an auction is nearly free, so it does only if named.</summary>
    public RankBy RecommendBy => named ?? RankBy.AllIn;

    public FittedMarket Market { get; }

    /// <summary>The strategies that the model offers.</summary>
    public CompiledStrategy[] Strategies { get; }

    /// <summary>Null without credit cost.</summary>
    public XvaEngine? Engine { get; }

    public ImmutableArray<Warning> Warnings { get; }

    /// <summary>The exchange of the model's own default, and of a sweep's.</summary>
    public FittedExchange Home => Market.Exchange(Model.Default.Exchange);

    public StressTest StressTest => field ??= StressTest.Of(Model, Market.Law, Home.Before.Price);

    /// <summary>The default that the model names, which must be valid.</summary>
    public DefaultCase Default(Worker worker) => Accounts(worker).Default(Model.Default.Members, Model.Default.Porting);

    /// <summary>Every default that the home exchange can have.</summary>
    public DefaulterSets Defaults(Worker worker) => new(Market, Home, Accounts(worker));

    /// <summary>The home exchange's accounts.</summary>
    public ClearedAccounts Accounts(Worker worker)
    {
        lock (gate)
        {
            string Name(FirmId firm) => Engine!.Network[firm].Name;
            return accounts ??= new ClearedAccounts(
                Market,
                Home,
                (Clearing(worker)?.Clients ?? [])
                    .Where(client => client.Exchange == Home)
                    .ToDictionary(client => Name(client.Firm), client => Name(client.Trials[0].Firm))
            );
        }
    }

    /// <summary>The accounts before the default. Null without credit cost.</summary>
    public ClearingSearch? Clearing(Worker worker)
    {
        lock (gate)
        {
            return Engine is null ? null : clearing ??= new ClearingSearch(Market, Engine, worker);
        }
    }

    public Resources Resources(FittedExchange exchange, Worker worker)
    {
        lock (gate)
        {
            if (!resources.TryGetValue(exchange, out Resources? found))
            {
                found = new Resources(Model, exchange, Clearing(worker)?.State ?? CreditState.Before(Market));
                resources.Add(exchange, found);
            }

            return found;
        }
    }

    /// <summary>A default under the model's stress, along a close-out's path. With none, the move comes at once.</summary>
    public DefaultStress Stress(DefaultCase @default, Worker worker, ImmutableArray<Period> path = default) =>
        new(Market.Law, StressTest, Resources(@default.Home, worker), @default, path.OrEmpty());

    /// <summary>Another valid model, prepared in the same way.</summary>
    public PreparedModel With(Model model, Worker worker) => new(model, named, marketOnly: Engine is null, inputWarnings, worker);

    public CompiledStrategy[] Compile(IEnumerable<Strategy> strategies) =>
        [.. strategies.Select(strategy => CompiledStrategy.Of(strategy, Model))];
}
