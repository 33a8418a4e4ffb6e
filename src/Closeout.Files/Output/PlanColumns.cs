using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Resolutions;
using OfCase = Closeout.Files.Output.Columns<Closeout.Plans.PlanCase>;
using OfCheck = Closeout.Files.Output.Columns<Closeout.Resolutions.DepthCheck>;
using OfDay = Closeout.Files.Output.Columns<Closeout.Plans.PlanDay>;
using OfHorizon = Closeout.Files.Output.Columns<Closeout.Plans.PlanHorizon>;
using OfItem = Closeout.Files.Output.Columns<Closeout.Plans.PackageItem>;
using OfOrder = Closeout.Files.Output.Columns<Closeout.Plans.Order>;
using OfOutcome = Closeout.Files.Output.Columns<Closeout.Plans.PlanOutcome>;
using OfSettings = Closeout.Files.Output.Columns<Closeout.Models.PlanSettings>;

namespace Closeout.Files.Output;

/// <summary>The tables of a close-out plan, of a sweep of plans, and of the check on depth.</summary>
internal static class PlanColumns
{
    public static Column<PlanOutcome>[] Outcomes =>
        field ??= [
            OfOutcome.Text("name", "Close-out", o => o.Name),
            OfOutcome.Money("objective", "Objective", o => o.Objective),
            OfOutcome.Money("tradingCost", "Trading", o => o.TradingCost),
            OfOutcome.Money("risk", "Risk", o => o.Risk),
            OfOutcome.Money("biddersCost", "Bidders' cost", o => o.BiddersCost),
            OfOutcome.Money("packageSpread", "Spread", o => o.PackageSpread),
            OfOutcome.Money("premium", "Premium", o => o.Premium),
            OfOutcome.Money("cashCost", "Cash", o => o.CashCost),
            OfOutcome.Money("loss", "Close-out loss", o => o.Loss, Outputs.Files | Outputs.Report),
        ];

    /// <summary>The plan itself, in brief.</summary>
    public static Column<PlanResult>[] Summary =>
        field ??= [
            .. Outcomes[1..].Select(column => column.Of<PlanResult>(plan => plan.Outcome)),
            Columns<PlanResult>.Number("gap", "Gap", CellKind.Residual, plan => plan.Gap),
            Columns<PlanResult>.Text("status", "Status", plan => plan.Status.Key()),
            Columns<PlanResult>.Money("bestObjective", "Least objective", plan => plan.BestObjective),
        ];

    public static Column<PlanSettings>[] Settings =>
        field ??= [
            OfSettings.Number("days", "Days", CellKind.Count, s => s.Days),
            OfSettings.Number("delay", "Delay", CellKind.Figure, s => s.Delay),
            OfSettings.Number("participation", "Participation", CellKind.Share, s => s.Participation),
            OfSettings.Number("impact", "Impact", CellKind.Figure, s => s.Impact),
            OfSettings.Number("exponent", "Exponent", CellKind.Figure, s => s.Exponent),
            OfSettings.Flag("auction", s => s.Auction),
            OfSettings.Number("lots", "Lots", CellKind.Count, s => s.Lots),
            OfSettings.Names("bidders", "Bidders", s => s.Bidders),
            OfSettings.Number("within", "Within", CellKind.Share, s => s.Within),
            OfSettings.Names("trade", "May trade", s => s.Trade),
        ];

    public static Column<Order>[] Orders =>
        field ??= [
            OfOrder.Number("day", "Day", CellKind.Count, o => o.Day),
            OfOrder.Text("asset", "Contract", o => o.Asset),
            OfOrder.Text("", "Side", o => o.Contracts > 0 ? "buy" : "sell", Outputs.People),
            OfOrder.Number("", "Contracts", CellKind.Count, o => Math.Abs(o.Contracts), Outputs.People),
            OfOrder.Number("contracts", "", CellKind.Count, o => o.Contracts, Outputs.Files),
            OfOrder.Number("shareOfVolume", "Of volume", CellKind.Share, o => o.ShareOfVolume),
            OfOrder.Money("cost", "Cost", o => o.Cost),
            OfOrder.Number("holding", "Leaves", CellKind.Count, o => o.Holding),
            OfOrder.Flag("opensPosition", o => o.OpensPosition),
            OfOrder.Flag("atCap", o => o.AtCap),
            OfOrder.Text("", "Note", Marks, Outputs.People) with
            {
                Optional = true,
            },
        ];

    public static Column<PlanDay>[] Days =>
        field ??= [
            OfDay.Number("day", "Day", CellKind.Count, d => d.Day),
            OfDay.Money("cost", "Cost of trades", d => d.Cost),
            OfDay.Money("volatility", "Daily volatility left", d => d.Volatility),
            OfDay.Number("shareOfRisk", "Of the book's", CellKind.Share, d => d.ShareOfRisk),
            OfDay.Money("stressLoss", "Loss in stress", d => d.StressLoss),
        ];

    public static Column<PackageItem>[] Package =>
        field ??= [
            OfItem.Text("asset", "Contract", i => i.Asset),
            OfItem.Number("contracts", "Contracts", CellKind.Count, i => i.Contracts),
            OfItem.Money("volatility", "Daily volatility", i => i.Volatility),
            OfItem.Number("daysToSell", "Days to sell the book's", CellKind.Count, i => i.DaysToSell) with
            {
                NullInJson = true,
                Label = i => i.DaysToSell switch
                {
                    null => "too little volume",
                    0 => "a new hedge",
                    double days => Words.Count((long)days),
                },
            },
        ];

    public static Column<PlanHorizon>[] Horizons =>
        field ??= [
            OfHorizon.Number("days", "Days", CellKind.Count, h => h.Days),
            OfHorizon.Money("objective", "Least objective", h => h.Objective),
            OfHorizon.Number("gap", "Gap", CellKind.Residual, h => h.Gap, Outputs.Files),
        ];

    public static Column<PlanCase>[] Cases =>
        field ??= [
            OfCase.Names("members", "Defaulters", c => c.Members),
            .. StressColumns.CaseLosses.Select(column =>
                column.Of<PlanCase>(CaseLoss.Of) with
                {
                    In = column.In & Outputs.People,
                }
            ),
            OfCase.Money("addOn", "", c => c.AddOn, Outputs.Files),
            OfCase.Money("margin", "", c => c.Margin, Outputs.Files),
            OfCase.AddOnToMargin(c => c.AddOn, c => c.Margin) with
            {
                In = Outputs.Files,
            },
            OfCase.Number("days", "Days", CellKind.Count, c => c.Days),
            OfCase.Number("daysNeeded", "Days to sell all", CellKind.Count, c => c.DaysNeeded),
            OfCase.Number("withoutVolume", "No volume", CellKind.Count, c => c.WithoutVolume) with
            {
                Optional = true,
            },
            .. Outcomes[1..].Select(column => column.Of<PlanCase>(c => c.Outcome) with { In = Outputs.Files }),
            OfCase.Number("gap", "Gap", CellKind.Residual, c => c.Gap, Outputs.Files),
            OfCase.Text("status", "Status", c => c.Status.Key(), Outputs.Files),
            OfCase.Money("shortfall", "Shortfall", c => c.Shortfall, Outputs.Files),
            OfCase.Money("marginGap", "Add-on", c => c.MarginGap, Outputs.Files),
        ];

    public static Column<DepthCheck>[] DepthCheck =>
        field ??= [
            OfCheck.Money("squareRootCost", "Square-root law", c => c.SquareRootCost),
            OfCheck.Money("cashCost", "Equilibrium", c => c.CashCost),
            OfCheck.Number("agreeingDepth", "Agreeing depth", CellKind.Figure, c => c.AgreeingDepth) with
            {
                NullInJson = true,
            },
            OfCheck.Names("withoutVolume", "Left out", c => c.WithoutVolume),
        ];

    /// <summary>For people, a ladder's orders pay or receive fixed, in DV01. Files keep every key, and gain those two.</summary>
    public static Column<Order>[] OrdersOf(PlanResult plan) =>
        plan.Orders is [{ Dv01: not null }, ..]
            ?
            [
                .. InDv01(Orders, order => order.Dv01!.Value).Select(column =>
                    column.Key == "holding" ? column with { Label = o => Held(o.Holding * o.Dv01!.Value / o.Contracts) } : column
                ),
            ]
            : Orders;

    public static Column<PackageItem>[] PackageOf(PlanResult plan) =>
        plan.Package is [{ Dv01: not null }, ..] ? InDv01(Package, item => item.Dv01!.Value) : Package;

    /// <summary>Puts the tenor, the side and the DV01 where people would see contracts.</summary>
    private static Column<T>[] InDv01<T>(Column<T>[] columns, Func<T, double> dv01)
    {
        int asset = Array.FindIndex(columns, column => column.Key == "asset");
        return
        [
            .. columns[..asset],
            columns[asset] with { Heading = "Tenor" },
            Columns<T>.Text("side", "Fixed", row => Side(dv01(row))) with { Appended = true },
            Columns<T>.Number("dv01", "DV01", CellKind.Count, row => Math.Abs(dv01(row))) with { Appended = true },
            .. columns[(asset + 1)..]
                .Select(each => each.Heading is "Side" or "Contracts" ? each with { In = each.In & Outputs.Files } : each),
        ];
    }

    private static string Side(double dv01) => dv01 > 0 ? "pay" : "receive";

    private static string Held(double dv01) => dv01 == 0 ? "0" : $"{Side(dv01)} {Words.Count((long)Math.Round(Math.Abs(dv01)))}";

    private static string? Marks(Order order) =>
        (order.OpensPosition, order.AtCap) switch
        {
            (true, true) => "new hedge, at cap",
            (true, false) => "new hedge",
            (false, true) => "at cap",
            _ => null,
        };
}
