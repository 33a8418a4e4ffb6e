namespace Closeout.Models;

/// <summary>What the clearing house does with the defaulters' book.</summary>
public enum StrategyType
{
    /// <summary>Sell all of it.</summary>
    Liquidate,

    /// <summary>Keep it, and trade the hedge that minimises the clearing house's risk.</summary>
    Hedge,

    /// <summary>Keep it, and trade its exact opposite.</summary>
    Replicate,

    /// <summary>Sell a fraction and hedge the rest.</summary>
    Partial,

    /// <summary>Trade nothing, and hand it on: in lots, or with credit settings, to one member.</summary>
    Auction,

    /// <summary>Cut it into slices, each with its own type and venue.</summary>
    Mixed,
}

/// <summary>One way to resolve a default.</summary>
/// <param name="Name">Unique among the strategies.</param>
/// <param name="Type">What is done with the book.</param>
public sealed record Strategy(string Name, StrategyType Type)
{
    /// <summary>The exchange to trade on. Null is the defaulters' own.</summary>
    public string? On { get; init; }

    /// <summary>For <see cref="StrategyType.Partial"/>, the fraction sold: one number, or one for each asset.</summary>
    public ImmutableArray<double> Liquidated { get; init => field = value.OrEmpty(); } = [];

    /// <summary>Outsiders who join the venue as clearing members.</summary>
    public ImmutableArray<string> Invite { get; init => field = value.OrEmpty(); } = [];

    /// <summary>For <see cref="StrategyType.Mixed"/>, slices whose fractions add up to 1 in every asset.</summary>
    public ImmutableArray<Slice> Slices { get; init => field = value.OrEmpty(); } = [];

    /// <summary>What the clearing house is left with is auctioned in this many lots. Null hands it to one taker.</summary>
    public int? Lots { get; init; }

    /// <summary>At least two surviving clearing members of the home exchange, or outsiders. Empty is all those members.</summary>
    public ImmutableArray<string> Bidders { get; init => field = value.OrEmpty(); } = [];

    /// <summary>True if it has a cost only with credit cost, so that a run without leaves it out.</summary>
    public bool NeedsCredit => Lots is null && AsSlices().Any(slice => slice.Type == StrategyType.Auction);

    /// <summary>A strategy of any type as slices. One of nothing is no slice at all: it brings nobody to its venue.</summary>
    internal ImmutableArray<Slice> AsSlices()
    {
        Slice Part(StrategyType type, ImmutableArray<double> fraction) => new(type, fraction) { On = On, Invite = Invite };
        ImmutableArray<Slice> slices = Type switch
        {
            StrategyType.Mixed => Slices,
            StrategyType.Partial =>
            [
                Part(StrategyType.Liquidate, Liquidated),
                Part(StrategyType.Hedge, [.. Liquidated.Select(f => 1 - f)]),
            ],
            _ => [Part(Type, [1])],
        };
        return slices.RemoveAll(slice => slice.Fraction.All(fraction => fraction == 0));
    }
}

/// <summary>A part of the book in a mixed strategy.</summary>
/// <param name="Type">Liquidate, hedge, replicate or auction.</param>
/// <param name="Fraction">Its share of the book: one number, or one for each asset.</param>
public sealed record Slice(StrategyType Type, ImmutableArray<double> Fraction)
{
    /// <summary>The exchange to trade on. Null is the defaulters' own.</summary>
    public string? On { get; init; }

    /// <summary>Outsiders who join this slice's venue. An outsider joins one venue at most.</summary>
    public ImmutableArray<string> Invite { get; init => field = value.OrEmpty(); } = [];
}
