using System.Text.Json;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Resolutions;
using Closeout.Stress;
using OfCase = Closeout.Files.Output.Columns<Closeout.Stress.SweepCase>;
using OfCover = Closeout.Files.Output.Columns<Closeout.Stress.CoverTwoCase>;
using OfFewest = Closeout.Files.Output.Columns<Closeout.Stress.FewestDefaulters>;
using OfLayer = Closeout.Files.Output.Columns<Closeout.Files.Output.LayerRow>;
using OfLoss = Closeout.Files.Output.Columns<Closeout.Files.Output.CaseLoss>;
using OfReverse = Closeout.Files.Output.Columns<Closeout.Stress.ReverseStressResult>;
using OfShock = Closeout.Files.Output.Columns<Closeout.Stress.LeastShock>;
using OfSurvivor = Closeout.Files.Output.Columns<Closeout.Stress.SurvivorPayment>;
using OfSwitch = Closeout.Files.Output.Columns<Closeout.Stress.StrategySwitch>;
using OfWaterfall = Closeout.Files.Output.Columns<Closeout.Stress.WaterfallResult>;

namespace Closeout.Files.Output;

/// <summary>A layer of the waterfall, or a line below the layers.</summary>
internal sealed record LayerRow(string Key, string Name, double? Available, double Paid, bool Modelled = false)
{
    /// <summary>For people, who must not take a modelled amount for one that was posted.</summary>
    public string Label => Modelled ? $"{Name} (modelled)" : Name;

    public static LayerRow Of(WaterfallLayer layer) =>
        new(KeyOf(layer.Resource), NameOf(layer.Resource), layer.Available, layer.Paid, layer.Modelled);

    /// <summary>The layers, and then what they leave.</summary>
    public static LayerRow[] WithUncovered(WaterfallResult waterfall) => WithUncovered(waterfall.Layers, waterfall.Uncovered);

    public static LayerRow[] WithUncovered(ImmutableArray<WaterfallLayer> layers, double uncovered) =>
        [.. layers.Select(Of), new("uncovered", "Uncovered", null, uncovered)];

    public static string KeyOf(WaterfallResource resource) => JsonNamingPolicy.CamelCase.ConvertName(resource.ToString());

    public static string NameOf(WaterfallResource resource) =>
        resource switch
        {
            WaterfallResource.ClientMargin => "Clients' margin",
            WaterfallResource.DefaulterMargin => "Defaulters' margin",
            WaterfallResource.DefaulterFund => "Defaulters' fund",
            WaterfallResource.CcpCapital => "Clearing house's capital",
            WaterfallResource.SurvivorFund => "Survivors' fund",
            WaterfallResource.CcpSecondCapital => "Clearing house's second capital",
            _ => "Assessments",
        };
}

/// <summary>A strategy's costs under a name, such as its own or the fraction that it sells.</summary>
internal sealed record NamedCosts(string Name, Costs Costs);

/// <summary>What one default of a sweep does to the waterfall, whether it follows a strategy or its plan.</summary>
internal sealed record CaseLoss(double Cash, double Loss, double Shortfall, WaterfallReach Reach, double Margin, double MarginGap)
{
    /// <summary>Not for old shards, which hold no losses.</summary>
    public static CaseLoss Of(SweepCase c) =>
        new(c.Costs.CashCost, c.Loss!.Value, c.Shortfall!.Value, c.Reach!.Value, c.Margin, c.MarginGap!.Value);

    public static CaseLoss Of(PlanCase c) =>
        new(c.Outcome.CashCost, c.Outcome.Loss, c.Shortfall, c.Outcome.Reach, c.Margin, c.MarginGap);
}

/// <summary>One asset's part in a shock.</summary>
internal sealed record AssetMove(string Asset, double PriceMove, double BookLoss)
{
    public static AssetMove[] Of(ReverseStressResult result)
    {
        Resolution resolution = result.Waterfall.Resolution;
        return
        [
            .. (result.Shock?.PriceMoves ?? []).Select(
                (move, j) => new AssetMove(resolution.Assets[j], move, -result.Shock!.Book[j] * move)
            ),
        ];
    }
}

/// <summary>The tables of the waterfall, sweeps, sensitivity and reverse stress.</summary>
internal static class StressColumns
{
    public static Column<WaterfallResult>[] Waterfall =>
        field ??= [
            OfWaterfall.Names("members", "Defaulters", w => [.. w.Defaulters.Select(each => each.Name)]),
            OfWaterfall.Text("strategy", "Strategy", w => w.Strategy),
            OfWaterfall.Number("stressLevel", "Stress level", CellKind.Figure, w => w.StressLevel),
            OfWaterfall.Text("scenario", "Stress", w => w.Scenario),
            OfWaterfall.Money("stressLoss", "Stress loss", w => w.StressLoss),
            OfWaterfall.Money("strategyCost", "Close-out cost", w => w.StrategyCost),
            OfWaterfall.Error(w => w.StandardError),
            OfWaterfall.Money("loss", "Loss", w => w.Loss),
            OfWaterfall.Money("uncovered", "Uncovered", w => w.Uncovered),
            OfWaterfall.Money("realisedLoss", "Realised loss", w => w.RealisedLoss),
            OfWaterfall.Flag("final", w => w.IsFinal),
        ];

    public static Column<NamedLoss>[] Losses =>
        field ??= [
            Columns<NamedLoss>.Text("name", "Name", each => each.Name),
            Columns<NamedLoss>.Money("loss", "Loss", each => each.Loss),
            Columns<NamedLoss>.Money("shortfall", "Beyond own resources", each => each.Shortfall),
        ];

    public static Column<SweepRecommendation>[] Dearest =>
        field ??= [
            Columns<SweepRecommendation>.Text("by", "By", r => r.By.Key()),
            Columns<SweepRecommendation>.Names("members", "Defaulters", r => r.Members),
            Columns<SweepRecommendation>.Text("strategy", "Strategy", r => r.Strategy),
            Columns<SweepRecommendation>.Money("cashCost", "Cash", r => r.CashCost),
        ];

    public static Column<LayerRow>[] Layers =>
        field ??= [
            OfLayer.Text("name", "Layer", layer => layer.Key) with
            {
                Label = layer => layer.Label,
            },
            OfLayer.Money("available", "Available", layer => layer.Available),
            OfLayer.Money("paid", "Paid", layer => layer.Paid),
            OfLayer.Flag("modelled", layer => layer.Modelled),
        ];

    public static Column<ClientLoss>[] Accounts =>
        field ??= [
            Columns<ClientLoss>.Text("name", "Client", each => each.Name),
            Columns<ClientLoss>.Text("member", "Through", each => each.Member),
            Columns<ClientLoss>.Money("loss", "Loss", each => each.Loss),
            Columns<ClientLoss>.Money("margin", "Margin", each => each.Margin),
            Columns<ClientLoss>.Flag("modelled", each => each.Modelled),
            Columns<ClientLoss>.Text("", "Margin is", each => each.Modelled ? "modelled" : "posted", Outputs.People),
            Columns<ClientLoss>.Money("", "Beyond margin", each => Math.Max(0, each.Loss - each.Margin), Outputs.People),
        ];

    public static Column<SurvivorPayment>[] Survivors =>
        field ??= [
            OfSurvivor.Text("name", "Member", s => s.Name),
            OfSurvivor.Money("contribution", "Contribution", s => s.Contribution),
            OfSurvivor.Money("fromFund", "From the fund", s => s.FromFund),
            OfSurvivor.Money("assessed", "Assessed", s => s.Assessed),
            OfSurvivor.Money("", "Total", s => s.FromFund + s.Assessed, Outputs.People),
        ];

    /// <summary>A sweep's cases as people see them, after their names.</summary>
    public static Column<CaseLoss>[] CaseLosses =>
        field ??= [
            OfLoss.Money("", "Cash", c => c.Cash),
            OfLoss.Money("", "Loss", c => c.Loss),
            OfLoss.Money("", "Shortfall", c => c.Shortfall),
            OfLoss.Money("", "Uncovered", c => c.Reach.Uncovered) with
            {
                Optional = true,
            },
            OfLoss.Money("", "Margin", c => c.Margin),
            OfLoss.Money("", "Add-on", c => c.MarginGap),
            OfLoss.Number("", "Of margin", CellKind.Share, c => c.Margin > 0 ? c.MarginGap / c.Margin : null, Outputs.Report),
        ];

    /// <summary>For files. People see these only for old shards, which hold no losses.</summary>
    public static Column<SweepCase>[] Cases =>
        field ??= [
            OfCase.Names("members", "Defaulters", c => c.Members),
            OfCase.Text("strategy", "Best strategy", c => c.Strategy),
            .. OfCase.Costs(c => c.Costs),
            OfCase.Money("margin", "Margin", c => c.Margin),
            OfCase.Money("addOn", "Add-on", c => c.AddOn, Outputs.Files | Outputs.Report),
            OfCase.AddOnToMargin(c => c.AddOn, c => c.Margin),
            OfCase.Money("stressLoss", "Stress loss", c => c.StressLoss, Outputs.Files),
            OfCase.Text("scenario", "Worst stress", c => c.Scenario, Outputs.Files | Outputs.Report) with
            {
                Optional = true,
                Appended = true,
            },
            OfCase.Money("loss", "Loss", c => c.Loss, Outputs.Files) with
            {
                Appended = true,
            },
            OfCase.Money("shortfall", "Shortfall", c => c.Shortfall, Outputs.Files) with
            {
                Appended = true,
            },
            OfCase.Money("marginGap", "Add-on", c => c.MarginGap, Outputs.Files) with
            {
                Appended = true,
            },
        ];

    public static Column<CoverTwoCase>[] CoverTwo =>
        field ??= [
            OfCover.Names("members", "Defaulters", c => c.Members),
            OfCover.Money("exposure", "Exposure", c => c.Exposure),
            OfCover.Error(c => c.StandardError),
        ];

    public static Column<NamedCosts>[] Costs =>
        field ??= [
            Columns<NamedCosts>.Text("name", "Strategy", each => each.Name),
            .. Columns<NamedCosts>.Costs(each => each.Costs),
        ];

    public static Column<StrategySwitch>[] Switches =>
        field ??= [
            OfSwitch.Number("low", "Low", CellKind.Figure, s => s.Low),
            OfSwitch.Number("high", "High", CellKind.Figure, s => s.High),
            OfSwitch.Text("from", "From", s => s.From),
            OfSwitch.Text("to", "To", s => s.To),
        ];

    public static Column<LeastShock>[] Shock =>
        field ??= [
            OfShock.Names("members", "Defaulters", s => s.Members),
            OfShock.Text("scenario", "Stress", s => s.Scenario),
            OfShock.Number("multiple", "Multiple", CellKind.Figure, s => s.Multiple),
            OfShock.Money("bookLoss", "Book's loss", s => s.BookLoss),
            OfShock.Number("standardDeviations", "Standard deviations", CellKind.Figure, s => s.StandardDeviations),
            OfShock.Number("probability", "Probability", CellKind.Figure, s => s.Probability),
        ];

    public static Column<AssetMove>[] Moves =>
        field ??= [
            Columns<AssetMove>.Text("asset", "Asset", move => move.Asset),
            Columns<AssetMove>.Number("priceMove", "Price move", CellKind.Figure, move => move.PriceMove),
            Columns<AssetMove>.Money("bookLoss", "Book's loss", move => move.BookLoss),
        ];

    public static Column<FewestDefaulters>[] Fewest =>
        field ??= [
            OfFewest.Names("members", "Defaulters", d => d.Members),
            OfFewest.Money("loss", "Loss", d => d.Loss),
            OfFewest.Money("prefunded", "Prefunded", d => d.Prefunded),
            OfFewest.Flag("exhausts", d => d.Exhausts),
            OfFewest.Flag("proven", d => d.Proven),
        ];

    /// <summary>Reverse stress in brief, for sheets.</summary>
    public static Column<ReverseStressResult>[] Limits =>
        field ??= [
            OfReverse.Money("prefunded", "", r => r.Prefunded),
            OfReverse.Money("loss", "", r => r.Waterfall.Own().Loss),
            OfReverse.Error(r => r.Waterfall.StandardError),
            OfReverse.Number("shockMultiple", "", CellKind.Figure, r => r.Shock?.Multiple),
            OfReverse.Money("shockBookLoss", "", r => r.Shock?.BookLoss),
            OfReverse.Number("shockProbability", "", CellKind.Figure, r => r.Shock?.Probability),
            OfReverse.Number("depthFactor", "", CellKind.Figure, r => r.DepthFactor),
            OfReverse.Names("defaulters", "", r => r.Defaulters.Exhausts ? r.Defaulters.Members : []),
            OfReverse.Flag("defaultersProven", r => r.Defaulters.Proven),
        ];
}
