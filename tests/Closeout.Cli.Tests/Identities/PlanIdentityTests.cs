using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests.Identities;

/// <summary>The parts of a plan agree with each other, with the other commands, and with the generator's own data.</summary>
public class PlanIdentityTests
{
    [Fact]
    public void TheOrdersCosts_AddUpToThePlans() => Trial.ForEach(HasPlan, trial =>
        {
            JsonNode plan = trial.Json(Commands.Plan);

            // Rounding moves an order by a contract or two, and a contract costs less to trade than its volatility.
            Market market = trial.Model.Market;
            double rounding =
                2 * trial.Model.Plan!.Days * market.Contracts.Sum(each => each.Multiplier * market.Volatility(each));
            Same.Number(plan.Number("tradingCost"), plan.Sum("orders", "cost"), "The orders' cost", rounding);
            Same.Number(plan.Sum("orders", "cost"), plan.Sum("days", "cost"), "The days' cost");
            Same.Number(plan.Number("tradingCost") + plan.Number("premium"), plan.Number("cashCost"), "The cash");
        });

    [Fact]
    public void TheOrders_LeadFromTheBookToThePackage_InWholeContractsWithinTheCaps() => Trial.ForEach(HasPlan, trial =>
        {
            JsonNode plan = trial.Json(Commands.Plan);
            foreach (Contract contract in trial.Model.Market.Contracts)
            {
                double[] orders = [.. ContractsOf(plan, "orders", contract)];
                double cap = trial.Model.Plan!.Participation * contract.Volume / contract.Multiplier;
                double held = Book(plan)[contract.Name] / contract.Multiplier;

                Assert.All(orders, order => Assert.True(double.IsInteger(order) && Math.Abs(order) <= cap, $"{order} of {cap}"));
                Same.Number(
                    held + orders.Sum(),
                    ContractsOf(plan, "package", contract).Sum(),
                    $"What is left of {contract.Name}"
                );
            }
        });

    /// <summary>
    /// Each cap is 0.9 of a contract above the least whole one that will do. So a plan that keeps a hedge for as long as it can
    /// ends on trades that must be rounded down, and an earlier day has to make that up. A client's share may hold part of a
    /// contract, which no order closes.
    /// </summary>
    [Fact]
    public void WithJustEnoughVolumeAndNoAuction_TheOrdersSellTheWholeBook() =>
        Trial.ForEach(
            model => HasPlan(model) && model.Home.Firms[0].Exposure is Position && !model.ClosesOutClients,
            trial =>
            {
                Plan settings = trial.Model.Plan! with { Days = 3, Auction = false, Trade = null };
                Dictionary<string, double> book = Book(trial.Json(Commands.Plan));
                Contract Tight(Contract contract)
                {
                    double cap = Math.Ceiling(Math.Abs(book[contract.Name]) / contract.Multiplier / settings.Days) + 0.9;
                    return contract with { Volume = cap * contract.Multiplier / settings.Participation };
                }

                // With little impact, risk decides when to trade.
                MadeUpDefault tight = trial.Model.WithContracts(Tight) with { Plan = settings with { Impact = 0.01 } };
                JsonNode plan = trial.Json(Commands.Plan, tight);

                foreach (Contract contract in tight.Market.Contracts)
                {
                    double ordered = contract.Multiplier * ContractsOf(plan, "orders", contract).Sum();
                    Assert.True(ordered == -book[contract.Name], $"{ordered} of {contract.Name} close {book[contract.Name]}.");
                }
            }
        );

    [Fact]
    public void APlanInFewContracts_IsWithinItsShareOfTheLeast_AndTradesOnlyThoseListed() => Trial.ForEach(HasPlan, trial =>
        {
            Plan settings = trial.Model.Plan!;
            JsonNode plan = trial.Json(Commands.Plan);
            JsonNode least = trial.Json(Commands.Plan, trial.Model with { Plan = settings with { Within = 0 } });

            // The gap counts whatever rounding adds.
            Same.Number(least.Number("bestObjective"), plan.Number("bestObjective"), "The least objective");
            double limit = (1 + settings.Within) * plan.Number("bestObjective");
            Same.Number(limit, Math.Max(limit, plan.Number("objective") - plan.Number("gap")), "The objective's limit");
            Assert.All(plan.Items("orders"), order => Assert.True(settings.Trade?.Contains(order.Text("asset")) != false));
        });

    [Fact]
    public void OnMoments_CostsAndDailyVolatilitiesFollowFromTheCovariance() =>
        Trial.ForEach(
            model => HasPlan(model) && !model.Market.HasScenarios,
            trial =>
            {
                (Market market, Plan settings) = (trial.Model.Market, trial.Model.Plan!);
                JsonNode plan = trial.Json(Commands.Plan);
                double Daily(Dictionary<string, double> units) => market.ScaledVolatility(units) / Math.Sqrt(market.HorizonDays);
                Contract Terms(JsonNode row) => market.Contracts.Single(each => each.Name == row.Text("asset"));
                double Units(JsonNode row) => row.Number("contracts") * Terms(row).Multiplier;

                // The law of docs/plan.md: |u|·(spread/2 + impact·σ·(|u|/V)^exponent), where σ is a day's.
                foreach (JsonNode order in plan.Items("orders"))
                {
                    (Contract contract, double size) = (Terms(order), Math.Abs(Units(order)));
                    double impact =
                        settings.Impact
                        * Daily(new() { [contract.Name] = 1 })
                        * Math.Pow(size / contract.Volume, settings.Exponent);
                    Same.Number(size * ((contract.Spread / 2) + impact), order.Number("cost"), $"The cost of {contract.Name}");
                }

                foreach (JsonNode item in plan.Items("package"))
                {
                    string name = item.Text("asset");
                    Same.Number(Daily(new() { [name] = Units(item) }), item.Number("volatility"), $"The volatility of {name}");
                }

                JsonNode[] days = plan.Items("days");
                Same.Number(Daily(Book(plan)), days[0].Number("volatility"), "The book's volatility");
                Dictionary<string, double> package = plan.Items("package").ToDictionary(item => item.Text("asset"), Units);
                Same.Number(Daily(package), days[^1].Number("volatility"), "The package's volatility");
            }
        );

    /// <summary>With credit, both have the cost of funding margin in their bids.</summary>
    [Fact]
    public void AuctioningUnhedged_CostsWhatTheAuctionInLotsDoes_WithThePlansLotsAndBidders() => Trial.ForEach(HasPlan, trial =>
        {
            Plan settings = trial.Model.Plan!;
            Strategy inLots = new(Strategy.InLots, "auction") { Lots = settings.Lots, Bidders = settings.Bidders };

            JsonNode run = trial.Json(Commands.RunWithCredit, trial.Model with { Strategies = [inLots] });
            JsonNode unhedged = trial.Json(Commands.Plan).Named("alternatives", "auction unhedged");

            Same.Number(run.Named("strategies", inLots.Name).Number("cashCost"), unhedged.Number("cashCost"), "The cash");
        });

    [Fact]
    public void ThePlansLots_AllGoToItsBidders_AtOnePrice() =>
        Trial.ForEach(
            model => model.Plan?.Bidders is not null,
            trial =>
            {
                Plan settings = trial.Model.Plan!;
                JsonNode plan = trial.Json(Commands.Plan);
                if (plan["auction"] is not { } auction)
                {
                    Assert.Equal(0, plan.Number("premium"));
                    return;
                }

                Assert.Empty(auction.Items("bids").Select(bid => bid.Text("bidder")).Except(settings.Bidders!));
                Assert.Equal(settings.Lots, auction.Sum("winners", "lots"));
                Same.Number(settings.Lots * auction.Number("pricePerLot"), plan.Number("premium"), "The premium");
            }
        );

    [Fact]
    public void ThePlansLoss_IsItsWaterfalls() => Trial.ForEach(HasPlan, trial =>
        {
            JsonNode plan = trial.Json(Commands.Plan);
            Same.Number(plan["waterfall"]!.OwnWorst().Number("loss"), plan.Number("loss"), "The loss");
        });

    [Fact]
    public void ASweepsCase_IsThePlanOfThatDefault() =>
        Trial.ForEach(
            model => HasPlan(model) && model.Defaulters.Length == 1,
            trial =>
            {
                JsonNode plan = trial.Json(Commands.Plan);
                JsonNode swept = trial.Json(Commands.PlanSweep).Case(trial.Model.Defaulters);

                Assert.All(["objective", "tradingCost", "premium", "cashCost", "loss"], key =>
                    Same.Number(plan.Number(key), swept.Number(key), key)
                );
                Same.Number(plan["waterfall"]!.Number("strategyCost"), swept.Number("addOn"), "The add-on");
            }
        );

    [Fact]
    public void TheWaterfallOfTheStrategyPlan_IsThePlansOwn() => Trial.ForEach(HasPlan, trial =>
        {
            JsonNode own = trial.Json(Commands.Plan)["waterfall"]!;
            JsonNode followed = trial.Json("waterfall --strategy plan");

            Assert.All(["strategyCost", "stressLoss", "loss", "uncovered"], key =>
                Same.Number(own.Number(key), followed.Number(key), key)
            );
        });

    private static bool HasPlan(MadeUpDefault model) => model.Plan is not null;

    /// <summary>In units, by contract.</summary>
    private static Dictionary<string, double> Book(JsonNode plan) => plan["default"]!.ByAsset("book", plan);

    private static IEnumerable<double> ContractsOf(JsonNode plan, string list, Contract contract) =>
        plan.Items(list).Where(row => row.Text("asset") == contract.Name).Select(row => row.Number("contracts"));
}
