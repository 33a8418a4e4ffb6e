using System.Numerics.Tensors;
using Closeout.Markets;
using Closeout.Steps;
using Closeout.Strategies;

namespace Closeout.Waterfalls;

/// <summary>What the accounts lose under one move, close-out cost included.</summary>
/// <param name="Move">The move.</param>
/// <param name="Cost">The close-out cost, which the accounts share.</param>
/// <param name="Losses">Each defaulter's: its house account's, plus its client accounts' beyond their margin.</param>
/// <param name="Loss">What the clients' margin pays, plus the defaulters' losses that are positive.</param>
/// <param name="Shortfall">The sum of what each defaulter loses beyond its own resources.</param>
/// <param name="Excess">The shortfall, or if there is none, minus the least that any defaulter has left.</param>
internal sealed record StressedLosses(StressMove Move, double Cost, double[] Losses, double Loss, double Shortfall, double Excess)
{
    /// <summary>The whole book's loss, without the cash.</summary>
    public double StressLoss => Move.BookLosses.Sum();

    /// <summary>The worse of two has the greater shortfall, and then the greater loss.</summary>
    public (double, double) Severity => (Shortfall, Loss);
}

/// <summary>
/// Closeout's own (docs/stress.md): one default's losses, account by account. A client's margin and gains never meet anyone
/// else's loss, nor do one defaulter's margin, contribution and gains meet another's.
/// </summary>
internal sealed class DefaultStress
{
    private readonly MarketLaw law;

    /// <summary>For each account, its defaulter's index.</summary>
    private readonly int[] defaulters;

    /// <summary>For each defaulter, its house margin, and that with its contribution.</summary>
    private readonly double[] houseMargins;
    private readonly double[] ownResources;

    public DefaultStress(MarketLaw law, StressTest test, Resources resources, DefaultCase @default, ImmutableArray<Period> path)
    {
        this.law = law;
        Test = test;
        Resources = resources;
        Default = @default;
        Path = path;
        Margins = Array.ConvertAll(@default.Accounts, resources.Margin);
        defaulters = Array.ConvertAll(@default.Accounts, account => @default.Names.IndexOf(account.Member));
        houseMargins = [.. Margins.Where((_, a) => !@default.Accounts[a].IsClient).Select(margin => margin.Amount)];
        ownResources = [.. @default.Names.Select((member, d) => houseMargins[d] + resources.Contribution(member).Amount)];
    }

    public StressTest Test { get; }

    public Resources Resources { get; }

    public DefaultCase Default { get; }

    public ImmutableArray<Period> Path { get; }

    public StressMoves Moves => field ??= MovesOf([this]);

    /// <summary>Each account's.</summary>
    public Collateral[] Margins { get; }

    /// <summary>The losses so far, with no stress and no further cost.</summary>
    public StressedLosses SoFar => Under(new StressMove(new double[Margins.Length], -1, []), 0);

    /// <summary>The moves that strike the accounts of several clearing houses at once, along the path of the first.</summary>
    public static StressMoves MovesOf(DefaultStress[] houses)
    {
        static IEnumerable<double> Left(DefaultStress house) =>
            house.Default.Accounts.Select((account, a) => house.OwnResources(a) - account.RealisedLoss);

        DefaultStress first = houses[0];
        DefaultCase[] defaults = Array.ConvertAll(houses, house => house.Default);
        return new StressMoves(first.law, first.Test, defaults, first.Path, [.. houses.SelectMany(Left)]);
    }

    /// <summary>The close-out cost that a cash cost brings to the waterfall. A gain counts only once it is final.</summary>
    public double CloseOutCost(double cash) => Test == StressTest.None ? cash : Math.Max(0, cash);

    /// <summary>What pays first for an account: a client's margin, or a member's with its contribution.</summary>
    public double OwnResources(int account) =>
        Default.Accounts[account].IsClient ? Margins[account].Amount : ownResources[defaulters[account]];

    /// <summary>loss_a: what an account has lost, and loses on what it holds, with its share w_a of the close-out cost.</summary>
    public double AccountLoss(int account, StressMove move, double cost) => AccountLoss(account, move.BookLosses, cost);

    /// <summary>
    /// The most that an account's book loses at once, in any set's candidate. On scenarios that may be any row.
    /// </summary>
    public double MostLost(DefaultedAccount account) =>
        Test.Level is not double level ? Enumerable.Range(0, Test.Given.Length).Max(given => Test.Loss(account.Position, given))
        : account.Loss is ScenarioLoss rows ? account.ExpectedLoss + TensorPrimitives.Max<double>(rows.Values)
        : account.ExpectedLoss + Math.Abs(account.Loss.Quantile(level));

    /// <summary>The worst candidate.</summary>
    public StressedLosses Worst(double cash) => Worst(cash, ownResources);

    /// <summary>What Cover-2 measures: the greatest sum of losses beyond margin, with no contribution counted.</summary>
    public double Exposure(double cash) => Worst(cash, houseMargins).Shortfall;

    /// <summary>The worst of each given move's candidates, in the model's order.</summary>
    public IEnumerable<StressedLosses> InEachGivenMove(double cash) =>
        Moves
            .Candidates(move => Under(move, cash).Severity)
            .GroupBy(move => move.Given, move => Under(move, cash))
            .Select(candidates => candidates.MaxBy(losses => losses.Severity)!);

    public StressedLosses Under(StressMove move, double cash) => Under(move, cash, ownResources);

    /// <summary>The <see cref="StressedLosses.Severity"/> of some losses on the accounts' books, and nothing more.</summary>
    public (double Shortfall, double Loss) Severity(ReadOnlySpan<double> bookLosses, double cash) =>
        Settle(bookLosses, CloseOutCost(cash), ownResources, stackalloc double[ownResources.Length]);

    private StressedLosses Worst(double cash, double[] own)
    {
        (double, double) Severity(StressMove move) => Under(move, cash, own).Severity;
        return Under(Moves.Candidates(Severity).MaxBy(Severity) ?? Moves.Expected, cash, own);
    }

    private StressedLosses Under(StressMove move, double cash, double[] own)
    {
        double cost = CloseOutCost(cash);
        var losses = new double[own.Length];
        (double shortfall, double loss) = Settle(move.BookLosses, cost, own, losses);
        double nearest = double.NegativeInfinity;
        for (int d = 0; d < losses.Length; d++)
        {
            nearest = Math.Max(nearest, losses[d] - own[d]);
        }

        return new StressedLosses(move, cost, losses, loss, shortfall, shortfall > 0 ? shortfall : nearest);
    }

    private double AccountLoss(int account, ReadOnlySpan<double> bookLosses, double cost) =>
        Default.Accounts[account].RealisedLoss + (Default.Shares[account] * cost) + bookLosses[account];

    /// <summary>Adds each defaulter's loss to its place among some zeros.</summary>
    private (double Shortfall, double Loss) Settle(
        ReadOnlySpan<double> bookLosses,
        double cost,
        double[] own,
        Span<double> losses
    )
    {
        double loss = 0;
        for (int a = 0; a < defaulters.Length; a++)
        {
            double lost = AccountLoss(a, bookLosses, cost);
            if (Default.Accounts[a].IsClient)
            {
                loss += Math.Clamp(lost, 0, Margins[a].Amount);
                lost = Math.Max(0, lost - Margins[a].Amount);
            }

            losses[defaulters[a]] += lost;
        }

        double shortfall = 0;
        for (int d = 0; d < losses.Length; d++)
        {
            loss += Math.Max(0, losses[d]);
            shortfall += Math.Max(0, losses[d] - own[d]);
        }

        return (shortfall, loss);
    }
}
