using Closeout.Equilibria;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Resolutions;
using static Closeout.Files.Output.Outputs;
using OfCandidate = Closeout.Files.Output.Columns<Closeout.Resolutions.Candidate>;
using OfChoice = Closeout.Files.Output.Columns<Closeout.Resolutions.StrategyChoice>;
using OfDepth = Closeout.Files.Output.Columns<Closeout.Resolutions.MarketDepth>;
using OfEquilibrium = Closeout.Files.Output.Columns<Closeout.Resolutions.ExchangeEquilibrium>;
using OfFirm = Closeout.Files.Output.Columns<Closeout.Resolutions.FirmXva>;
using OfParticipant = Closeout.Files.Output.Columns<Closeout.Resolutions.ParticipantCost>;
using OfPayer = Closeout.Files.Output.Columns<Closeout.Resolutions.Payer>;
using OfStrategy = Closeout.Files.Output.Columns<Closeout.Resolutions.StrategyResult>;
using OfTaker = Closeout.Files.Output.Columns<Closeout.Resolutions.TakerResult>;
using OfXva = Closeout.Files.Output.Columns<Closeout.Resolutions.Xva>;

namespace Closeout.Files.Output;

/// <summary>The tables of a resolution.</summary>
internal static class ResolutionColumns
{
    private const Outputs NotTerminal = Outputs.Files | Report;
    private const Outputs NotReport = Outputs.Files | Terminal;

    public static Column<StrategyResult>[] Strategies =>
        field ??= [
            OfStrategy.Number("rank", "#", CellKind.Count, s => s.Rank) with
            {
                Label = s => Words.Count(s.Rank) + (s.TiedWithBest ? "=" : ""),
            },
            OfStrategy.Text("name", "Strategy", s => s.Name),
            OfStrategy.Text("type", "Type", s => s.Type.Key(), Outputs.Files),
            OfStrategy.Money("liquidityCost", "Liquidity", s => s.LiquidityCost, NotTerminal),
            OfStrategy.Money("riskChange", "Risk change", s => s.RiskChange, NotTerminal),
            OfStrategy.Money("marketCost", "Market", s => s.MarketCost, NotReport),
            OfStrategy.Money("xvaChange", "XVA change", s => s.XvaChange, NotTerminal) with
            {
                Optional = true,
            },
            OfStrategy.Money("auctionCost", "Porting and auction", s => s.AuctionCost, NotTerminal) with
            {
                Optional = true,
            },
            OfStrategy.Money("creditCost", "Credit", s => s.CreditCost, NotReport) with
            {
                Optional = true,
            },
            OfStrategy.Money("ftp", "FTP", s => s.Ftp),
            OfStrategy.Error(s => s.StandardError),
            OfStrategy.Money("basis", "Basis", s => s.Basis) with
            {
                Optional = true,
            },
            OfStrategy.Money("takerRisk", "Taker risk", s => s.TakerRisk) with
            {
                Optional = true,
            },
            OfStrategy.Money("allIn", "All-in", s => s.AllIn),
            OfStrategy.Money("cashCost", "Cash", s => s.CashCost) with
            {
                Appended = true,
            },
            OfStrategy.Money("premium", "Premium", s => s.Premium, Outputs.Files) with
            {
                Appended = true,
            },
            OfStrategy.Money("newcomerGain", "Newcomers' gain", s => s.NewcomerGain, Outputs.Files) with
            {
                Appended = true,
            },
            OfStrategy.Text("taker", "Taker", s => s.Taker) with
            {
                Optional = true,
            },
            OfStrategy.Number("", "Lots", CellKind.Count, s => s.Auction?.Lots, People) with
            {
                Optional = true,
            },
            OfStrategy.Flag("tiedWithBest", s => s.TiedWithBest),
        ];

    public static Column<StrategyChoice>[] Choices =>
        field ??= [
            OfChoice.Text("by", "By", c => c.By.Key()),
            OfChoice.Text("strategy", "Strategy", c => c.Strategy),
            OfChoice.Text("taker", "Taker", c => c.Taker) with
            {
                Optional = true,
            },
            .. OfChoice.Costs(c => c.Costs),
        ];

    public static Column<WaterfallReach>[] Reach =>
        field ??= [
            Columns<WaterfallReach>.Text("layer", "Layer", r => r.Layer is { } layer ? LayerRow.KeyOf(layer) : null),
            Columns<WaterfallReach>.Number("used", "Used", CellKind.Share, r => r.Used),
            Columns<WaterfallReach>.Money("uncovered", "Uncovered", r => r.Uncovered),
            Columns<WaterfallReach>.Flag("modelled", r => r.Modelled),
        ];

    public static Column<DepthCase>[] DepthCases =>
        field ??= [
            Columns<DepthCase>.Number("hedgeCorrelation", "Hedge correlation", CellKind.Figure, d => d.HedgeCorrelation),
            Columns<DepthCase>.Money("cashCost", "Cash", d => d.CashCost),
            Columns<DepthCase>.Text("best", "Best strategy", d => d.Best),
        ];

    public static Column<Greeks>[] Greeks =>
        field ??= [
            Columns<Greeks>.Text("name", "Underlying", g => g.Name),
            Columns<Greeks>.Number("delta", "Delta", CellKind.Figure, g => g.Delta),
            Columns<Greeks>.Number("gamma", "Gamma", CellKind.Figure, g => g.Gamma),
            Columns<Greeks>.Number("vega", "Vega", CellKind.Figure, g => g.Vega),
        ];

    public static Column<AuctionWinner>[] Winners =>
        field ??= [
            Columns<AuctionWinner>.Text("name", "Winner", w => w.Name),
            Columns<AuctionWinner>.Number("lots", "Lots", CellKind.Count, w => w.Lots),
        ];

    public static Column<ClearedBid>[] Bids =>
        field ??= [
            Columns<ClearedBid>.Text("package", "Package", b => b.Package) with { Optional = true, Appended = true },
            Columns<ClearedBid>.Text("bidder", "Bidder", b => b.Bidder),
            Columns<ClearedBid>.Number("lots", "Lots", CellKind.Count, b => b.Lots),
            Columns<ClearedBid>.Money("premium", "Premium for each", b => b.Premium),
            Columns<ClearedBid>.Number("accepted", "Accepted", CellKind.Count, b => b.Accepted),
        ];

    public static Column<AuctionOutcome>[] Auctions =>
        field ??= [
            Columns<AuctionOutcome>.Number("lots", "Lots", CellKind.Count, a => a.Lots),
            Columns<AuctionOutcome>.Money("pricePerLot", "Price", a => a.PricePerLot),
        ];

    public static Column<ParticipantCost>[] Participants =>
        field ??= [
            OfParticipant.Text("name", "Participant", p => p.Name),
            OfParticipant.Money("liquidityCost", "Liquidity", p => p.LiquidityCost),
            OfParticipant.Money("riskChange", "Risk change", p => p.RiskChange),
        ];

    public static Column<Payer>[] Payers =>
        field ??= [
            OfPayer.Text("name", "Participant", p => p.Name),
            OfPayer.Money("liquidityCost", "Liquidity", p => p.LiquidityCost, Sheets | People) with
            {
                Optional = true,
            },
            OfPayer.Money("riskChange", "Risk change", p => p.RiskChange, Sheets | People) with
            {
                Optional = true,
            },
            OfPayer.Money("marketCost", "Market", p => p.MarketCost, Outputs.Files),
            OfPayer.Money("creditCost", "XVA change", p => p.CreditCost) with
            {
                Optional = true,
            },
            OfPayer.Money("total", "Total", p => p.Total),
            OfPayer.Error(p => p.StandardError),
        ];

    public static Column<Xva>[] Xva =>
        field ??= [
            OfXva.Money("cva", "CVA", x => x.Cva),
            OfXva.Money("mva", "MVA", x => x.Mva),
            OfXva.Money("kva", "KVA", x => x.Kva),
            OfXva.Money("fva", "FVA", x => x.Fva),
            OfXva.Money("total", "Total", x => x.Total),
            OfXva.Error(x => x.StandardError),
        ];

    public static Column<FirmXva>[] Firms =>
        field ??= [
            OfFirm.Text("name", "Firm", f => f.Name),
            .. Xva.Select(column => column.Of<FirmXva>(f => f.Xva)),
            OfFirm.Number("cvaStandardError", "", CellKind.Error, f => f.CvaStandardError, Outputs.Json),
            OfFirm.Number("kvaStandardError", "", CellKind.Error, f => f.KvaStandardError, Outputs.Json),
        ];

    /// <summary>JSON has the taker's own part as an object, and sheets have it as columns.</summary>
    public static Column<TakerResult>[] Takers =>
        field ??= [
            OfTaker.Text("name", "Taker", t => t.Name) with
            {
                Label = t => t.Name + (t.Screened ? " (not shortlisted)" : ""),
            },
            OfTaker.Money("cost", "XVA change", t => t.Cost),
            OfTaker.Error(t => t.Change.StandardError),
            OfTaker.Money("takerRisk", "Taker risk", t => t.TakerRisk),
            OfTaker.Money("premium", "Asks", t => t.Premium) with
            {
                Appended = true,
            },
            .. Xva[..4].Select(term => term.Of<TakerResult>(t => t.Change) with { In = NotReport }),
            OfTaker.Money("total", "", t => t.Change.Total, Outputs.Json),
            .. Xva.Select(term =>
                term.Of<TakerResult>(t => t.Own) with
                {
                    Key = "own" + Words.Capitalise(term.Key),
                    In = Sheets,
                }
            ),
            OfTaker.Money("", "Own part", t => t.Own.Total, People),
            OfTaker.Flag("screened", t => t.Screened),
        ];

    public static Column<Candidate>[] Candidates =>
        field ??= [
            OfCandidate.Text("name", "Member", c => c.Name),
            OfCandidate.Money("cost", "Cost", c => c.Cost),
            OfCandidate.Error(c => c.StandardError),
        ];

    public static Column<ExchangeEquilibrium>[] Residuals =>
        field ??= [
            OfEquilibrium.Text("exchange", "Exchange", e => e.Exchange),
            OfEquilibrium.Text("status", "Status", e => e.Status.Key()) with
            {
                Label = Status,
                Appended = true,
            },
            OfEquilibrium.Flag("converged", e => e.Converged),
            OfEquilibrium.Flag("unique", e => e.Unique),
            OfEquilibrium.Number("clearingResidual", "Clearing", CellKind.Residual, e => e.ClearingResidual),
            OfEquilibrium.Number("optimalityResidual", "Optimality", CellKind.Residual, e => e.OptimalityResidual),
            OfEquilibrium.Number("dualityGap", "Duality gap", CellKind.Residual, e => e.DualityGap) with
            {
                Optional = true,
            },
        ];

    public static Column<MarketDepth>[] Depth =>
        field ??= [
            OfDepth.Text("exchange", "Exchange", d => d.Exchange),
            OfDepth.Flag("fromPositions", d => d.FromPositions),
            OfDepth.Number("lowestHedgeCorrelation", "Lowest", CellKind.Figure, d => d.LowestHedgeCorrelation),
            OfDepth.Number("highestHedgeCorrelation", "Highest", CellKind.Figure, d => d.HighestHedgeCorrelation),
            OfDepth.Number("appetiteScale", "Scale", CellKind.Figure, d => d.AppetiteScale),
            OfDepth.Text("description", "Description", d => d.Description),
        ];

    private static string Status(ExchangeEquilibrium equilibrium)
    {
        if (equilibrium.Status != SolveStatus.Converged)
        {
            return $"NOT CONVERGED ({equilibrium.Status.Key()})";
        }

        return equilibrium.Unique ? "converged" : "converged, may not be unique";
    }
}
