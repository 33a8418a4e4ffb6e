using System.Runtime.InteropServices;
using Closeout.Credit;
using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Steps;
using Closeout.Strategies;

namespace Closeout.Resolutions;

/// <summary>Turns a priced default into the public result.</summary>
internal static class ResolutionBuilder
{
    public static Resolution Build(PreparedModel prepared, PricedDefault priced, Worker worker)
    {
        FittedMarket market = prepared.Market;
        PricedStrategy[] ranked = PricedStrategy.Rank(priced.Strategies);
        Network? network = priced.Batch?.Network;
        List<Warning> warnings = [.. ResultWarnings.OfModel(prepared, worker), .. ResultWarnings.OfDefault(priced)];
        var newcomers = new Newcomers(market, worker.Cancellation);
        double[] gains = Array.ConvertAll(ranked, strategy => strategy.Trades.Sum(newcomers.Gain));
        if (!newcomers.Converged)
        {
            warnings.Add(
                new(
                    WarningCode.NotConverged,
                    "An equilibrium behind the newcomers' gains did not converge: do not rely on those."
                )
            );
        }

        Recommendation recommendation = Recommender.Of(prepared, priced, warnings, worker);
        Book book = priced.Default.Book;
        return new Resolution(recommendation)
        {
            Conventions = market.Model.Conventions,
            RankBy = prepared.RankBy,
            Assets = market.Model.Market.Assets,
            Currency = market.Model.Market.Currency,
            Exchange = priced.Default.Home.Name,
            Defaulters = priced.Default.Firms,
            Book = [.. book.Units.Dense()],
            LazyGreeks = new(() => market.Law.Greeks(book)),
            CodedWarnings = ResultWarnings.Distinct(warnings),
            Before = [.. market.Exchanges.Select(each => Describe(each.Name, each.Before, each.Names, each.Positions))],
            Depth = [.. market.Exchanges.Select(DepthDescription.Of)],
            XvaBefore = Describe(network, priced.Start.Credit),
            Clearing = [.. (prepared.Clearing(worker)?.Clients ?? []).Select(client => Describe(network!, client))],
            Porting = ranked[0].Step<Ported>() is { } ported ? Describe(ported, ranked[0].Ledger) : null,
            Elsewhere = [.. priced.Elsewhere.Select(sale => Describe(sale, priced.Default))],
            Strategies =
            [
                .. ranked.Select(
                    (strategy, i) =>
                        Describe(strategy, network) with
                        {
                            Rank = i + 1,
                            NewcomerGain = gains[i],
                            TiedWithBest = i > 0 && strategy.IsTiedWith(ranked[0]),
                        }
                ),
            ],
            Simulation = priced.Batch is { } batch ? Describe(batch) : null,
        };
    }

    private static StrategyResult Describe(PricedStrategy strategy, Network? network)
    {
        ImmutableArray<ParticipantCost> participants = Participants(strategy.Ledger);
        return new StrategyResult(strategy.Ledger)
        {
            Name = strategy.Name,
            Type = strategy.Strategy.Type,
            Costs = strategy.Costs,
            BasisFromOthers = strategy.Trades.Sum(trade => trade.Venue.Before.Price.Fall(trade.Sold, trade.Before.Price)),
            After = [.. strategy.Trades.Select(Describe)],
            Participants = participants,
            Payers = Payers(participants, strategy.Ledger),
            XvaAfter = Describe(network, strategy.Step<Traded>()?.After.Credit),
            Auction = strategy.Step<LotAuction>() is { } auction ? new AuctionOutcome(auction) : null,
            Taker = strategy.Takers.FirstOrDefault()?.Name,
            Takers = [.. strategy.Takers.Select(Describe)],
        };
    }

    private static OtherCloseOut Describe(PricedStrategy sale, DefaultCase studied)
    {
        DefaultCase own = sale.Steps[0].After.Default;
        Estimate credit = sale.Ledger.Sum(CostKind.Xva, StepKind.Trade);
        return new OtherCloseOut(Describe(sale.Trades[0]))
        {
            Defaulters = own.Names,
            MarketCost = sale.Costs.MarketCost,
            CashCost = sale.Costs.CashCost,
            CreditCost = credit.Value,
            StandardError = credit.StandardError,
            Correlation = studied.Correlation(own),
            Porting = sale.Step<Ported>() is { } ported ? Describe(ported, sale.Ledger) : null,
        };
    }

    /// <summary>Each trader's market cost, and the clearing house's last.</summary>
    private static ImmutableArray<ParticipantCost> Participants(Ledger ledger)
    {
        OrderedDictionary<string, Estimate> liquidity = ledger.ByPayer(CostKind.Liquidity);
        return
        [
            .. ledger
                .ByPayer(CostKind.Risk)
                .OrderBy(risk => risk.Key == Model.CcpName)
                .Select(risk => new ParticipantCost
                {
                    Name = risk.Key,
                    LiquidityCost = liquidity.GetValueOrDefault(risk.Key)?.Value ?? 0,
                    RiskChange = risk.Value.Value,
                }),
        ];
    }

    private static ImmutableArray<Payer> Payers(ImmutableArray<ParticipantCost> participants, Ledger ledger)
    {
        var payers = new OrderedDictionary<string, Payer>();
        foreach (ParticipantCost part in participants)
        {
            payers.Add(
                part.Name,
                new Payer
                {
                    Name = part.Name,
                    LiquidityCost = part.LiquidityCost,
                    RiskChange = part.RiskChange,
                }
            );
        }

        foreach ((string name, Estimate change) in ledger.ByPayer(CostKind.Xva))
        {
            Payer payer = payers.GetValueOrDefault(name) ?? new Payer { Name = name };
            payers[name] = payer with { CreditCost = change.Value, StandardError = change.StandardError };
        }

        return [.. payers.Values];
    }

    private static TakerResult Describe(Taker taker) =>
        new()
        {
            Name = taker.Name,
            TakerRisk = taker.Risk,
            Premium = taker.Bidder.WholePremium,
            Change = Describe(taker.Trial.Change),
            Own = Describe(taker.Trial.Own),
            Screened = taker.Trial.IsRough,
        };

    /// <summary>The search gives each candidate's gap to the best, and the main simulation the best one's cost.</summary>
    private static Porting Describe(Ported ported, Ledger ledger)
    {
        Network network = ported.Batch.Network;
        Estimate cost = ledger.Sum(CostKind.Xva, StepKind.Port);
        return new Porting
        {
            Clients = [.. ported.Clients.Select(account => network[account.Client].Name).Distinct()],
            Takers =
            [
                .. from trial in ported.Trials
                let gap = trial.Change.Total - ported.Trials[0].Change.Total
                select new Candidate
                {
                    Name = network[trial.Firm].Name,
                    Cost = cost.Value + gap.Value,
                    StandardError = double.Hypot(cost.StandardError, gap.StandardError),
                },
            ],
        };
    }

    private static ClearingChoice Describe(Network network, ChoosingClient client) =>
        new()
        {
            Exchange = client.Exchange.Name,
            Client = network[client.Firm].Name,
            Candidates =
            [
                .. client.Trials.Select(trial => new Candidate
                {
                    Name = network[trial.Firm].Name,
                    Cost = trial.Cost,
                    StandardError = trial.Change.Total.StandardError,
                }),
            ],
        };

    private static Simulation Describe(XvaBatch batch) =>
        new()
        {
            Seed = batch.Network.Settings.Seed,
            Paths = batch.Sampling.Paths,
            MaxPaths = batch.Network.Settings.MaxPaths,
            Precision = batch.Network.Settings.Precision,
            WorstRelativeError = batch.Sampling.WorstRelativeError,
        };

    private static ExchangeEquilibrium Describe(VenueTrade trade) =>
        Describe(
            trade.Venue.Name,
            trade.After,
            [.. trade.Traders.Select(trader => trader.Name), .. trade.Plan.CcpTrades ? [Model.CcpName] : Array.Empty<string>()],
            [.. trade.Traders.Select(trader => trader.Position), trade.CcpPosition]
        );

    /// <summary>Positions are never written to, so the result shares them.</summary>
    private static ExchangeEquilibrium Describe(string exchange, Equilibrium equilibrium, string[] names, Book[] positions) =>
        new(equilibrium)
        {
            Exchange = exchange,
            Positions =
            [
                .. from each in names.Zip(positions)
                where each.Second.Length <= Limits.Assets
                let units = ImmutableCollectionsMarshal.AsImmutableArray(each.Second.Units.Dense())
                select new Holding { Name = each.First, Position = units },
            ],
        };

    private static ImmutableArray<FirmXva> Describe(Network? network, XvaHandle? accounts)
    {
        if (network is null || accounts is null)
        {
            return [];
        }

        return
        [
            .. from firm in network.Firms
            let terms = accounts.Sheet[firm]
            where terms is not null
            select new FirmXva
            {
                Name = network[firm].Name,
                Xva = Describe(terms),
                CvaStandardError = terms.CvaError,
                KvaStandardError = terms.KvaError,
            },
        ];
    }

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
