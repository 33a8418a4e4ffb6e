using Closeout.Credit;
using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Strategies;

namespace Closeout.Steps;

/// <summary>A member or an outsider that may take the package, as it stands after the strategy's trades.</summary>
internal sealed class Bidder
{
    private readonly FittedParticipant participant;
    private readonly Func<double, double> centredRiskRise;
    private readonly Func<double, double> fundingCost;
    private double? wholePremium;

    private Bidder(
        FittedParticipant participant,
        Package package,
        Func<double, double> centredRiskRise,
        Func<double, double> fundingCost
    )
    {
        this.participant = participant;
        Package = package;
        this.centredRiskRise = centredRiskRise;
        this.fundingCost = fundingCost;
    }

    public string Name => participant.Name;

    public Package Package { get; }

    /// <summary>v(1): the least that it would accept for the whole package.</summary>
    public double WholePremium => wholePremium ??= Premium(1);

    /// <param name="participants">Surviving clearing members of the home exchange, or outsiders.</param>
    /// <param name="state">The state after the trades.</param>
    /// <param name="package">What is for sale.</param>
    /// <param name="network">Null without credit cost.</param>
    public static Bidder[] Of(FittedParticipant[] participants, CloseOutState state, Package package, Network? network)
    {
        var along = new RiskAlong(state.Market.Law, package.Net);
        Dictionary<FirmId, Account>[]? houses = network is { Settings.Collateral: true } ? HouseAccounts(state, package) : null;
        return Array.ConvertAll(
            participants,
            participant =>
            {
                (Book position, double risk) = state.Holding(participant);
                Func<double, double> funding = houses is null ? _ => 0 : FundingCost(network!, participant.Name, houses, package);
                return new Bidder(participant, package, along.For(participant.Hedger, position, risk), funding);
            }
        );
    }

    /// <summary>The rise in one firm's risk measure from buying shares of some packages together, at current prices.</summary>
    public static double RiskRise((Bidder Bidder, double Share)[] won, CloseOutState state)
    {
        if (won is [var only])
        {
            return only.Bidder.RiskRise(only.Share);
        }

        FittedParticipant firm = won[0].Bidder.participant;
        (Book position, double risk) = state.Holding(firm);
        var bought = Book.Sum(position.Length, Array.ConvertAll(won, each => (each.Bidder.Package.Net, each.Share)));
        return new RiskAlong(state.Market.Law, bought).For(firm.Hedger, position, risk)(1)
            + won.Sum(each => each.Share * each.Bidder.Package.ExpectedLoss);
    }

    /// <summary>The rise in its risk measure from buying a share x of the package at current prices.</summary>
    public double RiskRise(double share) => centredRiskRise(share) + (share * Package.ExpectedLoss);

    /// <summary>
    /// Closeout's own (docs/auctions.md): the reservation premium v(x), the least that it would accept for a share x. It is the
    /// rise in its risk, plus half the spread, plus the cost of funding the margin that the share adds.
    /// </summary>
    public double Premium(double share) => RiskRise(share) + (share * Package.HalfSpread) + fundingCost(share);

    /// <summary>For each leg, the house accounts on its exchange.</summary>
    private static Dictionary<FirmId, Account>[] HouseAccounts(CloseOutState state, Package package) =>
        Array.ConvertAll(
            package.Legs,
            leg => state.Credit!.State.Exchanges[leg.Exchange.Index].ToDictionary(member => member.Firm, member => member.House)
        );

    /// <summary>The MVA of the change in the margin on its house accounts. Paper, equation (D.4).</summary>
    private static Func<double, double> FundingCost(
        Network network,
        string name,
        Dictionary<FirmId, Account>[] houses,
        Package package
    )
    {
        FirmId firm = network.Firm(name);
        double rate = network.Settings.FundingBlend * network[firm].DefaultProbability;
        double level = network.Settings.MarginLevel;
        return share =>
        {
            double added = 0;
            for (int k = 0; k < houses.Length; k++)
            {
                Account part = package.Accounts[k].Times(share);
                added += houses[k].TryGetValue(firm, out Account? house)
                    ? house.Plus(part).Margin(level) - house.Margin(level)
                    : part.Margin(level);
            }

            return rate * added;
        };
    }
}
