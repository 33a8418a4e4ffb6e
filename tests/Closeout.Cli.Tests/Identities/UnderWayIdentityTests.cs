using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests.Identities;

/// <summary>Each seed that has observed positions at the mean price, some days after its default.</summary>
public class UnderWayIdentityTests
{
    private const int DaysPassed = 3;

    /// <summary>A plan has no delay once it is under way, and real bids then end the stress.</summary>
    [Fact]
    public void OnFutures_MarksThatMoveNoPrice_ChangeNothing() =>
        Trial.ForEach(
            model => model is { IsObservedAtTheMean: true, Market.HasOptions: false },
            trial =>
            {
                MadeUpDefault still = trial.Model with { Days = [Still(trial.Model), Still(trial.Model)] };
                string[] ignored = ["standing", "plan", "warningCodes"];
                RestatementTests.Agree(trial, null, still, ignored, [Commands.Bids, .. Commands.OnPlans]);
            }
        );

    [Fact]
    public void InOtherCurrenciesAndMultipliers_ADefaultUnderWayIsTheSame() =>
        Trial.ForEach(
            model => model.IsObservedAtTheMean,
            trial =>
            {
                MadeUpDefault model = UnderWay(trial.Model);
                MadeUpDefault restated = model
                    .WithFactors(each => each with { Currency = each.Name == "Oil" ? Currency.Yen : Currency.Dollar })
                    .WithContracts(each => each with { Multiplier = each.Multiplier / 5 });
                RestatementTests.Agree(trial, model, restated, ["greeks", "orders", "days", "package", "warningCodes"]);
            }
        );

    /// <summary>
    /// The second model starts on the last date, with a second pricer's prices, and its defaulter holds the fills.
    /// </summary>
    [Fact]
    public void TheLossSoFar_AndTheStress_AreThoseOfAFreshModelAtTheLastMarks() =>
        Trial.ForEach(
            model => model is { IsObservedAtTheMean: true, Market.Compounds: false } && model.Accounts.Count() == 1,
            trial =>
            {
                // A price impact would be matched afresh.
                MadeUpDefault model = UnderWay(trial.Model.WithExchanges(exchange => exchange with { Impact = null }));
                Market later = AtTheLastMarks(model);
                Fill[] fills = [.. model.Days.SelectMany(day => day.Fills)];
                double Last(string name) => later.Price(later.Contracts.Single(each => each.Name == name));
                Dictionary<string, double> book = ((Position)model.Accounts.Single().Owner.Exposure).Units;
                double lost =
                    model.Market.Contracts.Sum(each => book[each.Name] * (model.Market.Price(each) - Last(each.Name)))
                    + fills.Sum(fill => fill.Units * (fill.Price - Last(fill.Contract)));
                var other = (Position)model.Home.Firms.First(firm => firm.Name != model.Defaulters[0]).Exposure;
                double Bought(string name) => fills.Where(fill => fill.Contract == name).Sum(fill => fill.Units);
                Dictionary<string, double> Filled(Dictionary<string, double> units, int side) =>
                    units.ToDictionary(held => held.Key, held => held.Value + (side * Bought(held.Key)));
                MadeUpDefault fresh = model.WithPositions(each => Filled(each, each == book ? 1 : each == other.Units ? -1 : 0));
                fresh = fresh with { Market = later, Days = [] };

                JsonNode carried = trial.Json(Commands.Waterfall, model);

                Same.Number(lost, carried.Number("realisedLoss"), "The realised loss");
                JsonNode anew = trial.Json(Commands.Waterfall, fresh);
                Same.Number(anew.Number("stressLoss"), carried.Number("stressLoss"), "The stress");
            }
        );

    [Fact]
    public void OnFutures_FillsExactlyAsPlanned_EndInThePlansCash() =>
        Trial.ForEach(
            model =>
                model is { IsObservedAtTheMean: true, Market: { HasOptions: false, Compounds: false } }
                && Commands.For(model).Contains(Commands.PlanAuction),
            trial =>
            {
                (Market market, Plan settings) = (trial.Model.Market, trial.Model.Plan!);
                JsonNode plan = trial.Json(Commands.Plan);
                Fill Filled(Contract each, double units)
                {
                    double daily = DailyVolatility(market, each);
                    double impact = settings.Impact * daily * Math.Pow(Math.Abs(units) / each.Volume, settings.Exponent);
                    return new(each.Name, units, market.Price(each) + Math.CopySign((each.Spread / 2) + impact, units));
                }

                Day Traded(JsonNode trades)
                {
                    var all = market.Contracts.Zip(trades.AsArray(), (each, units) => (Contract: each, Units: (double)units!));
                    Fill[] fills = [.. all.Where(each => each.Units != 0).Select(each => Filled(each.Contract, each.Units))];
                    return Still(trial.Model) with { Fills = fills };
                }

                var auction = new Strategy(Strategy.InLots, "auction") { Lots = settings.Lots, Bidders = settings.Bidders };
                MadeUpDefault done = trial.Model with { Days = [.. plan.Items("trades").Select(Traded)], Strategies = [auction] };

                JsonNode last = trial.Json("auction", done);

                double paid = last["waterfall"]!.Number("realisedLoss") + last.Number("cashCost");
                Same.Number(plan.Number("cashCost"), paid, "The cash");
            }
        );

    private static double DailyVolatility(Market market, Contract contract)
    {
        double[] payoffs = market.HasScenarios ? market.Payoffs(contract) : [];
        double overHorizon = market.HasScenarios
            ? market.VolatilityScale * Math.Sqrt(market.Mean([.. payoffs.Select(x => Math.Pow(x - market.Price(contract), 2))]))
            : market.ScaledVolatility(new() { [contract.Name] = 1 });
        return overHorizon / Math.Sqrt(market.HorizonDays);
    }

    private static Day Still(MadeUpDefault model) =>
        new(model.Market.Factors.ToDictionary(each => each.Name, each => each.Price), []);

    /// <summary>Factors move by a few percent. From the second day, some contracts are filled near their first prices.</summary>
    private static MadeUpDefault UnderWay(MadeUpDefault model)
    {
        var dice = new Dice(model.Seed, "days");
        Market market = model.Market;
        Fill Filled(Contract each) =>
            new(
                each.Name,
                each.Multiplier * Math.Round(0.3 * dice.Normal() * Generator.Money / market.Volatility(each) / each.Multiplier),
                market.Price(each) + (0.3 * dice.Normal() * market.Volatility(each))
            );
        Day Next(int day) =>
            new(
                market.Factors.ToDictionary(each => each.Name, each => each.Price * dice.Between(0.96, 1.04)),
                day == 0 ? [] : [.. dice.Some(market.Contracts, 2).Select(Filled)]
            );
        return model with { Days = [.. Enumerable.Range(0, DaysPassed).Select(Next)] };
    }

    private static Market AtTheLastMarks(MadeUpDefault model)
    {
        Market market = model.Market;
        Dictionary<string, double> marks = model.Days[^1].Marks;
        double Ratio(string factor) => marks[factor] / market.Factors.Single(each => each.Name == factor).Price;
        bool follows = market is { Relative: true, Form: MarketForm.HistoryByCovariance or MarketForm.HistoryByScenarios };
        Factor Moved(Factor each) =>
            each with
            {
                Price = marks[each.Name],
                DailyMoves = [.. each.DailyMoves.Select(move => move * (follows ? Ratio(each.Name) : 1))],
            };
        Contract Aged(Contract each)
        {
            double level = market.FactorOf(each).Price;
            double move = marks[each.Factor] - level;
            if (each.Option is not { } option)
            {
                return each with { Price = each.Price + (each.Delta * move) };
            }

            double weight = option.Weight ?? Math.Min(1, Math.Sqrt(30.0 / option.Days));
            Option aged = option with
            {
                Days = option.Days - DaysPassed,
                Forward = option.Forward + move,
                Volatility = option.Volatility * (option.Index is null ? 1 : Math.Pow(Ratio(option.Index), weight)),
                Weight = option.Index is null ? null : weight,
                ByPrice = false,
            };
            return each with { Option = aged, Price = market.Price(each) + aged.Value(level + move) - option.Value(level) };
        }

        return market with { Factors = [.. market.Factors.Select(Moved)], Contracts = [.. market.Contracts.Select(Aged)] };
    }
}
