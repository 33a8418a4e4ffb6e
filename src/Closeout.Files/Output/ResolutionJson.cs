using System.Text.Json;
using Closeout.Files.Json;
using Closeout.Resolutions;

namespace Closeout.Files.Output;

/// <summary>A resolution's JSON. Its keys are a promise: add to them, and never rename one.</summary>
internal static class ResolutionJson
{
    public static void Write(Utf8JsonWriter json, Resolution result)
    {
        json.WriteNumber("version", JsonOutput.Version);
        json.WriteString("conventions", result.Conventions.Key());
        json.WriteString("rankBy", result.RankBy.Key());
        json.Texts("assets", result.Assets);
        json.Texts("warnings", result.Warnings);
        json.Object(
            "default",
            result,
            _ =>
            {
                json.WriteString("exchange", result.Exchange);
                json.Texts("members", result.Defaulters);
                json.Numbers("book", result.Book);
            }
        );
        json.Map(
            "depth",
            result.Depth,
            depth => depth.Exchange,
            depth =>
            {
                json.WriteBoolean("fromPositions", depth.FromPositions);
                json.Number("lowestHedgeCorrelation", depth.LowestHedgeCorrelation);
                json.Number("highestHedgeCorrelation", depth.HighestHedgeCorrelation);
                json.Number("appetiteScale", depth.AppetiteScale);
                json.WriteString("description", depth.Description);
            }
        );
        json.Object(
            "simulation",
            result.Simulation,
            simulation =>
            {
                json.WriteNumber("seed", simulation.Seed);
                json.WriteNumber("paths", simulation.Paths);
                json.WriteNumber("maxPaths", simulation.MaxPaths);
                json.Number("precision", simulation.Precision);
                json.Number("worstRelativeError", simulation.WorstRelativeError);
                json.WriteBoolean("converged", simulation.Converged);
            }
        );
        Write(json, "before", result.Before);
        Write(json, "xvaBefore", result.XvaBefore);
        if (!result.Clearing.IsEmpty)
        {
            json.List(
                "clearing",
                result.Clearing,
                choice =>
                {
                    json.WriteString("name", choice.Client);
                    json.WriteString("exchange", choice.Exchange);
                    json.WriteString("member", choice.Member);
                    Write(json, "candidates", choice.Candidates);
                }
            );
        }

        json.Object(
            "porting",
            result.Porting,
            porting =>
            {
                json.Texts("clients", porting.Clients);
                json.WriteString("taker", porting.Taker);
                json.Number("cost", porting.Cost);
                json.Number("standardError", porting.Takers[0].StandardError);
                Write(json, "takers", porting.Takers);
            }
        );
        json.List("strategies", result.Strategies, strategy => Write(json, strategy));
    }

    private static void Write(Utf8JsonWriter json, StrategyResult strategy)
    {
        json.WriteString("name", strategy.Name);
        json.WriteString("type", strategy.Type.Key());
        json.WriteNumber("rank", strategy.Rank);
        json.WriteBoolean("tiedWithBest", strategy.TiedWithBest);
        json.Number("liquidityCost", strategy.LiquidityCost);
        json.Number("riskChange", strategy.RiskChange);
        json.Number("marketCost", strategy.MarketCost);
        json.Number("xvaChange", strategy.XvaChange);
        json.Number("auctionCost", strategy.AuctionCost);
        json.Number("creditCost", strategy.CreditCost);
        json.Number("ftp", strategy.Ftp);
        json.Number("standardError", strategy.StandardError);
        json.Number("basis", strategy.Basis);
        json.Number("takerRisk", strategy.TakerRisk);
        json.Number("allIn", strategy.AllIn);
        Write(json, "after", strategy.After);
        json.Map(
            "participants",
            strategy.Participants,
            participant => participant.Name,
            participant =>
            {
                json.Number("liquidityCost", participant.LiquidityCost);
                json.Number("riskChange", participant.RiskChange);
            }
        );
        json.Map(
            "whoPays",
            strategy.Payers,
            payer => payer.Name,
            payer =>
            {
                json.Number("marketCost", payer.MarketCost);
                json.Number("creditCost", payer.CreditCost);
                json.Number("total", payer.Total);
                json.Number("standardError", payer.StandardError);
            }
        );
        Write(json, "xvaAfter", strategy.XvaAfter);
        if (strategy.Taker is null)
        {
            return;
        }

        json.WriteString("taker", strategy.Taker);
        json.List(
            "takers",
            strategy.Takers,
            taker =>
            {
                json.WriteString("name", taker.Name);
                json.Number("cost", taker.Cost);
                json.Number("takerRisk", taker.TakerRisk);
                Write(json, taker.Change);
                json.WriteBoolean("screened", taker.Screened);
                json.Object("own", taker.Own, own => Write(json, own));
            }
        );
    }

    private static void Write(Utf8JsonWriter json, string key, ImmutableArray<ExchangeEquilibrium> equilibria) =>
        json.Map(
            key,
            equilibria,
            equilibrium => equilibrium.Exchange,
            equilibrium =>
            {
                json.Numbers("price", equilibrium.Price);
                json.WriteStartObject("positions");
                foreach (Holding holding in equilibrium.Positions)
                {
                    json.Numbers(holding.Name, holding.Position);
                }

                json.WriteEndObject();
                json.WriteBoolean("converged", equilibrium.Converged);
                json.WriteBoolean("unique", equilibrium.Unique);
                json.Number("clearingResidual", equilibrium.ClearingResidual);
                json.Number("optimalityResidual", equilibrium.OptimalityResidual);
                json.Number("dualityGap", equilibrium.DualityGap);
            }
        );

    private static void Write(Utf8JsonWriter json, string key, ImmutableArray<FirmXva> firms) =>
        json.Map(
            key,
            firms,
            firm => firm.Name,
            firm =>
            {
                Write(json, firm.Xva);
                json.Number("cvaStandardError", firm.CvaStandardError);
                json.Number("kvaStandardError", firm.KvaStandardError);
            }
        );

    private static void Write(Utf8JsonWriter json, string key, ImmutableArray<Candidate> candidates) =>
        json.List(
            key,
            candidates,
            candidate =>
            {
                json.WriteString("name", candidate.Name);
                json.Number("cost", candidate.Cost);
                json.Number("standardError", candidate.StandardError);
            }
        );

    private static void Write(Utf8JsonWriter json, Xva xva)
    {
        json.Number("cva", xva.Cva);
        json.Number("mva", xva.Mva);
        json.Number("kva", xva.Kva);
        json.Number("fva", xva.Fva);
        json.Number("total", xva.Total);
        json.Number("standardError", xva.StandardError);
    }
}
