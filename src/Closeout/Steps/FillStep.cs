using Closeout.Markets;

namespace Closeout.Steps;

/// <summary>
/// A day's trades on the screen. Their other side is outside the model and their impact is temporary, so the marks and the
/// members' positions stay as they were.
/// </summary>
/// <param name="trades">What is bought, in units. Negative is a sale.</param>
/// <param name="cost">What they cost beyond the last marks.</param>
internal sealed class FillStep(Book trades, double cost) : IStep
{
    public bool IsEmpty => trades.Units.IsZero;

    public IStepTaken Take(CloseOutState state, StepContext context) =>
        new Done(state with { Pooled = state.Unsold.Plus(trades) }, new Entry(StepKind.Fill, CostKind.Cash, cost));
}
