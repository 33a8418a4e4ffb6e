using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Steps;

namespace Closeout.Plans;

/// <summary>
/// A plan's days on the screen, as a step. Their impact is temporary, so prices and the members' positions stay as they were.
/// </summary>
internal sealed class ScreenStep(Schedule schedule) : IStep
{
    public IStepTaken Take(CloseOutState state, StepContext context) =>
        new Taken(state with { Unsold = schedule.Holdings[^1] }, schedule.TradingCost);

    private sealed record Taken(CloseOutState After, double Cost) : IStepTaken
    {
        public void Post(Ledger ledger, RankBy rankBy) => ledger.Post(StepKind.Trade, CostKind.Cash, Model.CcpName, Cost);
    }
}
