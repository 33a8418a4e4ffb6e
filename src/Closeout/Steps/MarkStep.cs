using Closeout.Strategies;

namespace Closeout.Steps;

/// <summary>
/// The same exchanges take their place in another market: that of a later date, or one of another depth. Each account bears the
/// move in its marks. Margins and credit stay as they were.
/// </summary>
internal sealed class MarkStep(FittedMarket market) : IStep
{
    public IStepTaken Take(CloseOutState state, StepContext context)
    {
        if (state.Trades.Length > 0)
        {
            throw new InvalidOperationException("A market says where everyone stands, so it would undo the trades before it.");
        }

        CloseOutState after = state with { Market = market };
        Entry Move(DefaultedAccount account, int index)
        {
            FittedExchange exchange = account.Exchange;
            double loss = state.Marks(exchange).Fall(state.LeftOf(index), after.Marks(exchange));
            return new Entry(StepKind.Mark, CostKind.MarketMove, loss) { Account = account };
        }

        int day = after.Date > state.Date ? state.Day + 1 : state.Day;
        return new Done(after with { Day = day }, state.Default.Accounts.Select(Move));
    }
}
