using Closeout.Auctions;
using Closeout.Files.Json;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using Closeout.Stress;
using OfBidder = Closeout.Files.Output.Columns<System.Linq.IGrouping<string, Closeout.Resolutions.ClearedBid>>;

namespace Closeout.Reports.Tables;

/// <summary>The titles and order in which people see the results' tables.</summary>
/// <param name="output">The terminal or a report.</param>
/// <param name="most">The most rows of a table that is sorted by size.</param>
internal sealed class ResultTables(Outputs output, int most = int.MaxValue)
{
    public Outputs Output => output;

    public int Most => most;

    /// <summary>The unit of every table. If it is null, each chooses its own.</summary>
    public Money? Unit { get; init; }

    /// <summary>A section of a page has one unit. It folds the smaller rows away.</summary>
    public static ResultTables Report(Money? unit, int most = DataTable.Longest) => new(Outputs.Report, most) { Unit = unit };

    /// <summary>The same in this unit, unless they have one.</summary>
    public ResultTables Or(Money unit) => new(output, most) { Unit = Unit ?? unit };

    public static Payer[] Largest(ImmutableArray<Payer> payers) => [.. payers.OrderByDescending(payer => Math.Abs(payer.Total))];

    /// <summary>The first few cases, and after them the one that the lead names, if it is not among them.</summary>
    public static T[] Including<T>(T named, IEnumerable<T> sorted, int most, Func<T, ImmutableArray<string>> members)
    {
        T[] first = [.. sorted.Take(most)];
        return Array.Exists(first, each => members(each).SequenceEqual(members(named))) ? first : [.. first, named];
    }

    public DataTable Strategies(Resolution result, string title) =>
        DataTable.Of(
            title,
            [
                .. from column in ResolutionColumns.Strategies
                let ofFirst = column.Of<StrategyResult[]>(tied => tied[0])
                select column.Key == "name" ? ofFirst with { Label = Ties.Name } : ofFirst,
            ],
            Ties.Groups(result.Strategies, Ties.Same),
            output,
            Unit ?? Verdict.Unit(result)
        );

    /// <summary>It has no rows unless the ranking's table gives the recommended strategy another taker.</summary>
    public DataTable Recommended(Resolution result)
    {
        StrategyChoice choice = result.Recommendation.Choice;
        bool listed = result.Strategies.Any(each => each.Name == choice.Strategy && each.Taker == choice.Taker);
        return DataTable.Of(
            $"With the taker that the {choice.By.Name()} chooses",
            ResolutionColumns.Choices[1..],
            listed ? [] : [choice],
            output,
            Unit ?? Verdict.Unit(result)
        );
    }

    public DataTable Payers(StrategyResult strategy) =>
        Top(
            $"Who pays under {Words.Quote(strategy.Name)}",
            ResolutionColumns.Payers,
            Largest(strategy.Payers),
            strategy.Payers.Length
        );

    /// <summary>
    /// With the strategy's whole cost under each taker, so that any porting and trades are in it, as in the ranking.
    /// </summary>
    public DataTable Takers(StrategyResult strategy, IEnumerable<TakerResult> sorted)
    {
        Column<TakerResult>[] columns =
        [
            .. ResolutionColumns.Takers,
            Columns<TakerResult>.Money("", "Trades and porting", _ => BeforeTaker(strategy), Outputs.Report) with
            {
                Optional = true,
            },
            Columns<TakerResult>.Money("", "FTP", taker => BeforeTaker(strategy) + taker.Cost),
            Columns<TakerResult>.Money("", "All-in", taker =>
                BeforeTaker(strategy) + taker.Cost + strategy.Basis + taker.TakerRisk
            ),
        ];
        return Top($"Takers under {Words.Quote(strategy.Name)}", columns, sorted, strategy.Takers.Length, "best");
    }

    /// <summary>The part of a strategy's FTP that is the same whoever takes the book.</summary>
    public static double BeforeTaker(StrategyResult strategy) =>
        strategy.Ftp - strategy.Takers.First(taker => taker.Name == strategy.Taker).Cost;

    /// <summary>A modelled auction, bidder by bidder: the winners, and then the others by their lowest bid.</summary>
    public DataTable Bidders(string strategy, AuctionOutcome auction)
    {
        AuctionOutcome[] packages = auction.Packages.IsEmpty ? [auction] : [.. auction.Packages];
        Dictionary<string, double> prices = packages.ToDictionary(each => each.Package ?? "", each => each.PricePerLot);
        Column<IGrouping<string, ClearedBid>>[] columns =
        [
            OfBidder.Text("", "Package", bids => bids.First().Package) with { Optional = true },
            OfBidder.Text("", "Bidder", bids => bids.Key),
            OfBidder.Money("", "First bid", bids => bids.First().Premium),
            OfBidder.Number("", "Lots won", CellKind.Count, bids => bids.Sum(bid => bid.Accepted)),
            OfBidder.Money("", "Last winning bid", bids => bids.LastOrDefault(bid => bid.Accepted > 0)?.Premium),
            OfBidder.Money("", "Next bid", bids => bids.FirstOrDefault(bid => bid.Accepted == 0)?.Premium),
            OfBidder.Money("", "Price", bids => bids.First() is { Accepted: > 0 } bid ? prices[bid.Package ?? ""] : null),
        ];
        string title = $"Bids for each lot under {Words.Quote(strategy)}";
        return Lowest(title, columns, [.. packages.Select(each => each.Bids.GroupBy(bid => bid.Bidder).ToArray())]);
    }

    /// <summary>It has no rows without packages.</summary>
    public DataTable Packages(string strategy, AuctionOutcome auction) =>
        Top(
            $"The packages under {Words.Quote(strategy)}",
            AuctionDocument.Expected,
            auction.Packages.OrderByDescending(each => each.PricePerLot),
            auction.Packages.Length,
            "dearest"
        );

    /// <summary>It has no rows without packages.</summary>
    public DataTable Packages(AuctionResult auction) =>
        Top(
            $"The packages, of {Words.Count(auction.Lots, "lot")} each",
            AuctionDocument.Packages,
            auction.Packages.Where(each => each.Name is not null).OrderByDescending(each => each.Premium),
            auction.Packages.Length,
            "dearest"
        );

    public DataTable Bids(AuctionResult auction) =>
        Lowest("Bids", ResolutionColumns.Bids, [.. auction.Packages.Select(each => each.Bids.ToArray())]);

    public DataTable Members(AuctionResult auction) =>
        Top(
            $"Members' lots, and the ranks of their {Contributions(auction.Waterfall)}",
            AuctionDocument.Members,
            auction
                .Members.OrderByDescending(member => member.Lots)
                .ThenByDescending(member => member.Absent + member.Junior + member.Senior),
            auction.Members.Length
        );

    /// <summary>It has no rows for a single defaulter, whose loss the layers show.</summary>
    public DataTable Defaulters(WaterfallResult waterfall) =>
        Losses(waterfall, "Each defaulter", "Defaulter", waterfall.Defaulters.Length > 1 ? waterfall.Defaulters : []);

    public DataTable Scenarios(WaterfallResult waterfall) =>
        Losses(waterfall, "The named stresses", "Stress", waterfall.Scenarios);

    public DataTable Accounts(WaterfallResult waterfall) =>
        Top(
            "Client accounts that are not ported",
            StressColumns.Accounts,
            waterfall.Accounts.OrderByDescending(each => (Math.Max(0, each.Loss - each.Margin), each.Loss)),
            waterfall.Accounts.Length
        );

    public DataTable Candidates(string title, ImmutableArray<Candidate> candidates) =>
        DataTable.Of(title, ResolutionColumns.Candidates, candidates, output, Unit);

    public DataTable XvaBefore(Resolution result) =>
        DataTable.Of($"XVA {Before(result)}", ResolutionColumns.Firms, result.XvaBefore, output, Unit);

    public DataTable Residuals(Resolution result) =>
        DataTable.Of(
            "Residuals: of clearing in units of an asset, and of optimality in price units",
            [
                Columns<StateEquilibrium>.Text("", "Equilibrium", each => each.Strategy ?? Before(result)),
                .. ResolutionColumns.Residuals.Select(column => column.Of<StateEquilibrium>(each => each.At)),
            ],
            ResolutionDocument.Equilibria(result),
            output,
            Unit
        );

    public DataTable Layers(WaterfallResult waterfall, string title) =>
        DataTable.Of(
            title,
            StressColumns.Layers,
            [.. LayerRow.WithUncovered(waterfall), new LayerRow("", LossName(waterfall), null, waterfall.Loss)],
            output,
            Unit ?? WaterfallVerdict.Unit(waterfall)
        );

    public DataTable Survivors(WaterfallResult waterfall) =>
        Top(
            "What survivors pay" + (waterfall.Models(WaterfallResource.SurvivorFund) ? ", on modelled contributions" : ""),
            StressColumns.Survivors,
            waterfall
                .Survivors.OrderByDescending(each => each.FromFund + each.Assessed)
                .ThenByDescending(each => each.Contribution),
            waterfall.Survivors.Length
        );

    /// <summary>For old shards, which hold no losses.</summary>
    public DataTable Cases(IEnumerable<SweepCase> sorted, int count, RankBy by) =>
        Top($"Defaults by {by.Name()}", StressColumns.Cases, sorted, count);

    public DataTable Cases(SweepResult sweep)
    {
        if (sweep.Furthest is not { } furthest)
        {
            return Cases(sweep.Cases, sweep.Count, sweep.RankBy);
        }

        // The terminal has room only for the cost that chose the strategy.
        string ranked = sweep.RankBy == RankBy.AllIn ? "allIn" : sweep.RankBy.Key();
        Column<SweepCase>[] columns =
        [
            .. StressColumns.Cases[..2],
            .. from column in Columns<SweepCase>.Costs(each => each.Costs)[..^1]
            where output == Outputs.Report || column.Key == ranked || column.Kind == CellKind.Error
            select column,
            .. StressColumns.CaseLosses.Select(column => column.Of<SweepCase>(CaseLoss.Of)),
            StressColumns.Cases.First(column => column.Key == "scenario"),
        ];
        SweepCase[] shown = Including(furthest, sweep.CasesByShortfall, most, each => each.Members);
        return ByShortfall(columns, shown, sweep.Count, sweep.MarginModelled);
    }

    public DataTable Cases(PlanSweep sweep) =>
        ByShortfall(
            PlanColumns.Cases,
            Including(sweep.Furthest, sweep.CasesByShortfall, most, each => each.Members),
            sweep.Cases.Length,
            sweep.MarginModelled
        );

    public DataTable Shock(ReverseStressResult result) =>
        Top(
            "The least shock",
            StressColumns.Moves,
            AssetMove.Of(result).OrderByDescending(move => move.BookLoss),
            result.Waterfall.Resolution.Assets.Length
        );

    /// <summary>Under way, today's orders have their own table, at the top.</summary>
    public static Order[] Listed(PlanResult plan) => [.. plan.Orders.Where(order => order.Day > 1 || !plan.IsUnderWay())];

    /// <summary>If not all fit, the dearest of each day.</summary>
    public DataTable Orders(PlanResult plan)
    {
        Order[] all = Listed(plan);
        Order[] shown = [.. all.GroupBy(order => order.Day).SelectMany(day => day.Take(most))];
        string part = shown.Length < all.Length ? $" (each day's {most} dearest, of {Words.Count(all.Length)} in all)" : "";
        string unit = plan.Orders is [{ Dv01: not null }, ..] ? "DV01" : "whole contracts";
        string title = $"{(plan.IsUnderWay() ? "Later trades" : "Trades")} in {unit}{part}, with their cost";
        return DataTable.Of(title, PlanColumns.OrdersOf(plan).FromToday(plan.IsUnderWay()), shown, output, Unit);
    }

    public DataTable Orders(PlanResult plan, int day)
    {
        Order[] orders = [.. plan.Orders.Where(order => order.Day == day)];
        string title = $"{plan.DayName(day)}: {(orders is [{ Dv01: not null }, ..] ? "DV01" : "contracts")}, and their cost";
        return Top(title, PlanColumns.OrdersOf(plan)[1..], orders, orders.Length, "dearest");
    }

    public DataTable Today(PlanResult plan) => Orders(plan, 1);

    public DataTable FirstOrders(PlanResult plan)
    {
        Order[] first = [.. plan.Orders.TakeWhile(order => order.Day == plan.Orders[0].Day)];
        return Top("The first day's trades, with their cost", PlanColumns.OrdersOf(plan), first, first.Length, "dearest");
    }

    public DataTable Days(PlanResult plan) =>
        DataTable.Of("Each evening", PlanColumns.Days.FromToday(plan.IsUnderWay()), plan.Days, output, Unit);

    public DataTable Package(PlanResult plan) =>
        Top("The package to auction", PlanColumns.PackageOf(plan), plan.Package, plan.Package.Length, "riskiest");

    public DataTable Alternatives(PlanResult plan) =>
        DataTable.Of(
            "The plan beside the plain alternatives",
            PlanColumns.Outcomes,
            [plan.Outcome, .. plan.Alternatives],
            output,
            Unit
        );

    public DataTable Horizons(PlanResult plan) =>
        DataTable.Of("With other numbers of days", PlanColumns.Horizons, plan.Horizons, output, Unit);

    /// <summary>The first rows, with a count of them all. The terminal says once, at its foot, where the others are.</summary>
    public DataTable Top<T>(string title, Column<T>[] columns, IEnumerable<T> sorted, int count, string first = "largest")
    {
        string rest = output == Outputs.Report ? "; JSON and the workbook have them all" : "";
        string part = count > most ? $" (the {most} {first} of {Words.Count(count)}{rest})" : "";
        return DataTable.Of(title + part, columns, sorted.Take(most), output, Unit);
    }

    private static string Before(Resolution result) => result.Standing is null ? "before the default" : "at the last marks";

    private static string LossName(WaterfallResult waterfall) => waterfall.IsFinal ? "Final loss" : "Close-out loss";

    private static string Contributions(WaterfallResult waterfall) =>
        waterfall.Models(WaterfallResource.SurvivorFund) ? "modelled contributions" : "contributions";

    /// <summary>Each package's rows, which are sorted by bid. The packages share the room.</summary>
    private DataTable Lowest<T>(string title, Column<T>[] columns, T[][] packages)
    {
        IEnumerable<T> shown = packages
            .SelectMany((rows, package) => rows.Select((row, rank) => (Row: row, Package: package, Rank: rank)))
            .OrderBy(each => each.Rank)
            .Take(most)
            .OrderBy(each => each.Package)
            .Select(each => each.Row);
        string first = packages.Length > 1 ? "lowest, package by package," : "lowest";
        return Top(title, columns, shown, packages.Sum(rows => rows.Length), first);
    }

    private DataTable ByShortfall<T>(Column<T>[] columns, T[] shown, int count, bool modelled) =>
        DataTable.Of(
            "Defaults by shortfall and then by loss"
                + (count > shown.Length ? $" ({shown.Length} of {Words.Count(count)})" : "")
                + (modelled ? ", on modelled margin" : ""),
            columns,
            shown,
            output,
            Unit
        );

    private DataTable Losses(WaterfallResult waterfall, string title, string heading, ImmutableArray<NamedLoss> losses) =>
        Top(
            title
                + (
                    waterfall.Models(WaterfallResource.DefaulterMargin, WaterfallResource.DefaulterFund)
                        ? ", against modelled resources"
                        : ""
                ),
            [StressColumns.Losses[0] with { Heading = heading }, .. StressColumns.Losses[1..]],
            losses.OrderByDescending(each => each.Shortfall).ThenByDescending(each => each.Loss),
            losses.Length
        );
}
