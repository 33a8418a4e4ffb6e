using Closeout.Credit;
using Closeout.Equilibria;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Resolutions;

/// <summary>Turns a priced default into the public result, with names in place of numbers.</summary>
internal static class ResolutionBuilder
{
    /// <summary>Prices the model's own default under its own strategies.</summary>
    public static Resolution Resolve(PreparedModel prepared, Worker worker) =>
        Build(prepared, prepared.Price(prepared.Book, prepared.Plans, worker));

    public static Resolution Build(PreparedModel prepared, PricedDefault priced)
    {
        FittedMarket market = prepared.Market;
        PricedStrategy[] ranked = PricedStrategy.Rank(priced.Strategies, prepared.RankBy);
        Network? network = prepared.Engine?.Network;
        return new Resolution
        {
            Conventions = market.Model.Conventions,
            RankBy = prepared.RankBy,
            Assets = market.Model.Market.Assets,
            Exchange = market.Home.Name,
            Defaulters = [.. priced.Book.Names],
            Book = [.. priced.Book.Position],
            Warnings = [.. ResolutionWarnings.OfModel(prepared), .. ResolutionWarnings.OfDefault(priced)],
            Before =
            [
                .. market.Exchanges.Select(exchange =>
                    Describe(exchange.Name, exchange.Before, exchange.Names, exchange.Positions)
                ),
            ],
            Depth = Depths(market),
            XvaBefore = Describe(network, priced.Credit?.Sheets[0]),
            Clearing = prepared.Clearing?.Choices ?? [],
            Porting = priced.Credit?.Porting,
            Strategies =
            [
                .. ranked.Select(
                    (strategy, i) =>
                        Describe(strategy, priced.Credit) with
                        {
                            Rank = i + 1,
                            TiedWithBest = i > 0 && strategy.IsTiedWith(ranked[0], prepared.RankBy),
                        }
                ),
            ],
            Simulation = priced.Credit is not { } credit
                ? null
                : new Simulation
                {
                    Seed = credit.Network.Settings.Seed,
                    Paths = credit.Paths,
                    MaxPaths = credit.Network.Settings.MaxPaths,
                    Precision = credit.Network.Settings.Precision,
                    WorstRelativeError = credit.WorstRelativeError,
                },
        };
    }

    public static ImmutableArray<MarketDepth> Depths(FittedMarket market) => [.. market.Exchanges.Select(DepthDescription.Of)];

    private static StrategyResult Describe(PricedStrategy strategy, CreditResolution? credit)
    {
        Network? network = credit?.Network;
        VenueTrade[] trades = strategy.Market.Trades;
        ParticipantCost[] parts =
        [
            .. trades
                .SelectMany(trade => trade.Traders)
                .GroupBy(trader => trader.Name)
                .Select(same => new ParticipantCost
                {
                    Name = same.Key,
                    LiquidityCost = same.Sum(trader => trader.LiquidityCost),
                    RiskChange = same.Sum(trader => trader.RiskChange),
                }),
        ];
        if (trades.Any(trade => trade.Plan.CcpTrades))
        {
            parts =
            [
                .. parts,
                new ParticipantCost { Name = Model.CcpName, RiskChange = trades.Sum(trade => trade.CcpRiskChange) },
            ];
        }

        TakerResult[] takers = Array.ConvertAll(
            strategy.Credit.Takers,
            taker => new TakerResult
            {
                Name = network!.Obligors[taker.Trial.Firm.Index].Name,
                TakerRisk = taker.Risk,
                Change = Describe(taker.Trial.Change),
                Own = Describe(taker.Trial.Own),
                Screened = taker.Trial.Screened,
            }
        );
        return new StrategyResult
        {
            Name = strategy.Name,
            Type = strategy.Market.Plan.Strategy.Type,
            LiquidityCost = parts.Sum(part => part.LiquidityCost),
            RiskChange = parts.Sum(part => part.RiskChange),
            MarketCost = strategy.Market.MarketCost,
            XvaChange = strategy.Credit.XvaChange.Value,
            AuctionCost = strategy.Credit.AuctionCost.Value,
            StandardError = strategy.CreditCost.StandardError,
            Basis = strategy.Market.Basis,
            TakerRisk = strategy.TakerRisk,
            After = [.. trades.Select(Describe)],
            Participants = [.. parts],
            Payers = Payers(parts, strategy.Credit.Final, credit),
            XvaAfter = Describe(network, strategy.Credit.After),
            Taker = takers.FirstOrDefault()?.Name,
            Takers = [.. takers],
        };
    }

    private static ImmutableArray<Payer> Payers(ParticipantCost[] parts, XvaSheet? final, CreditResolution? credit)
    {
        var payers = new Dictionary<string, Payer>();
        foreach (ParticipantCost part in parts)
        {
            payers.Add(part.Name, new Payer { Name = part.Name, MarketCost = part.LiquidityCost + part.RiskChange });
        }

        for (int firm = 0; firm < credit?.Network.Ccp.Index; firm++)
        {
            string name = credit.Network.Obligors[firm].Name;
            if (final!.Firms[firm] is not null)
            {
                Estimate change = final.Since(credit.Sheets[0], new FirmId(firm)).Total;
                payers[name] = (payers.GetValueOrDefault(name) ?? new Payer { Name = name }) with
                {
                    CreditCost = change.Value,
                    StandardError = change.StandardError,
                };
            }
        }

        return [.. payers.Values];
    }

    private static ExchangeEquilibrium Describe(VenueTrade trade) =>
        Describe(
            trade.Venue.Name,
            trade.After,
            [.. trade.Traders.Select(trader => trader.Name), .. trade.Plan.CcpTrades ? [Model.CcpName] : Array.Empty<string>()],
            [.. trade.Traders.Select(trader => trader.Position), trade.CcpPosition]
        );

    private static ExchangeEquilibrium Describe(string exchange, Equilibrium equilibrium, string[] names, double[][] positions) =>
        new()
        {
            Exchange = exchange,
            Price = [.. equilibrium.Price],
            Positions = [.. names.Select((name, i) => new Holding { Name = name, Position = [.. positions[i]] })],
            Converged = equilibrium.Converged,
            Unique = equilibrium.PositionsUnique && equilibrium.PriceUnique,
            ClearingResidual = equilibrium.Residuals.Value.Clearing,
            OptimalityResidual = equilibrium.Residuals.Value.Optimality,
            DualityGap = equilibrium.Residuals.Value.DualityGap,
        };

    private static ImmutableArray<FirmXva> Describe(Network? network, XvaSheet? sheet) =>
        sheet is null
            ? []
            :
            [
                .. Enumerable
                    .Range(0, sheet.Firms.Length)
                    .Where(firm => sheet.Firms[firm] is not null)
                    .Select(firm => new FirmXva
                    {
                        Name = network!.Obligors[firm].Name,
                        Xva = Describe(sheet.Firms[firm]!),
                        CvaStandardError = sheet.Firms[firm]!.CvaError,
                        KvaStandardError = sheet.Firms[firm]!.KvaError,
                    }),
            ];

    private static Xva Describe(XvaTerms terms) =>
        new()
        {
            Cva = terms.Cva,
            Mva = terms.Mva,
            Kva = terms.Kva,
            Fva = terms.Fva,
            StandardError = terms.Total.StandardError,
        };
}
