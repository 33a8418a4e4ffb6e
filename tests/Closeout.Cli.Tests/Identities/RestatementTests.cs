using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests.Identities;

/// <summary>One default, written in two ways, gives the same figures under every command.</summary>
public class RestatementTests
{
    /// <summary>The errors come from few paths, and thousands of figures are compared.</summary>
    private const double StandardErrors = 6;

    /// <summary>On a few dozen scenarios, a short simulation can miss a KVA by this share more than its error admits.</summary>
    private const double KvaBias = 0.02;

    /// <summary>A plan's objective is flat at its least, so even rounding moves its smallest parts by about this much.</summary>
    private const double PlansParts = 1e-9 * Generator.Money;

    /// <summary>What a plan gives in whole contracts.</summary>
    private static readonly string[] Rounded = ["orders", "days", "package"];

    /// <summary>What is listed by asset.</summary>
    internal static readonly string[] Vectors = ["assets", "book", "price", "positions", "priceMoves", "holdings", "trades"];

    /// <summary>
    /// What goes to the first listed in a tie: a riskless package, the worst of pairs that share their one shortfall, and the
    /// dearest of cases that all cost nothing.
    /// </summary>
    private static readonly string[] Tied =
    [
        "auction.winners",
        "auction.bids",
        "withoutCloseOutCosts.members",
        "withCloseOutCosts.members",
        "withoutPorting.members",
        "sweep.recommendation",
    ];

    /// <summary>Greeks are for a unit of the underlying as it is quoted, so they do change.</summary>
    [Fact]
    public void InOtherCurrencies() =>
        Trial.ForEach(trial =>
        {
            Currency[] currencies = [Currency.Yen, Currency.Euro, Currency.Dollar, Currency.Euro];
            Factor[] factors =
            [
                .. trial.Model.Market.Factors.Zip(currencies, (factor, quoted) => factor with { Currency = quoted }),
            ];
            Agree(trial, trial.Model with { Market = trial.Model.Market with { Factors = factors } }, ["greeks"]);
        });

    [Fact]
    public void WithOtherMultipliers() =>
        Trial.ForEach(trial =>
            Agree(trial, trial.Model.WithContracts(contract => contract with { Multiplier = contract.Multiplier / 5 }), Rounded)
        );

    /// <summary>
    /// Each part has its share of every position and of the volume, so the best plan trades them in proportion, unless it
    /// is to keep few contracts.
    /// </summary>
    [Fact]
    public void WithAContractCutInTwo() =>
        Trial.ForEach(
            model => model.IsObservedAtTheMean && model.Plan is null or { Within: 0, Trade: null },
            trial =>
            {
                const double Share = 0.25;
                Contract whole = trial.Model.Market.Contracts[1];
                Contract rest = whole with { Volume = (1 - Share) * whole.Volume };
                Contract part = whole with { Name = $"{whole.Factor} Sep", Volume = Share * whole.Volume };
                Position Cut(Position position) =>
                    position with
                    {
                        Units = new(position.Units)
                        {
                            [rest.Name] = (1 - Share) * position.Units[whole.Name],
                            [part.Name] = Share * position.Units[whole.Name],
                        },
                    };
                MadeUpDefault cut = trial.Model.WithExposures(exposure => Cut((Position)exposure)) with
                {
                    Market = trial.Model.Market with
                    {
                        Contracts = [.. trial.Model.Market.Contracts.Except([whole]), rest, part],
                    },
                };

                // The objective is flat at its least, so a gap of 10⁻⁸ fixes a plan's parts only to about the root of that.
                // The plan is compared in its own command, and not where another result repeats it.
                Agree(
                    trial,
                    cut,
                    [.. Rounded, .. Vectors, "unique", "warningCodes", "withoutVolume", "plan"],
                    allowedInPlans: 1e-3 * Generator.Money
                );
            }
        );

    [Fact]
    public void WithMembersInAnotherOrder() =>
        Trial.ForEach(trial =>
            Agree(
                trial,
                trial.Model.WithExchanges(exchange => exchange with { Firms = [.. exchange.Firms.Reverse()] }) with
                {
                    Defaulters = [.. trial.Model.Defaulters.Reverse()],
                },
                Tied
            )
        );

    /// <summary>Of two contracts that move as one, their order decides which is the hedge, and so whose spread is paid.</summary>
    [Fact]
    public void WithAssetsInAnotherOrder() =>
        Trial.ForEach(
            model => !model.Market.IsSingular,
            trial =>
            {
                Market market = trial.Model.Market;
                Market reordered = market with
                {
                    Factors = [.. market.Factors.Reverse()],
                    Contracts = [.. market.Contracts[1..], market.Contracts[0]],
                };
                Agree(trial, trial.Model with { Market = reordered });
            }
        );

    /// <summary>
    /// A price impact is matched before the scale, so that a storm makes the same trade move the price further.
    /// </summary>
    [Fact]
    public void WithTheVolatilityScaleWrittenIntoTheData() =>
        Trial.ForEach(
            model =>
                model.Market.VolatilityScale != 1
                && !model.Market.Compounds
                && model.Exchanges.All(exchange => exchange.Impact is null),
            trial =>
            {
                double scale = trial.Model.Market.VolatilityScale;
                double[] Scaled(double[] moves) => [.. moves.Select(move => scale * move)];
                MadeUpDefault scaled = trial
                    .Model.WithFactors(factor => factor with { DailyMoves = Scaled(factor.DailyMoves) })
                    .WithContracts(contract => contract with { BasisVolatility = scale * contract.BasisVolatility })
                    .WithExposures(exposure =>
                        exposure switch
                        {
                            Position position => position with { ResidualVolatility = scale * position.ResidualVolatility },
                            Receivable receivable => receivable with { DailyMoves = Scaled(receivable.DailyMoves) },
                            _ => exposure,
                        }
                    );

                // The scale is of the law, and leaves the real days of a replay as they were.
                Agree(trial, null, scaled with { Market = scaled.Market with { VolatilityScale = 1 } }, [], [Commands.Replay]);
            }
        );

    /// <summary>The generator works out each form for itself. Positions move between a table and the model file too.</summary>
    [Fact]
    public void InAnotherFormOfMarket() =>
        Trial.ForEach(
            model => model.Market is { Form: not (MarketForm.Moments or MarketForm.Scenarios), Compounds: false },
            trial =>
            {
                Market market = trial.Model.Market;
                MadeUpDefault rewritten = trial.Model.WithExchanges(exchange =>
                    exchange with
                    {
                        InTable = !exchange.InTable && exchange.Firms[0].Exposure is Position,
                    }
                );
                Agree(
                    trial,
                    rewritten with
                    {
                        Market = market with { Form = market.HasScenarios ? MarketForm.Scenarios : MarketForm.Moments },
                    }
                );
            }
        );

    /// <summary>A defaulter clears for both clients, and each member's house amounts are cut over two accounts.</summary>
    [Fact]
    public void WithPositionsAndPostedAmountsByAccount() =>
        Trial.ForEach(
            model => model.Home.Firms[^1] is { ClearsThrough: not null, Exposure: Position },
            trial =>
            {
                string member = trial.Model.Defaulters[0];
                string Renamed(string client) => $"{member} {client}";
                Firm Moved(Firm firm) =>
                    firm.ClearsThrough is null
                        ? firm
                        : firm with { Name = Renamed(firm.Name), ClearsThrough = new() { [member] = 1 } };
                Exchange home = trial.Model.Home with { Firms = [.. trial.Model.Home.Firms.Select(Moved)] };
                MadeUpDefault With(Exchange exchange) =>
                    trial.Model with
                    {
                        Exchanges = [exchange, .. trial.Model.Exchanges[1..]],
                        Ported = [.. (trial.Model.Ported ?? []).Select(Renamed)],
                    };

                (MadeUpDefault inline, MadeUpDefault tables) = (With(home), With(home with { InTable = true, ByAccount = true }));
                foreach (string command in Commands.For(trial.Model))
                {
                    Same.Figures(command, trial.Json(command, inline), trial.Json(command, tables), ["warningCodes"]);
                }
            }
        );

    /// <summary>Every command gives the same figures on two models. A first one of null is the seed's own.</summary>
    internal static void Agree(
        Trial trial,
        MadeUpDefault? first,
        MadeUpDefault second,
        string[] ignored,
        string[]? skipped = null,
        double allowedInPlans = PlansParts
    )
    {
        foreach (string command in Commands.For(trial.Model).Intersect(Commands.For(second)).Except(skipped ?? []))
        {
            double allowed = Commands.OnPlans.Contains(command) ? allowedInPlans : 0;
            Same.Figures(command.Split(' ')[0], trial.Json(command, first), trial.Json(command, second), ignored, allowed);
        }

        if (trial.Model.Credit is not null)
        {
            AgreeWithinErrors(trial.Json(Commands.RunWithCredit, first), trial.Json(Commands.RunWithCredit, second));
        }
    }

    private static void Agree(Trial trial, MadeUpDefault other, string[]? ignored = null, double allowedInPlans = PlansParts) =>
        Agree(trial, null, other, ignored ?? [], null, allowedInPlans);

    private static void AgreeWithinErrors(JsonNode expected, JsonNode actual)
    {
        static double Errors(JsonNode x, JsonNode y) =>
            StandardErrors * double.Hypot(x.Number("standardError"), y.Number("standardError"));
        double bias = 0;
        foreach ((string firm, JsonNode? xva) in expected["xvaBefore"]!.AsObject())
        {
            (JsonNode x, JsonNode y) = (xva!, actual["xvaBefore"]![firm]!);
            bias += KvaBias * Math.Abs(x.Number("kva"));
            Same.Number(x.Number("mva"), y.Number("mva"), $"{firm}'s MVA");
            Same.Number(
                x.Number("total"),
                y.Number("total"),
                $"{firm}'s XVA",
                Errors(x, y) + (KvaBias * Math.Abs(x.Number("kva")))
            );
        }

        // Where bids tie, another winner has another credit cost.
        static string Winners(JsonNode strategy) =>
            string.Join(
                ',',
                strategy["auction"]?.Items("winners").Select(each => $"{each["name"]} {each["lots"]}").Order().ToArray() ?? []
            );
        foreach (JsonNode x in expected.Items("strategies"))
        {
            JsonNode y = actual.Named("strategies", x.Text("name"));
            if (Winners(x) == Winners(y))
            {
                Same.Number(x.Number("ftp"), y.Number("ftp"), $"The FTP of {x["name"]}", Errors(x, y) + bias);
            }
        }
    }
}
