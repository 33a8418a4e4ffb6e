using Closeout.Credit;
using Closeout.Models;
using Closeout.Strategies;

namespace Closeout.Waterfalls;

/// <summary>An amount of collateral.</summary>
/// <param name="Amount">What it is worth.</param>
/// <param name="Modelled">True if any of it is what the model would call, because what was posted is not given.</param>
internal readonly record struct Collateral(double Amount, bool Modelled)
{
    public static Collateral operator +(Collateral a, Collateral b) => new(a.Amount + b.Amount, a.Modelled || b.Modelled);

    public static Collateral Sum(IEnumerable<Collateral> parts) => parts.Aggregate(default(Collateral), (a, b) => a + b);
}

/// <summary>What one clearing house holds before a default, as posted or else as the model would call it.</summary>
internal sealed class Resources
{
    private readonly Dictionary<string, (Collateral Contribution, Collateral AssessmentCap)> members = [];
    private readonly double marginLevel;
    private readonly bool collected;

    /// <param name="model">The model.</param>
    /// <param name="exchange">That of this clearing house.</param>
    /// <param name="state">The accounts before the default.</param>
    public Resources(Model model, FittedExchange exchange, CreditState state)
    {
        marginLevel = model.WaterfallMarginLevel;
        collected = model.Credit?.Collateral != false;
        ExchangeWaterfall? own = exchange.Exchange.Waterfall;
        double cap = own?.AssessmentCap ?? model.Waterfall.AssessmentCap;
        double[] called = DefaultFund.Contributions(
            state.Exchanges[exchange.Index],
            marginLevel,
            model.WaterfallFundLevel,
            model.Credit?.Cover ?? CreditSettings.DefaultCover
        );
        foreach ((FittedParticipant member, double modelled) in exchange.Members.Zip(called))
        {
            double? posted = member.Given.PostedContribution;
            var assessmentCap = new Collateral(cap * (posted ?? modelled), posted is null);
            members.Add(member.Name, (PostedOr(posted, () => modelled), assessmentCap));
        }

        Fund = Collateral.Sum(exchange.Members.Select(member => Contribution(member.Name)));
        Currency = model.Market.Currency;
        Capital = own?.SkinInTheGame ?? model.Waterfall.SkinInTheGame ?? model.Credit?.SkinInTheGame ?? 0;
        SecondCapital = own?.SecondSkinInTheGame ?? model.Waterfall.SecondSkinInTheGame;
    }

    public string? Currency { get; }

    public double Capital { get; }

    /// <summary>Null if the clearing house has no second tranche.</summary>
    public double? SecondCapital { get; }

    /// <summary>Every member's contribution.</summary>
    public Collateral Fund { get; }

    public Collateral Contribution(string member) => members[member].Contribution;

    /// <summary>The most that a member can be assessed as a survivor.</summary>
    public Collateral AssessmentCap(string member) => members[member].AssessmentCap;

    /// <summary>The sums of both over some members.</summary>
    public (Collateral Contributions, Collateral AssessmentCaps) Of(string[] survivors)
    {
        (Collateral Contributions, Collateral AssessmentCaps) sum = default;
        foreach (string survivor in survivors)
        {
            (Collateral contribution, Collateral assessmentCap) = members[survivor];
            sum = (sum.Contributions + contribution, sum.AssessmentCaps + assessmentCap);
        }

        return sum;
    }

    /// <summary>The clearing house holds each account's margin apart: a client's is gross.</summary>
    public Collateral Margin(DefaultedAccount account) =>
        PostedOr(account.PostedMargin, () => new Account(account.Opening.Loss, account.Opening.ExpectedLoss).Margin(marginLevel));

    /// <summary>The margin on the defaulters' house accounts.</summary>
    public Collateral Margin(DefaultCase @default) =>
        Collateral.Sum(@default.Accounts.Where(account => !account.IsClient).Select(Margin));

    /// <summary>Every layer but the assessments.</summary>
    public double Prefunded(DefaultCase @default) =>
        @default.Accounts.Sum(account => Margin(account).Amount) + Fund.Amount + Capital + (SecondCapital ?? 0);

    /// <summary>
    /// The prefunded layers that meet any defaulter's shortfall: the clearing house's, and the survivors' fund.
    /// </summary>
    public double Mutualised(DefaultCase @default) =>
        Math.Max(0, Fund.Amount - @default.Names.Sum(member => Contribution(member).Amount)) + Capital + (SecondCapital ?? 0);

    private Collateral PostedOr(double? posted, Func<double> called) => new(posted ?? (collected ? called() : 0), posted is null);
}
