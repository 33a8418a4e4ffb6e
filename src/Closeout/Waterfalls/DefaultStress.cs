using Closeout.Markets;
using Closeout.Steps;
using Closeout.Strategies;

namespace Closeout.Waterfalls;

/// <summary>What the defaulters lose under one move, close-out cost included.</summary>
/// <param name="Move">The move.</param>
/// <param name="Losses">Each defaulter's loss; negative if it gains.</param>
/// <param name="Loss">The sum of those that are positive.</param>
/// <param name="Shortfall">The sum of what each loses beyond its own resources.</param>
/// <param name="Excess">The shortfall, or if there is none, minus the least that any defaulter has left.</param>
internal sealed record StressedLosses(StressMove Move, double[] Losses, double Loss, double Shortfall, double Excess)
{
    /// <summary>The whole book's loss, without the cash.</summary>
    public double StressLoss => Move.BookLosses.Sum();

    /// <summary>The worse of two has the greater shortfall, and then the greater loss.</summary>
    public (double, double) Severity => (Shortfall, Loss);
}

/// <summary>
/// Closeout's own (docs/stress.md): one default's losses, defaulter by defaulter. One defaulter's margin, contribution and
/// gains never meet another's loss.
/// </summary>
internal sealed class DefaultStress
{
    private readonly double[] margins;

    public DefaultStress(MarketLaw law, Resources resources, DefaultCase @default, ImmutableArray<Period> path)
    {
        Resources = resources;
        Default = @default;
        Moves = new StressMoves(law, resources, @default, path);
        margins = [.. @default.Names.Select(member => resources[member].Margin)];
        OwnResources = [.. @default.Names.Select(member => resources[member].Margin + resources[member].Contribution)];
    }

    public Resources Resources { get; }

    public DefaultCase Default { get; }

    public StressMoves Moves { get; }

    /// <summary>Each defaulter's margin and contribution.</summary>
    public double[] OwnResources { get; }

    /// <summary>The close-out cost that a cash cost brings to the waterfall. A gain is not counted on.</summary>
    public static double CloseOutCost(double cash) => Math.Max(0, cash);

    /// <summary>The worst candidate.</summary>
    public StressedLosses Worst(double cash) => Worst(cash, OwnResources);

    /// <summary>What Cover-2 measures: the greatest sum of losses beyond margin, with no contribution counted.</summary>
    public double Exposure(double cash) => Worst(cash, margins).Shortfall;

    /// <summary>The worst of each given move's candidates, in the model's order.</summary>
    public IEnumerable<StressedLosses> InEachGivenMove(double cash) =>
        Moves
            .Candidates(move => Under(move, cash).Severity)
            .GroupBy(move => move.Given, move => Under(move, cash))
            .Select(candidates => candidates.MaxBy(losses => losses.Severity)!);

    public StressedLosses Under(StressMove move, double cash) => Under(move, cash, OwnResources);

    private StressedLosses Worst(double cash, double[] own)
    {
        (double, double) Severity(StressMove move) => Under(move, cash, own).Severity;
        return Under(Moves.Candidates(Severity).MaxBy(Severity) ?? Moves.Expected, cash, own);
    }

    private StressedLosses Under(StressMove move, double cash, double[] own)
    {
        var losses = new double[own.Length];
        double loss = 0;
        double shortfall = 0;
        double nearest = double.NegativeInfinity;
        for (int d = 0; d < losses.Length; d++)
        {
            losses[d] = (Default.Shares[d] * CloseOutCost(cash)) + move.BookLosses[d];
            loss += Math.Max(0, losses[d]);
            shortfall += Math.Max(0, losses[d] - own[d]);
            nearest = Math.Max(nearest, losses[d] - own[d]);
        }

        return new StressedLosses(move, losses, loss, shortfall, shortfall > 0 ? shortfall : nearest);
    }
}
