using Closeout.Markets;

namespace Closeout.Steps;

/// <summary>Some days for which the home exchange's book stays the same.</summary>
/// <param name="ShareOfHorizon">d/H: the days, over those of the market's horizon.</param>
/// <param name="Pooled">x: the book, of which each account has its share. Null while each still holds its own.</param>
internal sealed record Period(double ShareOfHorizon, Book? Pooled)
{
    /// <summary>True if it comes after the horizon, by when any other clearing house has sold its own book.</summary>
    public bool OthersHaveSold { get; init; }
}

/// <summary>The book is at risk for some days. That costs nothing by itself: it adds to the path that is stressed.</summary>
internal sealed class HoldStep(double days) : IStep
{
    public IStepTaken Take(CloseOutState state, StepContext context)
    {
        double horizon = state.Market.Model.Market.HorizonDays!.Value;
        var period = new Period(days / horizon, state.Pooled);
        return new Done(days > 0 ? state with { Path = state.Path.Add(period) } : state);
    }
}
