using Closeout.Credit;
using Closeout.Models;
using Closeout.Strategies;

namespace Closeout.Waterfalls;

/// <summary>What one clearing member has posted, and can be called for.</summary>
/// <param name="Margin">The margin on its house account. Client margin moves with the clients.</param>
/// <param name="Contribution">Its default fund contribution.</param>
/// <param name="AssessmentCap">The most that it can be assessed as a survivor.</param>
internal sealed record Collateral(double Margin, double Contribution, double AssessmentCap);

/// <summary>What one clearing house holds before a default, as posted or else as the model would call it.</summary>
internal sealed class Resources
{
    private readonly Dictionary<string, Collateral> members = [];

    /// <param name="market">The exchanges before the default.</param>
    /// <param name="exchange">That of this clearing house.</param>
    /// <param name="state">Their accounts.</param>
    public Resources(FittedMarket market, FittedExchange exchange, CreditState state)
    {
        Model model = market.Model;
        ImmutableArray<Membership> accounts = state.Exchanges[exchange.Index];
        double[] called = DefaultFund.Contributions(
            accounts,
            model.WaterfallMarginLevel,
            model.WaterfallFundLevel,
            model.Credit?.Cover ?? CreditSettings.DefaultCover
        );
        bool collected = model.Credit?.Collateral != false;
        for (int i = 0; i < exchange.Members.Length; i++)
        {
            Participant member = exchange.Members[i].Given;
            var collateral = new Collateral(
                member.PostedMargin ?? (collected ? accounts[i].House.Margin(model.WaterfallMarginLevel) : 0),
                member.PostedContribution ?? (collected ? called[i] : 0),
                model.Waterfall.AssessmentCap * (member.PostedContribution ?? called[i])
            );
            members.Add(member.Name, collateral);
            Fund += collateral.Contribution;
        }

        Currency = model.Market.Currency;
        Capital = model.Waterfall.SkinInTheGame ?? model.Credit?.SkinInTheGame ?? 0;
        SecondCapital = model.Waterfall.SecondSkinInTheGame;
        StressLevel = model.Waterfall.HasMoves ? null : model.Waterfall.StressLevel ?? model.WaterfallFundLevel;
        GivenMoves =
        [
            .. model.Waterfall.Scenarios.Select(scenario => new NamedMove(scenario.Name, scenario.At(exchange.Before.Price))),
        ];
        if (!model.Waterfall.PriceMoves.IsEmpty)
        {
            GivenMoves = [new NamedMove(null, [.. model.Waterfall.PriceMoves])];
        }
    }

    public string? Currency { get; }

    public double Capital { get; }

    /// <summary>Null if the clearing house has no second tranche.</summary>
    public double? SecondCapital { get; }

    /// <summary>Every member's contribution.</summary>
    public double Fund { get; }

    /// <summary>The quantile that is the stress. Null if the stress is given moves.</summary>
    public double? StressLevel { get; }

    /// <summary>The stress, if it is not a quantile.</summary>
    public NamedMove[] GivenMoves { get; }

    public Collateral this[string member] => members[member];

    /// <summary>A participant with what it has posted written in, if it is a member.</summary>
    public Participant AsPosted(Participant participant) =>
        members.TryGetValue(participant.Name, out Collateral? posted)
            ? participant with
            {
                PostedMargin = posted.Margin,
                PostedContribution = posted.Contribution,
            }
            : participant;

    public double Margin(DefaultCase @default) => @default.Names.Sum(member => this[member].Margin);

    /// <summary>Every layer but the assessments.</summary>
    public double Prefunded(DefaultCase @default) => Margin(@default) + Fund + Capital + (SecondCapital ?? 0);

    /// <summary>
    /// The prefunded layers that meet any defaulter's shortfall: the clearing house's, and the survivors' fund.
    /// </summary>
    public double Mutualised(DefaultCase @default) =>
        Math.Max(0, Fund - @default.Names.Sum(member => this[member].Contribution)) + Capital + (SecondCapital ?? 0);
}

/// <summary>A move in each asset's price. The model's single move has no name.</summary>
internal sealed record NamedMove(string? Name, double[] PriceMoves);
