using Closeout.Files.Output;
using Closeout.Reports.Wording;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Tables;

/// <summary>The tables of a default at several clearing houses. They have no rows for a default at one.</summary>
internal static class GroupTables
{
    /// <summary>This many clearing houses stand side by side in one table, which then fits a terminal.</summary>
    public const int Across = 5;

    /// <summary>Gains below this share of the loss are rounding.</summary>
    private const double Rounding = 1e-9;

    public static DataTable Elsewhere(this ResultTables tables, Resolution result) =>
        tables
            .Or(Verdict.Unit(result))
            .Top(
                "The other clearing houses, which liquidate first",
                [
                    .. GroupDocument.CloseOuts,
                    Columns<OtherCloseOut>.Text("", "Clients move to", other => other.Porting?.Taker) with
                    {
                        Optional = true,
                    },
                ],
                result.Elsewhere.OrderByDescending(other => other.CashCost),
                result.Elsewhere.Length,
                "dearest"
            );

    /// <summary>The waterfalls side by side, a few to a table and the worst first, and then the firms that pay most.</summary>
    public static DataTable[] Houses(this ResultTables tables, WaterfallResult waterfall)
    {
        if (waterfall.OwnWorst is null)
        {
            return [];
        }

        tables = tables.Or(GroupVerdict.Unit(waterfall));
        WaterfallResult[] houses = GroupVerdict.WorstFirst(waterfall);
        string move = GroupVerdict.IsStressed(waterfall) ? " under the one move" : "";
        Line[] lines = [.. Lines(houses)];
        DataTable SideBySide(WaterfallResult[] some, int k)
        {
            int first = (k * Across) + 1;
            string part = houses.Length > Across ? $" ({first} to {first + some.Length - 1} of {houses.Length})" : "";
            Column<Line>[] columns =
            [
                Columns<Line>.Text("", "Loss, and who pays", line => line.Name),
                .. some.Select(house => Columns<Line>.Money("", house.Exchange, line => line.Amount(house))),
                Columns<Line>.Money("", houses.Length == 2 ? "Both" : $"All {houses.Length}", line => houses.Sum(line.Amount)),
            ];
            DataTable table = DataTable.Of($"Each clearing house{move}{part}", columns, lines, tables.Output, tables.Unit);
            return table with { Shown = k == 0 ? int.MaxValue : 0 };
        }

        ILookup<string, string> exchanges = GroupVerdict.Exchanges(waterfall);
        FirmPayment[] payers = [.. waterfall.Firms.Where(firm => firm.Total > 0)];
        Column<FirmPayment> count = Columns<FirmPayment>.Number(
            "",
            "Clearing houses",
            CellKind.Count,
            firm => exchanges[firm.Name].Count()
        );
        return
        [
            .. houses.Chunk(Across).Take(tables.Most < DataTable.Longest ? 1 : houses.Length).Select(SideBySide),
            tables.Top(
                $"What firms pay in all{move}",
                [GroupDocument.Firms[0], count, .. GroupDocument.Firms[1..]],
                payers,
                payers.Length
            ),
        ];
    }

    public static DataTable Shortfalls(this ResultTables tables, SystemCoverTwo? cover) =>
        tables.Top(
            "Cover-2 for the system, by clearing house",
            GroupDocument.Shortfalls,
            cover?.Shortfall > 0 ? cover.Exchanges.OrderByDescending(each => each.Shortfall) : [],
            cover?.Exchanges.Length ?? 0
        );

    /// <summary>Each layer that any of them has, in the order that they pay, with what it pays at each.</summary>
    public static IEnumerable<(WaterfallResource Resource, Line Line)> Layers(WaterfallResult[] houses)
    {
        WaterfallResource[] order =
        [
            WaterfallResource.ClientMargin,
            WaterfallResource.DefaulterMargin,
            WaterfallResource.DefaulterFund,
            WaterfallResource.CcpCapital,
            WaterfallResource.SurvivorFund,
            WaterfallResource.CcpSecondCapital,
            WaterfallResource.Assessments,
        ];
        return from resource in order
               let layers = houses.SelectMany(house => house.Layers).Where(layer => layer.Resource == resource)
               where layers.Any()
               let name = LayerRow.Of(layers.MaxBy(layer => layer.Modelled)!).Label
               select (resource, new Line(name, house => house.Layers.Where(l => l.Resource == resource).Sum(l => l.Paid)));
    }

    /// <summary>The parts of the loss, their sum, and then who pays it.</summary>
    private static IEnumerable<Line> Lines(WaterfallResult[] houses)
    {
        static double Apart(WaterfallResult house)
        {
            double gains = house.Loss - house.RealisedLoss - house.StressLoss - house.StrategyCost;
            return gains > Rounding * house.Loss ? gains : 0;
        }

        Line[] parts =
        [
            new("Loss so far", house => house.RealisedLoss),
            new("Stress loss", house => house.StressLoss),
            new("Cash", house => house.StrategyCost),
            new("Gains kept apart", Apart),
        ];
        return
        [
            .. parts.Where(part => houses.Any(house => part.Amount(house) != 0)),
            new("Close-out loss", house => house.Loss),
            .. Layers(houses).Select(layer => layer.Line with { Name = $"From {layer.Line.Name.ToLowerInvariant()}" }),
            new("Uncovered", house => house.Uncovered),
        ];
    }

    /// <summary>One row of the waterfalls side by side.</summary>
    internal sealed record Line(string Name, Func<WaterfallResult, double> Amount);
}
