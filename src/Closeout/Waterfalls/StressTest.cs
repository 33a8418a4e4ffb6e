using Closeout.Markets;
using Closeout.Models;
using Closeout.Revaluation;

namespace Closeout.Waterfalls;

/// <summary>What a default is stressed by: a quantile, or the worst of some given moves.</summary>
internal sealed class StressTest
{
    /// <summary>The name of a model's single move, which results leave out.</summary>
    private const string Unnamed = "";

    private readonly MoveTable? moves;

    public StressTest(double level) => Level = level;

    /// <summary>Relative moves are shares of the price.</summary>
    public StressTest(MarketLaw law, ImmutableArray<StressScenario> given, Prices price)
    {
        Given = given;
        moves = law.Stressed(given, price);
    }

    private StressTest() { }

    /// <summary>Nothing is left at risk, and the costs are those that have been paid.</summary>
    public static StressTest None { get; } = new();

    /// <summary>The quantile. Null if moves are given.</summary>
    public double? Level { get; }

    /// <summary>Empty for a quantile.</summary>
    public ImmutableArray<StressScenario> Given { get; } = [];

    /// <summary>The model's own.</summary>
    public static StressTest Of(Model model, MarketLaw law, Prices price)
    {
        WaterfallSettings given = model.Waterfall;
        if (!given.PriceMoves.IsEmpty)
        {
            return new(law, [new StressScenario(Unnamed, given.PriceMoves) { OwnMoves = given.OwnMoves }], price);
        }

        return given.Scenarios.IsEmpty ? new(given.StressLevel ?? model.WaterfallFundLevel) : new(law, given.Scenarios, price);
    }

    /// <summary>Null for a quantile, whose index is negative, and for the model's single move.</summary>
    public string? NameOf(int given) => given < 0 || Given[given].Name == Unnamed ? null : Given[given].Name;

    /// <summary>−qᵀm for one of the given moves.</summary>
    public double Loss(Book book, int given) => 0 - book.Gains(moves!)[given];
}
