using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>One exchange's participants as hedgers, and their equilibrium before the default.</summary>
internal sealed class FittedExchange
{
    private readonly Dictionary<string, FittedParticipant> byName;
    private readonly ObservedBooks? observed;

    public FittedExchange(
        Exchange exchange,
        int index,
        IEquilibriumSolver solver,
        ObservedBooks? observed,
        double depth,
        CancellationToken cancellation
    )
        : this(exchange, index, observed, depth, Fit(exchange, index, solver, observed, depth, cancellation)) { }

    private FittedExchange(
        Exchange exchange,
        int index,
        ObservedBooks? observed,
        double depth,
        (Hedger[] Hedgers, Equilibrium Before) fitted
    )
    {
        this.observed = observed;
        Exchange = exchange;
        Index = index;
        Depth = depth;
        Names = [.. exchange.Participants.Select(participant => participant.Name)];
        (Hedgers, Before) = fitted;
        Participants =
        [
            .. exchange.Participants.Select(
                (given, i) => new FittedParticipant(given, Hedgers[i], Positions[i], Before.Risks[i])
            ),
        ];
        Members = Array.FindAll(Participants, participant => participant.IsMember);
        byName = Participants.ToDictionary(participant => participant.Name);
        Net = observed?.Net ?? Book.Sum(Positions[0].Length, Positions);
    }

    public Exchange Exchange { get; }

    public string Name => Exchange.Name;

    /// <summary>Its index among the model's exchanges.</summary>
    public int Index { get; }

    /// <summary>The factor on every appetite.</summary>
    public double Depth { get; }

    public bool FromPositions => observed is not null;

    public FittedParticipant[] Participants { get; }

    /// <summary>The participants that are not clients.</summary>
    public FittedParticipant[] Members { get; }

    public string[] Names { get; }

    public Hedger[] Hedgers { get; }

    public Equilibrium Before { get; }

    public Book[] Positions => Before.Positions.Value;

    /// <summary>The sum of the positions, which is zero but for rounding.</summary>
    public Book Net { get; }

    /// <summary>True if its depth rests on hedge correlations, and not on a known trade or on given risks.</summary>
    public bool AssumesDepth => Exchange.PriceImpact is null && Exchange.Participants.Any(HasAssumedDepth);

    public static bool HasAssumedDepth(Participant participant) =>
        participant is { Exposure: ObservedPosition { ResidualVolatility: null }, Risk: not Entropic };

    public FittedParticipant? Find(string name) => byName.GetValueOrDefault(name);

    /// <summary>The same price and positions, with every appetite multiplied by a factor.</summary>
    public FittedExchange Thinned(MarketLaw law, double factor)
    {
        Hedger[] hedgers = Array.ConvertAll(Participants, each => HedgerScaling.Scaled(each.Hedger, law, each.Position, factor));
        var before = new Equilibrium
        {
            Price = Before.Price,
            Positions = Before.Positions,
            Risks = Vectors.Scale(factor, Before.Risks),
            Residuals = Before.Residuals,
            Status = Before.Status,
            Accuracy = factor * Before.Accuracy,
            PositionsUnique = Before.PositionsUnique,
            PriceUnique = Before.PriceUnique,
        };
        return new FittedExchange(Exchange, Index, observed, Depth * factor, (hedgers, before));
    }

    /// <summary>The exchange with other appetites. Its price and positions move, unless they are observed.</summary>
    public FittedExchange Refitted(Exchange changed, IEquilibriumSolver solver, double depth, CancellationToken cancellation) =>
        new(changed, Index, solver, observed, depth, cancellation);

    /// <summary>The same positions and appetites, on the market of a later date.</summary>
    public FittedExchange Marked(Exchange later, MarketLaw opening, IEquilibriumSolver solver, Worker worker) =>
        new(later, Index, solver, observed!.Marked(opening, solver.Law, worker), Depth, worker.Cancellation);

    private static (Hedger[] Hedgers, Equilibrium Before) Fit(
        Exchange exchange,
        int index,
        IEquilibriumSolver solver,
        ObservedBooks? observed,
        double depth,
        CancellationToken cancellation
    )
    {
        Prices price = exchange.Price.IsEmpty ? solver.Law.AtMean : Prices.Given(solver.Law, [.. exchange.Price]);
        Hedger? Fitted(Participant each, int i) => solver.Fit(each, observed?.Books[i], price, depth, observed?.Volatilities?[i]);
        Hedger?[] fitted = [.. exchange.Participants.Select(Fitted)];
        if (fitted.Contains(null))
        {
            string names = Words.List(
                exchange.Participants.Where((_, i) => fitted[i] is null).Select(participant => participant.Name)
            );
            throw new InvalidModelException(
                $"exchanges[{index}].price",
                $"at this price {names} would trade without limit, so no equilibrium has it. "
                    + "Give a price nearer the mean payoffs, or risk measures that are more averse, or leave the price out."
            );
        }

        Hedger[] hedgers = fitted!;
        var nothing = Book.Nothing(solver.Law.Mean.Length);
        return observed is null
            ? (hedgers, solver.Solve(hedgers, nothing, nothing, cancellation))
            : (hedgers, solver.Observed(hedgers, observed.Books, price));
    }
}
