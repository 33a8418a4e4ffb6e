using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Replays;

/// <summary>What today's book would have lost in each window of a history, beside what its plan predicted then.</summary>
public sealed class ReplayResult
{
    internal ReplayResult() { }

    /// <summary>The defaulters.</summary>
    public ImmutableArray<string> Members { get; internal init; } = [];

    /// <summary>The currency of every amount. Null if the model names none.</summary>
    public string? Currency { get; internal init; }

    /// <summary>The daily changes behind each window's law. Null if every window has the model's own law.</summary>
    public int? Window { get; internal init; }

    /// <summary>The dates that a close-out takes: the delay, rounded up, and the plan's days.</summary>
    public int Days { get; internal init; }

    /// <summary>The quantile that is predicted. Null if the stress is given moves.</summary>
    public double? StressLevel { get; internal init; }

    /// <summary>One for each start date, oldest first. There is at least one.</summary>
    public ImmutableArray<ReplayWindow> Windows { get; internal init; } = [];

    /// <summary>How many windows lost more than was predicted.</summary>
    public int Breaches => Overall.Breaches;

    /// <summary>How many should have. Null if the stress is given moves.</summary>
    public double? ExpectedBreaches => (1 - StressLevel) * Windows.Length;

    /// <summary>The breaches among all the windows.</summary>
    public BreachRate Overall { get; internal init; } = null!;

    /// <summary>Those among the windows that start soon after a breached one has ended. Null if there are none such.</summary>
    public BreachRate? AfterBreach { get; internal init; }

    /// <summary>How soon that is, in dates.</summary>
    public static int DatesAfterBreach => 20;

    /// <summary>True if the interval of <see cref="AfterBreach"/> lies wholly above that of all the other windows.</summary>
    public bool Clusters { get; internal init; }

    /// <summary>The runs of breaches whose windows overlap, each of which is one event.</summary>
    public int Episodes { get; internal init; }

    /// <summary>The plan, "sell in proportion" and "auction unhedged", on the same days.</summary>
    public ImmutableArray<ReplayAlternative> Alternatives { get; internal init; } = [];

    /// <summary>Up to ten windows that share no day, the greatest loss first.</summary>
    public ImmutableArray<WorstWindow> Worst { get; internal init; } = [];

    /// <summary>Everything that must not pass in silence.</summary>
    public ImmutableArray<Warning> Warnings { get; internal init; } = [];
}

/// <summary>One close-out, through the real days that followed a start date.</summary>
public sealed class ReplayWindow
{
    internal ReplayWindow(DateOnly start, DateOnly end) => (Start, End) = (start, end);

    /// <summary>The date that stands for the day of the default.</summary>
    public DateOnly Start { get; }

    /// <summary>The date of the auction.</summary>
    public DateOnly End { get; }

    /// <summary>The loss at the marks, the trading costs and the premium, under the plan. A gain is negative.</summary>
    public double Loss => Losses[0];

    /// <summary>The same under each of <see cref="ReplayResult.Alternatives"/>, in their order.</summary>
    public ImmutableArray<double> Losses { get; internal init; } = [];

    /// <summary>The loss of the plan made at the start, in its stress, with the book as one account.</summary>
    public double Predicted { get; internal init; }

    /// <summary>True if the loss is above that.</summary>
    public bool IsBreach => Loss > Predicted;

    /// <summary>What the defaulters' own margin and contributions leave of their losses.</summary>
    public double Shortfall { get; internal init; }

    /// <summary>The last layer of the waterfall that pays, and how much of it.</summary>
    public WaterfallReach Reach { get; internal init; }

    /// <summary>False if one of its plans is not proven the best.</summary>
    public bool Converged { get; internal init; }

    /// <summary>The part of each of <see cref="Losses"/> that is trading costs and premium.</summary>
    internal ImmutableArray<double> CashCosts { get; init; } = [];
}

/// <summary>How often some windows were breached.</summary>
public sealed class BreachRate
{
    internal BreachRate(int windows, int breaches) => (Windows, Breaches) = (windows, breaches);

    /// <summary>The confidence of the interval.</summary>
    public static double Confidence => 0.95;

    /// <summary>How many windows there are.</summary>
    public int Windows { get; }

    /// <summary>How many of them lost more than was predicted.</summary>
    public int Breaches { get; }

    /// <summary>Their share.</summary>
    public double Rate => (double)Breaches / Windows;

    /// <summary>The windows that would tell as much if none overlapped.</summary>
    public double EffectiveWindows { get; internal init; }

    /// <summary>The lower end of the interval for the true rate, which allows for the overlap.</summary>
    public double Low { get; internal init; }

    /// <summary>Its upper end.</summary>
    public double High { get; internal init; }
}

/// <summary>One way to close out, over all the windows.</summary>
public sealed class ReplayAlternative
{
    internal ReplayAlternative(string name) => Name = name;

    /// <summary>Its name.</summary>
    public string Name { get; }

    /// <summary>Its mean loss. A gain is negative.</summary>
    public double MeanLoss { get; internal init; }

    /// <summary>The mean of its trading costs and its premium, which is that loss without the market's moves.</summary>
    public double MeanCashCost { get; internal init; }

    /// <summary>The loss that <see cref="TailLevel"/> of its windows do not exceed.</summary>
    public double TailLoss { get; internal init; }

    /// <summary>That level.</summary>
    public static double TailLevel => 0.99;

    /// <summary>Its greatest loss.</summary>
    public double WorstLoss { get; internal init; }

    /// <summary>The start of the window with that loss.</summary>
    public DateOnly WorstStart { get; internal init; }

    /// <summary>The windows in which it lost less than the plan did.</summary>
    public int BeatsPlan { get; internal init; }
}

/// <summary>One of the worst windows, day by day, and who pays.</summary>
public sealed class WorstWindow
{
    internal WorstWindow(ReplayWindow window, WaterfallResult waterfall) => (Window, Waterfall) = (window, waterfall);

    /// <summary>Its dates and its losses.</summary>
    public ReplayWindow Window { get; }

    /// <summary>Each date after the start.</summary>
    public ImmutableArray<ReplayDay> Days { get; internal init; } = [];

    /// <summary>What the auction costs after the last of them.</summary>
    public double Premium => Waterfall.StrategyCost;

    /// <summary>The final statement. Its own dates count from the market's, and not from the window's start.</summary>
    public WaterfallResult Waterfall { get; }
}

/// <summary>One date of a replayed close-out.</summary>
public sealed class ReplayDay
{
    internal ReplayDay(DateOnly date, string factor) => (Date, Factor) = (date, factor);

    /// <summary>Its date in the history.</summary>
    public DateOnly Date { get; }

    /// <summary>The factor that moved most that day, for its volatility.</summary>
    public string Factor { get; }

    /// <summary>That move, in daily standard deviations of the window's law.</summary>
    public double Deviations { get; internal init; }

    /// <summary>What was lost as the marks moved, on the book with that morning's trades.</summary>
    public double MarketLoss { get; internal init; }

    /// <summary>The modelled cost of those trades.</summary>
    public double TradingCost { get; internal init; }

    /// <summary>The sum of both, over that and every earlier date.</summary>
    public double LossSoFar { get; internal init; }

    /// <summary>The volatility of what is held that evening, as a share of the whole book's at the start.</summary>
    public double ShareOfRisk { get; internal init; }
}
