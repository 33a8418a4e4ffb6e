using Closeout.Auctions;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Plans;
using Closeout.Pricing;
using Closeout.Replays;
using Closeout.Resolutions;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Stress;
using Closeout.Validation;
using Closeout.Waterfalls;

namespace Closeout;

/// <summary>
/// A model, validated and fitted once, with every analysis of it. It is safe to share between threads, and on one machine
/// the same model gives the same results. Every cancellation token stops its work promptly.
/// </summary>
public sealed class Desk
{
    private readonly ResolutionOptions options;

    /// <summary>Most analyses start from these two, so each is kept once it is known.</summary>
    private Resolution? resolved;
    private PlanResult? planned;

    /// <summary>Takes a model that is known to be valid, its defaulters aside, and the warnings from reading it.</summary>
    internal Desk(Model model, ResolutionOptions? options, ImmutableArray<Warning> inputWarnings, CancellationToken cancellation)
    {
        this.options = options ?? new();
        Worker worker = this.options.ToWorker(cancellation);
        Prepared = new PreparedModel(model, this.options.NamedRankBy, this.options.MarketOnly, inputWarnings, worker);
    }

    /// <summary>The model, as it was given.</summary>
    public Model Model => Prepared.Given;

    /// <summary>What the model comes to before any default.</summary>
    public ModelOverview Overview => field ??= new ModelOverview(Prepared);

    private PreparedModel Prepared { get; }

    /// <summary>Validates a model, and fits its market.</summary>
    /// <param name="model">The market, the defaulters and the strategies. For a sweep it need name no defaulter.</param>
    /// <param name="options">Null follows the model, on every core.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">The model has faults. It lists all that were found.</exception>
    public static Desk Prepare(Model model, ResolutionOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ModelValidator.Require(model, needsDefaulters: model.Default is { Members.IsDefaultOrEmpty: false });
        return new Desk(model, options, [], cancellation);
    }

    /// <summary>The main job: what each strategy costs, who pays and which is cheapest, with any plan.</summary>
    public Resolution Resolve(CancellationToken cancellation = default)
    {
        Worker worker = ForDefault(cancellation);
        if (resolved is null)
        {
            PricedDefault priced = Prepared.Price(Prepared.Default(worker), Prepared.Strategies, worker, CreditDetail.Candidates);
            Resolution resolution = ResolutionBuilder.Build(Prepared, priced, worker);
            resolved = WithPlan(DepthComparison.AddTo(resolution, Prepared, worker), cancellation);
        }

        return resolved;
    }

    /// <summary>The cheapest mix of the types and venues that the strategies use. It is never dearer than any of them.</summary>
    /// <param name="everyType">Also mixes in each type on each exchange, whether or not the model lists it.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    public BestMix Optimize(bool everyType = false, CancellationToken cancellation = default)
    {
        BestMix mix = MixSearch.Best(Prepared, everyType, ForDefault(cancellation));
        return new BestMix(mix.Strategy, mix.Recommended, WithPlan(mix.Resolution, cancellation));
    }

    /// <summary>
    /// Runs each defaulter's loss in the model's stress, and a strategy's cash, through the clearing house's resources.
    /// </summary>
    /// <param name="strategy">The name of the strategy whose cash counts, or "plan". Null is the first in the ranking.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">The model offers no such strategy.</exception>
    public WaterfallResult Waterfall(string? strategy = null, CancellationToken cancellation = default)
    {
        PlanResult? plan = PlanNamed(strategy, cancellation);

        // The plan's waterfall holds the resolution too, and would otherwise work it out where it cannot be cancelled.
        Resolution resolution = Resolve(cancellation);
        if (plan is not null)
        {
            return plan.Waterfall;
        }

        StrategyResult followed = resolution.Strategies.First(each => strategy is null || each.Name == strategy);
        return WaterfallOf(
            strategy is null ? WaterfallAnalysis.FollowingFirst(resolution) : resolution,
            followed.Name,
            followed.CashCost,
            cancellation
        );
    }

    /// <summary>
    /// The waterfall for the strategy and taker that are recommended, which may not be the first in the ranking.
    /// </summary>
    public WaterfallResult RecommendedWaterfall(CancellationToken cancellation = default)
    {
        Resolution resolution = Resolve(cancellation);
        StrategyChoice choice = resolution.Recommendation.Choice;
        return WaterfallOf(resolution, choice.Strategy, choice.Costs.CashCost, cancellation);
    }

    /// <summary>Clears an auction in lots, ranks the members' contributions by their bids, and says who pays.</summary>
    /// <param name="strategy">The name of a strategy with lots, or "plan". Null is the first strategy with lots.</param>
    /// <param name="bids">The bids received. Null takes the model's own.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">
    /// There is no such auction, or a bid has a fault, at a path such as <c>bids[2].lots</c>.
    /// </exception>
    public AuctionResult Auction(
        string? strategy = null,
        IReadOnlyList<Bid>? bids = null,
        CancellationToken cancellation = default
    )
    {
        Worker worker = ForDefault(cancellation);
        CompiledStrategy followed = PlanNamed(strategy, cancellation)?.Steps ?? FireDrill.WithLots(Prepared, strategy);
        BidRules.Require(Model, followed.Strategy, bids ?? []);
        var drill = new FireDrill(Prepared, followed, bids, worker);
        return drill.Describe(Resolve(cancellation), chosenByDefault: strategy is null);
    }

    /// <summary>
    /// The model with each margin and contribution written in as posted, so that a shock to its market
    /// leaves them as they are. A model in which nothing is posted is returned as it is.
    /// </summary>
    public Model AsPosted(CancellationToken cancellation = default)
    {
        if (Model.Credit?.Collateral == false)
        {
            return Model;
        }

        PreparedModel opening = Prepared.Opening;
        Exchange Posted(FittedExchange exchange)
        {
            Resources resources = opening.Resources(exchange, options.ToWorker(cancellation));
            Participant Fixed(FittedParticipant each) =>
                each.Given with
                {
                    PostedMargin = resources.Margin(new DefaultedAccount(opening.Market.Law, exchange, each, each.Name)).Amount,
                    PostedContribution = each.IsMember ? resources.Contribution(each.Name).Amount : null,
                };

            return exchange.Exchange with { Participants = [.. exchange.Participants.Select(Fixed)] };
        }

        return Model with { Exchanges = [.. opening.Market.Exchanges.Select(Posted)] };
    }

    /// <summary>What to trade each day, what to auction, and what it will cost.</summary>
    /// <exception cref="InvalidModelException">
    /// The market has no volumes or no horizon, or the book cannot be flat in time.
    /// </exception>
    public PlanResult Plan(CancellationToken cancellation = default) =>
        planned ??= new Planner(Prepared, ForDefault(cancellation)).Run(new(() => Resolve(CancellationToken.None)));

    /// <summary>Plans the default of each member, each pair and so on.</summary>
    /// <param name="size">The most members that default together.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">The market has no volumes or no horizon, or there are too many cases.</exception>
    public PlanSweep SweepPlans(int size, CancellationToken cancellation = default)
    {
        Sweep sweep = StartSweep(size, plans: true, cancellation);
        return new PlanSweep(sweep.Header, sweep.All());
    }

    /// <summary>
    /// Takes the book of the day of the default through each window of the market's history, planning each day.
    /// </summary>
    /// <param name="settings">Null takes every start date, with a law from the 250 daily changes up to it.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">The market has no history, or one that is too short, or cannot plan.</exception>
    public ReplayResult Replay(ReplaySettings? settings = null, CancellationToken cancellation = default) =>
        new Replayer(Prepared, settings ?? new(), ForDefault(cancellation)).Run(new(() => Resolve(CancellationToken.None)));

    /// <summary>Resolves the default of each member, each pair and so on.</summary>
    /// <param name="size">The most members that default together.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">No member can default, or there are too many cases.</exception>
    public SweepResult Sweep(int size, CancellationToken cancellation = default)
    {
        Sweep sweep = StartSweep(size, plans: false, cancellation);
        return new SweepResult(sweep.Header, sweep.All());
    }

    /// <summary>Prices the model at each value of one assumption, and finds where the best strategy changes.</summary>
    /// <param name="assumption">What to vary.</param>
    /// <param name="values">In rising order.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">A value is out of range, or the assumption needs credit cost.</exception>
    public SensitivityResult Sensitivity(
        Assumption assumption,
        IReadOnlyList<double> values,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(values);
        ArgumentOutOfRangeException.ThrowIfZero(values.Count, nameof(values));
        return new SensitivityAnalysis(Prepared, assumption, ForDefault(cancellation)).Run(values, () => Resolve(cancellation));
    }

    /// <summary>The cost of selling each tenth of the book at home and hedging the rest, all on the same paths.</summary>
    public CostCurve ByFractionLiquidated(CancellationToken cancellation = default) => new(Prepared, ForDefault(cancellation));

    /// <summary>
    /// The least shock, the least loss of depth and the fewest defaulters that exhaust the prefunded resources.
    /// </summary>
    public ReverseStressResult Reverse(CancellationToken cancellation = default) =>
        new ReverseStress(Prepared, Waterfall(null, cancellation), ForDefault(cancellation)).Run();

    /// <summary>A sweep whose cases can be worked through in parts.</summary>
    internal Sweep StartSweep(int size, bool plans, CancellationToken cancellation)
    {
        Worker worker = options.ToWorker(cancellation);
        return new Sweep(Prepared, size, plans ? new Planner(Prepared, worker) : null, worker);
    }

    private WaterfallResult WaterfallOf(Resolution resolution, string strategy, double cash, CancellationToken cancellation)
    {
        Worker worker = ForDefault(cancellation);
        DefaultStress stress = Prepared.Stress(Prepared.Default(worker), worker);
        House[] others = Prepared.Others(stress.Default, stress.Test, worker);
        return WaterfallAnalysis.Run(stress, others, new(resolution), strategy, cash);
    }

    /// <summary>The worker for an analysis of the model's own default.</summary>
    private Worker ForDefault(CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        ModelValidator.RequireDefaulters(Model);
        return options.ToWorker(cancellation);
    }

    /// <summary>
    /// The resolution with where the default stands, and with the plan, if the market has what one needs, or else with the reason
    /// that there is none.
    /// </summary>
    private Resolution WithPlan(Resolution resolution, CancellationToken cancellation)
    {
        if (Model.Default.IsUnderWay)
        {
            Worker worker = ForDefault(cancellation);
            resolution = resolution with { Standing = Standing.Of(Prepared.Stress(Prepared.Default(worker), worker)) };
        }

        if (!Model.Market.HasScreen)
        {
            return resolution;
        }

        try
        {
            PlanResult plan = Plan(cancellation);
            ImmutableArray<Warning> warnings = ResultWarnings.Distinct([.. resolution.CodedWarnings, .. plan.Warnings]);
            return resolution with { Plan = plan, CodedWarnings = warnings };
        }
        catch (InvalidModelException failure)
        {
            return resolution.Warning(WarningCode.PlanNotFollowed, $"There is no plan: {failure.Problems[0].Message}");
        }
    }

    /// <summary>The plan, if that is what a name means: a strategy of that name comes first. Null for any other offer.</summary>
    private PlanResult? PlanNamed(string? strategy, CancellationToken cancellation)
    {
        string[] names = [.. Prepared.Strategies.Select(each => each.Strategy.Name)];
        if (strategy is null || names.Contains(strategy))
        {
            return null;
        }

        if (strategy != IPlanner.PlanName)
        {
            var problems = new ProblemList();
            string[] offers = Model.Market.HasScreen ? [IPlanner.PlanName, .. names] : names;
            problems.Known("strategies", strategy, offers, "strategy on offer");
            problems.ThrowIfAny();
        }

        return Plan(cancellation);
    }
}
