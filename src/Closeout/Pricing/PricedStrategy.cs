using Closeout.Models;
using Closeout.Steps;
using Closeout.Strategies;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Pricing;

/// <summary>One strategy's steps, taken and posted under one ranking.</summary>
internal sealed class PricedStrategy
{
    /// <summary>Costs within this many standard errors of their difference are tied.</summary>
    private const double TieErrors = 2;

    /// <summary>Cash is a difference of prices, which keeps fewer digits than a difference of risks.</summary>
    private const double CashAccuracy = 1e-8;

    private readonly IStepTaken[] steps;

    /// <summary>How far the solvers' tolerance may leave the ranked cost from its exact value.</summary>
    private readonly double accuracy;

    public PricedStrategy(CompiledStrategy compiled, IStepTaken[] steps, RankBy rankBy, Ledger? posted = null)
    {
        Compiled = compiled;
        RankBy = rankBy;
        this.steps = steps;
        Ledger = posted ?? new Ledger(steps, rankBy);
        Trades = [.. steps.OfType<Traded>().SelectMany(step => step.Trades)];
        foreach (VenueTrade trade in Trades)
        {
            accuracy += trade.After.Accuracy + trade.Before.Accuracy;
        }

        Costs = new Costs(Ledger.MarketCost, Ledger.Ftp, Ledger.AllIn, Ledger.CashCost, Ledger.CreditCost.StandardError);
        if (rankBy == RankBy.Cash)
        {
            accuracy += CashAccuracy * Math.Abs(Costs.CashCost);
        }

        if (!double.IsFinite(Costs.AllIn + Costs.CashCost))
        {
            throw new ArithmeticException(
                $"The cost of {Words.Quote(Name)} is not a finite number. Check the model for amounts of wildly different sizes."
            );
        }
    }

    public CompiledStrategy Compiled { get; }

    public Strategy Strategy => Compiled.Strategy;

    public string Name => Strategy.Name;

    public RankBy RankBy { get; }

    public IReadOnlyList<IStepTaken> Steps => steps;

    public Ledger Ledger { get; }

    public Costs Costs { get; }

    /// <summary>The cost that it is ranked by.</summary>
    public double Cost => Costs.By(RankBy);

    /// <summary>Every equilibrium that it moved to, in order.</summary>
    public VenueTrade[] Trades { get; }

    public ImmutableArray<Period> Path => steps[^1].After.Path;

    /// <summary>Every member that was tried as the taker, the chosen one first. Empty if there is no taker.</summary>
    public Taker[] Takers => field ??= Step<TakerAuction>()?.Takers(RankBy) ?? [];

    /// <summary>The cheapest. Of costs that differ by no more than the solvers' accuracy, the first.</summary>
    public static PricedStrategy Best(IReadOnlyList<PricedStrategy> strategies)
    {
        PricedStrategy least = strategies.MinBy(strategy => strategy.Cost)!;
        return strategies.First(strategy => strategy.Cost - least.Cost <= strategy.accuracy + least.accuracy);
    }

    public static PricedStrategy[] Rank(IEnumerable<PricedStrategy> strategies)
    {
        List<PricedStrategy> left = [.. strategies];
        var ranked = new PricedStrategy[left.Count];
        for (int rank = 0; rank < ranked.Length; rank++)
        {
            ranked[rank] = Best(left);
            left.Remove(ranked[rank]);
        }

        return ranked;
    }

    /// <summary>The step of one kind. Null if the strategy took none.</summary>
    public T? Step<T>()
        where T : class, IStepTaken => steps.OfType<T>().FirstOrDefault();

    /// <summary>The same steps, with the taker that another ranking would choose. With no taker, the ledger is the same.</summary>
    public PricedStrategy Under(RankBy rankBy) =>
        rankBy == RankBy ? this : new(Compiled, steps, rankBy, steps[^1] is TakerAuction ? null : Ledger);

    public bool IsTiedWith(PricedStrategy other)
    {
        double error = RankBy == RankBy.Cash ? 0 : (Ledger.CreditCost - other.Ledger.CreditCost).StandardError;
        return Math.Abs(Cost - other.Cost) <= accuracy + other.accuracy + (TieErrors * error);
    }
}
