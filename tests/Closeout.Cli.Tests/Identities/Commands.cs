namespace Closeout.Cli.Tests.Identities;

/// <summary>
/// The commands that write figures as JSON. A new one that is listed here comes under every restatement. None simulates, since
/// the least rounding can change a simulation's paths. A plan keeps the model's credit, of which it uses only closed forms.
/// </summary>
internal static class Commands
{
    public const string Run = "run --market-only";
    public const string Waterfall = "waterfall --market-only";
    public const string Auction = "auction --market-only";
    public const string Bids = $"{Auction} --bids @{ModelWriter.BidsFile}";
    public const string Sweep = "sweep --size 2 --market-only";
    public const string Reverse = "reverse --market-only";
    public const string Optimize = "optimize --market-only";
    public const string Sensitivity = "sensitivity --vary volatility --from 1 --to 1.5 --steps 2 --market-only";
    public const string Plan = "plan";
    public const string PlanSweep = "sweep --plan";
    public const string PlanWaterfall = $"{Waterfall} --strategy plan";
    public const string PlanAuction = $"{Auction} --strategy plan";
    public const string Replay = "replay --window all --to 2026-01-09 --market-only";

    /// <summary>The one that simulates, if the model has credit.</summary>
    public const string RunWithCredit = "run";

    private static readonly string[] OnEveryModel = [Run, Waterfall, Auction, Bids, Sweep, Reverse, Optimize, Sensitivity];

    public static string[] OnPlans { get; } = [Plan, PlanSweep, PlanWaterfall, PlanAuction, Replay];

    /// <summary>Only a contract with no volume makes sure that a plan leaves something to auction.</summary>
    public static string[] For(MadeUpDefault model)
    {
        bool auctions = model.Market.Contracts.Any(contract => contract.Volume == 0);
        bool replays =
            model.IsObservedAtTheMean && model.Market.Form is MarketForm.HistoryByCovariance or MarketForm.HistoryByScenarios;
        bool Applies(string command) => (auctions || command != PlanAuction) && (replays || command != Replay);
        return [.. OnEveryModel, .. OnPlans.Where(command => model.Plan is not null && Applies(command))];
    }
}
