using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests.Identities;

/// <summary>Every close-out's cash reaches its waterfall, and the fund is ranked by the rules of docs/auctions.md.</summary>
public class WaterfallIdentityTests
{
    [Fact]
    public void EveryWaterfall_PaysItsCloseOutsCashAndItsStress() =>
        Trial.ForEach(trial =>
        {
            JsonNode waterfall = trial.Json(Commands.Waterfall);
            Balances(waterfall, trial.Json(Commands.Run).Named("strategies", waterfall.Text("strategy")).Number("cashCost"));
            string[] closeOuts = [Commands.Auction, Commands.Bids, Commands.Plan, Commands.PlanAuction];
            foreach (string command in Commands.For(trial.Model).Intersect(closeOuts))
            {
                JsonNode result = trial.Json(command);
                Balances(result["waterfall"]!, result.Number("cashCost"));
            }
        });

    [Fact]
    public void ANamedStress_LosesTheBookTimesItsMoves() =>
        Trial.ForEach(
            model => model is { Waterfall.Stress: NamedStresses, IsObservedAtTheMean: true },
            trial =>
            {
                Market market = trial.Model.Market;
                JsonNode waterfall = trial.Json(Commands.Waterfall);
                NamedStress stress = ((NamedStresses)trial.Model.Waterfall.Stress).Stresses.Single(each =>
                    each.Name == waterfall.Text("scenario")
                );
                double Move(Contract each) => market.Move(each, stress);

                double Gain(Firm firm) => market.Contracts.Sum(each => ((Position)firm.Exposure).Units[each.Name] * Move(each));
                double gain = trial.Model.Accounts.Sum(account => account.Share * Gain(account.Owner));

                Same.Number(-gain, waterfall.Number("stressLoss"), "The stress loss");
            }
        );

    /// <summary>
    /// The whole book is on offer, so its lots' margins are those of its holder. Scenarios are skewed, so the side matters.
    /// </summary>
    [Fact]
    public void TheLotMargins_AddUpToTheDefaultersModelledMargin() =>
        Trial.ForEach(
            model => model.Home.Firms[0].Exposure is Position,
            trial =>
            {
                Exchange home = trial.Model.Home;
                Firm[] firms =
                [
                    .. home.Firms.Select(firm => firm with { Margin = null, FundContribution = null, ClearsThrough = null }),
                ];
                MadeUpDefault modelled = trial.Model with
                {
                    Exchanges = [home with { Firms = firms, PriceLessMean = null }, .. trial.Model.Exchanges[1..]],
                    Defaulters = trial.Model.Defaulters[..1],
                    Ported = null,
                    Credit = null,
                    Strategies = trial.Model.Strategies[..1],
                };

                JsonNode auction = trial.Json(Commands.Auction, modelled);

                double margin = auction["waterfall"]!.Named("layers", "defaulterMargin").Number("available");
                Same.Number(margin, auction.Number("lots") * auction.Number("lotMargin"), "The lots' margin");
            }
        );

    /// <summary>The reserves let all bids through, only the lowest, and none: the last two make auctions fail.</summary>
    [Fact]
    public void RealBids_AreClearedAndRanked_AsTheRulesWrittenOutAgainSay() =>
        Trial.ForEach(trial =>
        {
            double lowest = trial.Model.Bids.Min(bid => bid.Premium);
            foreach (double? reserve in new double?[] { null, lowest + 1, lowest - 1 })
            {
                MadeUpDefault model = trial.Model with
                {
                    Strategies = trial.Model.Strategies[..1],
                    Auction = trial.Model.Auction with { Reserve = reserve },
                };
                JsonNode auction = trial.Json(Commands.Bids, model);
                double modelPrice = trial.Json(Commands.Run).Named("strategies", Strategy.InLots)["auction"]!.Number(
                    "pricePerLot"
                );

                double? price = Clears(model, auction, modelPrice);
                Ranks(model, auction, price ?? modelPrice);
            }
        });

    private static void Balances(JsonNode waterfall, double cash)
    {
        double cost = Math.Max(cash, 0);
        JsonNode[] clients = waterfall["accounts"] is null ? [] : waterfall.Items("accounts");
        double fromClients = clients.Sum(client => Math.Clamp(client.Number("loss"), 0, client.Number("margin")));
        double keptByClients = clients.Sum(client => Math.Max(-client.Number("loss"), 0));
        double loss = fromClients + waterfall.Items("defaulters").Sum(defaulter => Math.Max(defaulter.Number("loss"), 0));
        Same.Number(cost, waterfall.Number("strategyCost"), "The close-out's cost");
        Same.Number(
            cost + waterfall.Number("stressLoss"),
            waterfall.Sum("defaulters", "loss") + fromClients - keptByClients,
            "The accounts' losses"
        );
        Same.Number(loss, waterfall.Number("loss"), "The loss");
        Same.Number(loss, waterfall.Sum("layers", "paid") + waterfall.Number("uncovered"), "What is paid or uncovered");
        Same.Number(
            waterfall.Named("layers", "survivorFund").Number("paid"),
            waterfall.Sum("survivors", "fromFund"),
            "The fund's part"
        );
    }

    /// <summary>The highest accepted bid, or null if there is none.</summary>
    private static double? Clears(MadeUpDefault model, JsonNode auction, double modelPrice)
    {
        int lots = model.Strategies[0].Lots!.Value;
        double reserve = model.Auction.Reserve ?? double.PositiveInfinity;
        double[] offers = LotByLot(model.Bids);
        double[] accepted = [.. offers.Where(offer => offer <= reserve).Take(lots)];
        double paid = model.Auction.Pricing == "uniform" ? accepted.Length * accepted.LastOrDefault() : accepted.Sum();
        double unsoldPrice = accepted.Concat(offers.Where(offer => offer > reserve).Take(1)).Append(modelPrice).Max();

        Assert.Equal(accepted.Length, auction.Number("sold"));
        Same.Number(paid + ((lots - accepted.Length) * unsoldPrice), auction.Number("premium"), "The premium");
        return accepted.Length > 0 ? accepted[^1] : null;
    }

    private static void Ranks(MadeUpDefault model, JsonNode auction, double price)
    {
        const double SeniorWithin = 0.5;
        const double JuniorBeyond = 1.5;
        Strategy inLots = model.Strategies[0];
        JsonNode waterfall = auction["waterfall"]!;
        double Junior(double offer) =>
            Math.Clamp((((offer - price) / auction.Number("lotMargin")) - SeniorWithin) / (JuniorBeyond - SeniorWithin), 0, 1);
        foreach (JsonNode survivor in waterfall.Items("survivors"))
        {
            (string name, double contribution) = (survivor.Text("name"), survivor.Number("contribution"));
            double due = model.Auction.Coverage * inLots.Lots!.Value * contribution / waterfall.Sum("survivors", "contribution");
            int minimum = inLots.Bidders?.Contains(name) == false ? 0 : Math.Min((int)Math.Ceiling(due), inLots.Lots.Value);
            double[] offers = [.. LotByLot(model.Bids.Where(bid => bid.Bidder == name)).Take(minimum)];
            double perLot = minimum == 0 ? 0 : contribution / minimum;
            (double absent, double junior) = (perLot * (minimum - offers.Length), perLot * offers.Sum(Junior));

            JsonNode member = auction.Named("members", name);
            Same.Number(absent, member.Number("absent"), $"{name}'s absent part");
            Same.Number(junior, member.Number("junior"), $"{name}'s junior part");
            Same.Number(contribution - absent - junior, member.Number("senior"), $"{name}'s senior part");
        }
    }

    private static double[] LotByLot(IEnumerable<Bid> bids) =>
        [.. bids.SelectMany(bid => Enumerable.Repeat(bid.Premium, bid.Lots)).Order()];
}
