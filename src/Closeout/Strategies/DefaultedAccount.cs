using Closeout.Markets;

namespace Closeout.Strategies;

/// <summary>A member's house account, or what one client holds through it.</summary>
/// <param name="law">The market's.</param>
/// <param name="exchange">Where it is held.</param>
/// <param name="owner">The member itself, or the client.</param>
/// <param name="member">The clearing member.</param>
/// <param name="part">The share of the owner's position that it holds.</param>
internal sealed class DefaultedAccount(
    MarketLaw law,
    FittedExchange exchange,
    FittedParticipant owner,
    string member,
    double part = 1
)
{
    public FittedExchange Exchange => exchange;

    /// <summary>Whose position it is. Once the account is closed out, the owner trades no more on that exchange.</summary>
    public string Owner => owner.Name;

    /// <summary>The clearing member that has defaulted, and answers for it.</summary>
    public string Member => member;

    public bool IsClient => !owner.IsMember;

    /// <summary>The account's share of the margin that its owner has posted. Null if the model does not give that.</summary>
    public double? PostedMargin => part * owner.Given.PostedMargin;

    /// <summary>b_a, or what is left of it.</summary>
    public Book Position { get => field ??= owner.Position.Times(part); private init; }

    /// <summary>The account on the day of the default, when its margin was set.</summary>
    public DefaultedAccount Opening { get => field ?? this; private init; }

    /// <summary>What it has lost since then.</summary>
    public double RealisedLoss { get; private init; }

    /// <summary>−b_aᵀ(P − μ). A sweep's cases share their accounts, and so work this out once.</summary>
    public CentredLoss Loss => field ??= law.Loss(Position);

    /// <summary>b_aᵀ(p − μ).</summary>
    public double ExpectedLoss => exchange.Before.Price.ExpectedLoss(Position);

    /// <summary>The same account later, in another market or with another position, and once it has lost some more.</summary>
    public DefaultedAccount Holding(Book position, FittedMarket market, double lost = 0) =>
        new(market.Law, market.Exchanges[exchange.Index], owner, member, part)
        {
            Position = position,
            Opening = Opening,
            RealisedLoss = RealisedLoss + lost,
        };
}
