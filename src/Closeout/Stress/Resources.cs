using Closeout.Credit;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Strategies;

namespace Closeout.Stress;

/// <summary>What one clearing member has posted, and can be called for.</summary>
/// <param name="Margin">The margin on its house account. Client margin moves with the clients.</param>
/// <param name="Contribution">Its default fund contribution.</param>
/// <param name="AssessmentCap">The most that it can be assessed as a survivor.</param>
internal sealed record Collateral(double Margin, double Contribution, double AssessmentCap);

/// <summary>What the home exchange holds before a default, as posted or else as the model would call it.</summary>
internal sealed class Resources
{
    private readonly Dictionary<string, Collateral> members = [];

    public Resources(PreparedModel prepared, Worker worker)
    {
        Model model = prepared.Model;
        FittedExchange home = prepared.Market.Home;
        CreditState state = prepared.Clearing(worker)?.State ?? CreditState.Before(prepared.Market);
        ImmutableArray<Membership> accounts = state.Exchanges[home.Index];
        double[] called = DefaultFund.Contributions(
            accounts,
            model.WaterfallMarginLevel,
            model.WaterfallFundLevel,
            model.Credit?.Cover ?? CreditSettings.DefaultCover
        );
        bool collected = model.Credit?.Collateral != false;
        for (int i = 0; i < home.Members.Length; i++)
        {
            Participant member = home.Members[i].Given;
            members[member.Name] = new Collateral(
                member.PostedMargin ?? (collected ? accounts[i].House.Margin(model.WaterfallMarginLevel) : 0),
                member.PostedContribution ?? (collected ? called[i] : 0),
                model.Waterfall.AssessmentCap * (member.PostedContribution ?? called[i])
            );
            Fund += members[member.Name].Contribution;
        }

        Capital = model.Waterfall.SkinInTheGame ?? model.Credit?.SkinInTheGame ?? 0;
    }

    public Collateral this[FittedParticipant member] => members[member.Name];

    public double Capital { get; }

    public double Fund { get; }

    /// <summary>The quantile that is the stress. Null if it is given price moves.</summary>
    public static double? StressLevel(Model model) =>
        model.Waterfall.PriceMoves.IsEmpty ? model.Waterfall.StressLevel ?? model.WaterfallFundLevel : null;

    public static double StressLoss(FittedMarket market, DefaultedBook book) =>
        StressLevel(market.Model) is double level
            ? market.Law.ExpectedLoss(book.Position, market.Home.Before.Price) + market.Law.Loss(book.Position).Quantile(level)
            : 0 - Vectors.Dot(book.Position, market.Model.Waterfall.PriceMoves.AsSpan());

    public double Margin(DefaultedBook book) => book.Defaulters.Sum(member => this[member].Margin);

    /// <summary>Every layer but the assessments.</summary>
    public double Prefunded(DefaultedBook book) => Margin(book) + Fund + Capital;
}
