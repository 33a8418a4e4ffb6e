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
    /// <summary>
    /// Every ranking's takers are simulated, so that the paths, and so the costs, do not depend on which are read.
    /// </summary>
    private static readonly RankBy[] Rankings = Enum.GetValues<RankBy>();

    private readonly RankBy? named;
    private readonly ImmutableArray<Warning> inputWarnings;
    private readonly Opening opening;

    /// <param name="model">A valid model.</param>
    /// <param name="rankBy">The ranking that the user names, in place of the model's.</param>
    /// <param name="marketOnly">Leaves out credit cost.</param>
    /// <param name="inputWarnings">What reading the model's files had to say, which belongs in every result.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    public PreparedModel(
        Model model,
        RankBy? rankBy,
        bool marketOnly,
        ImmutableArray<Warning> inputWarnings,
        CancellationToken cancellation
    )
    {
        Model = model;
        named = rankBy ?? model.RankBy;
        this.inputWarnings = inputWarnings;
        Market = new FittedMarket(model, cancellation);
        CreditSettings? credit = marketOnly ? null : model.Credit;
        List<Warning> warnings = [.. inputWarnings];
        Strategies = Compile(StrategyMenu.Of(model, credit is not null, warnings));
        Warnings = [.. warnings, .. Market.Solver.Warnings];
        Engine = credit is null ? null : new XvaEngine(new Network(Market, credit));
        opening = new Opening(Market, Engine);
    }

    private PreparedModel(PreparedModel other, FittedMarket market)
    {
        Model = other.Model;
        named = other.named;
        inputWarnings = other.inputWarnings;
        Market = market;
        Strategies = Compile(other.Strategies.Select(each => each.Strategy));
        Warnings = other.Warnings;
        Engine = other.Engine;
        opening = other.opening;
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

    /// <summary>The book of the defaulters that the model names.</summary>
    public DefaultedBook Book => new(Market.Home, [.. Model.Default.Members.Select(name => Market.Home.Find(name)!)]);

    /// <summary>The accounts before the default. Null without credit cost.</summary>
    public ClearingSearch? Clearing(Worker worker) => opening.Clearing(worker);

    public Resources Resources(Worker worker) => opening.Resources(worker);

    public DefaultStress Stress(DefaultedBook book, Worker worker) => new(Market.Law, Resources(worker), book);

    /// <summary>Another valid model, prepared in the same way.</summary>
    public PreparedModel With(Model model, CancellationToken cancellation) =>
        new(model, named, marketOnly: Engine is null, inputWarnings, cancellation);

    /// <summary>The same positions, prices, accounts and resources, among hedgers with other appetites.</summary>
    public PreparedModel With(FittedMarket market) => new(this, market);

    public CompiledStrategy[] Compile(IEnumerable<Strategy> strategies) =>
        [.. strategies.Select(strategy => new CompiledStrategy(strategy, Market))];

    /// <summary>Prices strategies for a default. Candidates that were not chosen may have only rough figures.</summary>
    public PricedDefault Price(DefaultedBook book, CompiledStrategy[] strategies, Worker worker) =>
        Price(book, strategies, Batch(book), worker);

    /// <summary>
    /// Prices strategies for the model's own default, with the same costs, and with every candidate fit to report.
    /// </summary>
    public PricedDefault PriceInFull(CompiledStrategy[] strategies, Worker worker)
    {
        PricedDefault priced = Price(Book, strategies, worker);
        if (priced.Batch is { } batch)
        {
            foreach (
                IStepTaken step in priced
                    .Strategies.SelectMany(strategy => strategy.Steps)
                    .Distinct<IStepTaken>(ReferenceEqualityComparer.Instance)
            )
            {
                batch.Sampling = batch.Sampling.With(step.Refine(worker));
            }
        }

        return priced;
    }

    /// <summary>As if the model had no credit settings.</summary>
    public PricedDefault PriceMarket(DefaultedBook book, CompiledStrategy[] strategies, Worker worker) =>
        Price(book, strategies, null, worker);

    /// <summary>The model's own default, with takers and with margin in the bids, but with every XVA taken as zero.</summary>
    public PricedDefault PriceUnsimulated(CompiledStrategy[] strategies, Worker worker)
    {
        DefaultedBook book = Book;
        XvaBatch? batch = Batch(book);
        CloseOutState start = Start(book, batch, worker);
        IStepTaken[][] taken = Take(new Nothing(start), strategies, batch, worker);
        batch?.Skip();
        return Post(start, strategies, taken, batch);
    }

    private XvaBatch? Batch(DefaultedBook book) => Engine is null ? null : new XvaBatch(Engine, book);

    private CloseOutState Start(DefaultedBook book, XvaBatch? batch, Worker worker) =>
        new(Market, book) { Accounts = batch?.Add(Clearing(worker)!.State) };

    /// <summary>
    /// Ports the clients, takes each strategy's steps from there, values every credit state at once, and posts the ledgers.
    /// </summary>
    private PricedDefault Price(DefaultedBook book, CompiledStrategy[] strategies, XvaBatch? batch, Worker worker)
    {
        CloseOutState start = Start(book, batch, worker);
        IStepTaken port = new PortStep().Take(start, new StepContext(batch, Rankings, worker));
        IStepTaken[][] taken = Take(port, strategies, batch, worker);
        batch?.Evaluate(worker);
        return Post(start, strategies, taken, batch);
    }

    private IStepTaken[][] Take(IStepTaken port, CompiledStrategy[] strategies, XvaBatch? batch, Worker worker)
    {
        // An elliptical equilibrium takes less time than waking a thread, so there the threads are left to the steps.
        bool sideBySide = Model.Market is ScenarioMarket && strategies.Length > 1;
        Worker outer = sideBySide ? worker : worker.Nested;
        StepContext[] contexts = Array.ConvertAll(
            strategies,
            _ => new StepContext(batch?.Branch(), Rankings, sideBySide ? worker.Nested : worker)
        );
        var taken = new IStepTaken[strategies.Length][];
        int done = 0;
        outer.For(
            strategies.Length,
            s =>
            {
                List<IStepTaken> steps = [port];
                foreach (IStep step in strategies[s].Steps)
                {
                    steps.Add(step.Take(steps[^1].After, contexts[s]));
                }

                taken[s] = [.. steps];
                outer.Report?.Invoke("Solving equilibria", (double)Interlocked.Increment(ref done) / strategies.Length);
            }
        );
        return taken;
    }

    private PricedDefault Post(CloseOutState start, CompiledStrategy[] strategies, IStepTaken[][] taken, XvaBatch? batch) =>
        new(start, [.. strategies.Select((each, s) => new PricedStrategy(each.Strategy, taken[s], RankBy))], batch);

    /// <summary>
    /// The accounts and resources before any default. They may take a simulation, so they wait until they are needed.
    /// </summary>
    private sealed class Opening(FittedMarket market, XvaEngine? engine)
    {
        private readonly Lock gate = new();
        private ClearingSearch? clearing;
        private Resources? resources;

        public ClearingSearch? Clearing(Worker worker)
        {
            lock (gate)
            {
                return engine is null ? null : clearing ??= new ClearingSearch(market, engine, worker);
            }
        }

        public Resources Resources(Worker worker)
        {
            lock (gate)
            {
                return resources ??= new Resources(market, Clearing(worker)?.State ?? CreditState.Before(market));
            }
        }
    }
}
