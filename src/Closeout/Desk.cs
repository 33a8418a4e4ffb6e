using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Stress;
using Closeout.Validation;

namespace Closeout;

/// <summary>
/// A model, validated and fitted once, with every analysis of it. It is safe to share between threads, and on one machine
/// the same model gives the same results. Every cancellation token stops its work promptly.
/// </summary>
public sealed class Desk
{
    private readonly ResolutionOptions options;

    /// <summary>Takes a model that is known to be valid, its defaulters aside, and the warnings from reading it.</summary>
    internal Desk(Model model, ResolutionOptions? options, ImmutableArray<Warning> inputWarnings, CancellationToken cancellation)
    {
        this.options = options ?? new();
        Prepared = new PreparedModel(model, this.options.RankBy, this.options.MarketOnly, inputWarnings, cancellation);
    }

    /// <summary>The model, as it was given.</summary>
    public Model Model => Prepared.Model;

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

    /// <summary>The main job: what each strategy costs, who pays, and which is cheapest.</summary>
    public Resolution Resolve(CancellationToken cancellation = default)
    {
        Worker worker = ForDefault(cancellation);
        return ResolutionBuilder.Build(Prepared, Prepared.Price(worker), worker);
    }

    /// <summary>The cheapest mix of the types and venues that the strategies use. It is never dearer than any of them.</summary>
    /// <param name="everyType">Also mixes in each type on each exchange, whether or not the model lists it.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    public BestMix Optimize(bool everyType = false, CancellationToken cancellation = default) =>
        MixSearch.Best(Prepared, everyType, ForDefault(cancellation));

    /// <summary>Runs the close-out loss in the model's stress through the clearing house's resources.</summary>
    /// <param name="strategy">The name of the strategy whose cost counts. Null is the cheapest.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">The model offers no such strategy.</exception>
    public WaterfallResult Waterfall(string? strategy = null, CancellationToken cancellation = default)
    {
        RequireOffered(strategy);
        Resolution resolution = Resolve(cancellation);
        return WaterfallAnalysis.Run(Prepared, new Resources(Prepared, ForDefault(cancellation)), resolution, strategy);
    }

    /// <summary>Resolves the default of each member, each pair and so on.</summary>
    /// <param name="size">The most members that default together.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">No member can default, or there are too many cases.</exception>
    public SweepResult Sweep(int size, CancellationToken cancellation = default) => StartSweep(size, cancellation).All();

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
        return new SensitivityAnalysis(Prepared, assumption, ForDefault(cancellation)).Run(values);
    }

    /// <summary>The cost of selling each tenth of the book at home and hedging the rest, all on the same paths.</summary>
    public CostCurve ByFractionLiquidated(CancellationToken cancellation = default) => new(Prepared, ForDefault(cancellation));

    /// <summary>The least shock, the least loss of depth and the fewest defaulters that exhaust the prefunded resources.</summary>
    public ReverseStressResult Reverse(CancellationToken cancellation = default) =>
        ReverseStress.Run(Prepared, Waterfall(null, cancellation), ForDefault(cancellation));

    /// <summary>A sweep whose cases can be worked through in parts.</summary>
    internal Sweep StartSweep(int size, CancellationToken cancellation) => new(Prepared, size, options.ToWorker(cancellation));

    /// <summary>The worker for an analysis of the model's own default.</summary>
    private Worker ForDefault(CancellationToken cancellation)
    {
        ModelValidator.RequireDefaulters(Model);
        return options.ToWorker(cancellation);
    }

    private void RequireOffered(string? strategy)
    {
        var problems = new ProblemList();
        IEnumerable<string> offered = Prepared.Strategies.Select(each => each.Strategy.Name);
        if (strategy is not null && !problems.Known("strategies", strategy, offered, "strategy on offer"))
        {
            throw new InvalidModelException(problems.All);
        }
    }
}
