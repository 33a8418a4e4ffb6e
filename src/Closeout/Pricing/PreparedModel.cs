using Closeout.Credit;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Steps;
using Closeout.Strategies;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Pricing;

/// <summary>All of a valid model that does not depend on who defaults. It is safe to share between threads.</summary>
internal sealed class PreparedModel
{
    private readonly Lock gate = new();
    private readonly ImmutableArray<Warning> inputWarnings;
    private ClearingSearch? clearing;

    /// <param name="model">A valid model.</param>
    /// <param name="rankBy">The cost that orders strategies and chooses takers.</param>
    /// <param name="marketOnly">Leaves out credit cost.</param>
    /// <param name="inputWarnings">What reading the model's files had to say, which belongs in every result.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    public PreparedModel(
        Model model,
        RankBy rankBy,
        bool marketOnly,
        ImmutableArray<Warning> inputWarnings,
        CancellationToken cancellation
    )
    {
        Model = model;
        this.inputWarnings = inputWarnings;
        RankBy = rankBy;
        Market = new FittedMarket(model, cancellation);
        CreditSettings? credit = marketOnly ? null : model.Credit;
        List<Warning> warnings = [.. inputWarnings];
        Strategies = Compile(StrategyMenu.Of(model, credit is not null, warnings));
        Warnings = [.. warnings, .. Market.Solver.Warnings];
        Engine = credit is null ? null : new XvaEngine(new Network(Market, credit));
    }

    /// <summary>The model, as it was given.</summary>
    public Model Model { get; }

    public RankBy RankBy { get; }

    public FittedMarket Market { get; }

    /// <summary>The strategies that the model offers.</summary>
    public CompiledStrategy[] Strategies { get; }

    /// <summary>Null without credit cost.</summary>
    public XvaEngine? Engine { get; }

    public ImmutableArray<Warning> Warnings { get; }

    /// <summary>The book of the defaulters that the model names.</summary>
    public DefaultedBook Book => new(Market.Home, [.. Market.Model.Default.Members.Select(Market.Home.Participant)]);

    /// <summary>The accounts before the default. Null without credit cost. They may take a simulation, so they wait until needed.</summary>
    public ClearingSearch? Clearing(Worker worker)
    {
        lock (gate)
        {
            return Engine is null ? null : clearing ??= new ClearingSearch(Market, Engine, worker);
        }
    }

    /// <summary>Another valid model, prepared in the same way.</summary>
    public PreparedModel With(Model model, CancellationToken cancellation) =>
        new(model, RankBy, marketOnly: Engine is null, inputWarnings, cancellation);

    public CompiledStrategy[] Compile(IEnumerable<Strategy> strategies) =>
        [.. strategies.Select(strategy => new CompiledStrategy(strategy, Market))];

    /// <summary>Prices the model's own default under its own strategies.</summary>
    public PricedDefault Price(Worker worker) => Price(Book, Strategies, worker);

    /// <summary>Ports the clients, takes each strategy's steps from there, values every credit state at once, and posts the ledgers.</summary>
    public PricedDefault Price(DefaultedBook book, CompiledStrategy[] strategies, Worker worker)
    {
        XvaBatch? batch = Engine is null ? null : new XvaBatch(Engine, book);
        return Price(
            new CloseOutState(Market, book) { Accounts = batch?.Add(Clearing(worker)!.State) },
            strategies,
            batch,
            worker
        );
    }

    /// <summary>As <see cref="Price(DefaultedBook, CompiledStrategy[], Worker)"/>, without credit cost.</summary>
    public PricedDefault PriceMarket(DefaultedBook book, CompiledStrategy[] strategies, Worker worker) =>
        Price(new CloseOutState(Market, book), strategies, null, worker);

    private PricedDefault Price(CloseOutState start, CompiledStrategy[] strategies, XvaBatch? batch, Worker worker)
    {
        RankBy[] rankings = [RankBy];
        IStepTaken port = new PortStep().Take(start, new StepContext(batch, rankings, worker));

        // An elliptical equilibrium takes less time than waking a thread, so there the threads are left to the steps.
        bool sideBySide = Market.Model.Market is ScenarioMarket && strategies.Length > 1;
        Worker outer = sideBySide ? worker : worker.Nested;
        StepContext[] contexts = Array.ConvertAll(
            strategies,
            _ => new StepContext(batch?.Branch(), rankings, sideBySide ? worker.Nested : worker)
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
        batch?.Evaluate(worker);
        return new PricedDefault(
            start,
            [.. strategies.Select((each, s) => new PricedStrategy(each.Strategy, taken[s], RankBy))],
            batch
        );
    }
}
