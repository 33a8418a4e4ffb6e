using Closeout.Strategies;

namespace Closeout.Steps;

/// <summary>The same prices and positions take their place in a market of another depth. Margins and credit stay.</summary>
internal sealed class DepthStep(FittedMarket market) : IStep
{
    public IStepTaken Take(CloseOutState state, StepContext context) =>
        state.Trades.Length == 0
            ? new Done(state with { Market = market })
            : throw new InvalidOperationException("A market says where everyone stands, so it would undo the trades before it.");
}
