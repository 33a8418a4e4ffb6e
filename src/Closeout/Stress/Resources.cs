using Closeout.Credit;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Resolutions;
using Closeout.Strategies;

namespace Closeout.Stress;

/// <summary>What the home exchange holds before a default, as posted or else as the model would call it. Arrays go by place.</summary>
internal sealed class Resources
{
    public Resources(PreparedModel prepared)
    {
        Model model = prepared.Market.Model;
        FittedExchange home = prepared.Market.Home;
        ImmutableArray<Membership> accounts = (
            prepared.Clearing?.State ?? CreditState.Before(prepared.Market, name => new FirmId(home.Place(name)))
        ).Exchanges[home.Index];
        double[] called = DefaultFund.Contributions(
            accounts,
            model.WaterfallMarginLevel,
            model.WaterfallFundLevel,
            model.Credit?.Cover ?? CreditSettings.DefaultCover
        );
        double posted = model.Credit?.Collateral == false ? 0 : 1;
        Members = [.. Enumerable.Range(0, home.Names.Length).Where(home.IsMember)];
        (Margins, Contributions, AssessmentCaps) = (
            new double[home.Names.Length],
            new double[home.Names.Length],
            new double[home.Names.Length]
        );
        for (int i = 0; i < Members.Length; i++)
        {
            Participant member = home.Exchange.Participants[Members[i]];
            Margins[Members[i]] = member.PostedMargin ?? (posted * accounts[i].House.Margin(model.WaterfallMarginLevel));
            Contributions[Members[i]] = member.PostedContribution ?? (posted * called[i]);
            AssessmentCaps[Members[i]] = model.Waterfall.AssessmentCap * (member.PostedContribution ?? called[i]);
        }

        Capital = model.Waterfall.SkinInTheGame ?? model.Credit?.SkinInTheGame ?? 0;
        Fund = Contributions.Sum();
    }

    /// <summary>The places of the clearing members.</summary>
    public int[] Members { get; }

    /// <summary>The margin on each house account. Client margin moves with the clients.</summary>
    public double[] Margins { get; }

    public double[] Contributions { get; }

    public double[] AssessmentCaps { get; }

    public double Capital { get; }

    public double Fund { get; }

    /// <summary>The quantile that is the stress. Null if it is given price moves.</summary>
    public static double? StressLevel(Model model) =>
        model.Waterfall.PriceMoves.IsEmpty ? model.Waterfall.StressLevel ?? model.WaterfallFundLevel : null;

    public static double StressLoss(FittedMarket market, DefaultedBook book) =>
        StressLevel(market.Model) is double level
            ? market.Law.ExpectedLoss(book.Position, market.Home.Before.Price) + market.Law.Loss(book.Position).Quantile(level)
            : 0 - Vectors.Dot(book.Position, market.Model.Waterfall.PriceMoves.AsSpan());

    /// <summary>The members that can default: those on no other exchange.</summary>
    public static int[] PossibleDefaulters(Model model)
    {
        Exchange home = model.Home;
        HashSet<string> elsewhere =
        [
            .. model
                .Exchanges.Where(other => other.Name != home.Name)
                .SelectMany(other => other.Participants)
                .Select(each => each.Name),
        ];
        return
        [
            .. home
                .Participants.Index()
                .Where(each => each.Item.ClearsThrough is null && !elsewhere.Contains(each.Item.Name))
                .Select(each => each.Index),
        ];
    }

    public double Margin(DefaultedBook book) => book.Places.Sum(place => Margins[place]);

    /// <summary>Every layer but the assessments.</summary>
    public double Prefunded(DefaultedBook book) => Margin(book) + Fund + Capital;
}
