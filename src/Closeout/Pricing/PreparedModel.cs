using Closeout.Credit;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Validation;
using Closeout.Waterfalls;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Pricing;

/// <summary>All of a valid model that does not depend on who defaults. It is safe to share between threads.</summary>
internal sealed class PreparedModel
{
    private readonly RankBy? named;
    private readonly ImmutableArray<Warning> inputWarnings;

    /// <summary>For a default under way, the model on its first day and the days since. Otherwise null.</summary>
    private readonly PreparedModel? opening;
    private readonly MarkedDays? days;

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
    /// <param name="carried">The same model, prepared already, and days that stand in for its own marks and fills.</param>
    public PreparedModel(
        Model model,
        RankBy? rankBy,
        bool marketOnly,
        ImmutableArray<Warning> inputWarnings,
        Worker worker,
        (PreparedModel Opening, MarkedDays Days)? carried = null
    )
    {
        Given = model;
        (opening, days) = carried ?? default;
        named = rankBy ?? model.RankBy;
        this.inputWarnings = inputWarnings;
        List<Warning> warnings = [.. inputWarnings];
        if (model.Default.IsUnderWay)
        {
            Model first = model with { Default = model.Default with { Marks = [], Fills = [] } };
            opening = new PreparedModel(first, rankBy, marketOnly, [], worker);
            days = new MarkedDays(model, opening.Market.Law, worker.Cancellation);
            warnings.AddRange(MarkChecks.Run(model, days, opening.Market.Law, opening.Default(worker).Book.Units));
        }

        if (opening is not null && days is not null)
        {
            model = opening.WithMembersChosen(model, worker);
            model = model with { Market = days.Last.ToMarket(), Plan = days.Remaining(model.Plan) };
        }

        Model = model.Plan.DaysLeft is int left ? model with { Plan = model.Plan with { Days = left, DaysLeft = null } } : model;
        Market = new FittedMarket(Model, worker, opening?.Market);
        CreditSettings? credit = marketOnly ? null : model.Credit;
        Strategies = Compile(StrategyMenu.Of(model, credit is not null, warnings));
        Warnings = [.. warnings, .. Opening.Market.Law.Warnings, .. Market.Solver.Warnings];
        Engine = credit is null ? null : new XvaEngine(new Network(Market, credit));
    }

    /// <summary>The model, as it was given.</summary>
    public Model Given { get; }

    /// <summary>The model as it stands: at the last marks, and with the plan's days that remain.</summary>
    public Model Model { get; }

    /// <summary>The model on the day of the default, when margins and contributions were set.</summary>
    public PreparedModel Opening => opening ?? this;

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
    public DefaultCase Default(Worker worker) => Accounts(worker).Default(Model.Default.Members.OrEmpty(), Model.Default.Porting);

    /// <summary>Every default that the home exchange can have.</summary>
    public DefaulterSets Defaults(int safeUpTo, Worker worker) => new(Market, Home, Accounts(worker), safeUpTo);

    /// <summary>Every exchange's accounts.</summary>
    public ClearedAccounts Accounts(Worker worker)
    {
        lock (gate)
        {
            return accounts ??= new ClearedAccounts(Opening.Market, Opening.Home, each => Opening.MembersChosen(each, worker))
            {
                Carry = opened => days?.Carry(opened, Market) ?? opened,
            };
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
        if (opening is not null)
        {
            return opening.Resources(opening.Market.Exchanges[exchange.Index], worker);
        }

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

    /// <summary>
    /// A default under way, after its auction on real bids. Only the part that is unsold still bears the stress. If there is
    /// none, this is the final statement.
    /// </summary>
    /// <param name="default">As it stood before the auction.</param>
    /// <param name="unsold">One fraction of the book, or one for each asset.</param>
    /// <param name="worker">Its threads and cancellation.</param>
    public DefaultStress AfterAuction(DefaultCase @default, double[] unsold, Worker worker)
    {
        StressTest test = Vectors.MaxAbs(unsold) > 0 ? StressTest : StressTest.None;
        return new(Market.Law, test, Resources(@default.Home, worker), @default.Keeping(unsold, Market), []);
    }

    /// <summary>Another valid model, prepared in the same way.</summary>
    public PreparedModel With(Model model, Worker worker) => new(model, named, marketOnly: Engine is null, inputWarnings, worker);

    /// <summary>A model with no marks or fills of its own, after some days and with some days of its plan left.</summary>
    public PreparedModel After(MarkedDays marked, int daysLeft, Worker worker) =>
        new(Model with { Plan = Model.Plan with { DaysLeft = daysLeft } }, named, Engine is null, [], worker, (this, marked));

    public CompiledStrategy[] Compile(IEnumerable<Strategy> strategies) =>
        [.. strategies.Select(strategy => CompiledStrategy.Of(strategy, Model))];

    /// <summary>The member of each client that clears through the best one. Without credit cost, none is chosen.</summary>
    private Dictionary<string, string> MembersChosen(FittedExchange exchange, Worker worker)
    {
        string Name(FirmId firm) => Engine!.Network[firm].Name;
        return (Clearing(worker)?.Clients ?? [])
            .Where(client => client.Exchange == exchange)
            .ToDictionary(client => Name(client.Firm), client => Name(client.Trials[0].Firm));
    }

    /// <summary>A model of this market in which those clients stay with the members that they chose.</summary>
    public Model WithMembersChosen(Model model, Worker worker)
    {
        Exchange Settled(Exchange exchange, int e)
        {
            Dictionary<string, string> chosen = MembersChosen(Market.Exchanges[e], worker);
            Participant Client(Participant each) =>
                chosen.TryGetValue(each.Name, out string? member)
                    ? each with { ClearsThrough = new FixedClearing([new(member, 1)]) }
                    : each;
            return exchange with { Participants = [.. exchange.Participants.Select(Client)] };
        }

        return Engine is null ? model : model with { Exchanges = [.. model.Exchanges.Select(Settled)] };
    }
}
