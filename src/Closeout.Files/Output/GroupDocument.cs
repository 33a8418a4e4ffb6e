using System.Globalization;
using System.Text.Json;
using Closeout.Files.Json;
using Closeout.Resolutions;
using Closeout.Stress;
using OfFirm = Closeout.Files.Output.Columns<Closeout.Stress.FirmPayment>;
using OfOther = Closeout.Files.Output.Columns<Closeout.Resolutions.OtherCloseOut>;
using OfSystem = Closeout.Files.Output.Columns<Closeout.Stress.SystemCoverTwo>;

namespace Closeout.Files.Output;

/// <summary>The tables of a default at several clearing houses. A default at one has none of them.</summary>
internal static class GroupDocument
{
    public static Column<OtherCloseOut>[] CloseOuts =>
        field ??= [
            OfOther.Text("name", "Exchange", other => other.Name),
            OfOther.Names("members", "Defaulters", other => other.Defaulters),
            OfOther.Money("marketCost", "Market", other => other.MarketCost),
            OfOther.Money("creditCost", "Credit", other => other.CreditCost) with
            {
                Optional = true,
            },
            OfOther.Error(other => other.StandardError),
            OfOther.Money("cashCost", "Cash", other => other.CashCost),
            OfOther.Number("correlation", "Correlation", CellKind.Figure, other => other.Correlation) with
            {
                Label = other => other.Correlation?.ToString("0.00", CultureInfo.InvariantCulture) ?? "",
            },
        ];

    public static Column<FirmPayment>[] Firms =>
        field ??= [
            OfFirm.Text("name", "Firm", firm => firm.Name),
            OfFirm.Money("fromFund", "From the funds", firm => firm.FromFund),
            OfFirm.Money("assessed", "Assessed", firm => firm.Assessed),
            OfFirm.Money("total", "Total", firm => firm.Total),
        ];

    public static Column<ExchangeShortfall>[] Shortfalls =>
        field ??= [
            Columns<ExchangeShortfall>.Text("name", "Exchange", each => each.Name),
            Columns<ExchangeShortfall>.Money("shortfall", "Shortfall", each => each.Shortfall),
        ];

    /// <summary>Only a trade that follows another clearing house's has one.</summary>
    public static Column<StrategyResult> Basis =>
        field ??=
            Columns<StrategyResult>.Money("basisFromOthers", "", s => s.BasisFromOthers == 0 ? null : s.BasisFromOthers) with
            {
                Appended = true,
            };

    private static Column<SystemCoverTwo>[] Cover =>
        field ??= [
            OfSystem.Names("members", "", cover => cover.Members),
            OfSystem.Money("shortfall", "", cover => cover.Shortfall),
            OfSystem.Money("loss", "", cover => cover.Loss),
        ];

    private static Column<WaterfallResult> Correlation =>
        field ??= Columns<WaterfallResult>.Number("correlation", "", CellKind.Figure, other => other.Correlation);

    /// <summary>The studied clearing house under its own worst move, on which its decisions rest.</summary>
    public static WaterfallResult Own(this WaterfallResult waterfall) => waterfall.OwnWorst ?? waterfall;

    /// <summary>Every clearing house under the one move, the studied one first.</summary>
    public static WaterfallResult[] Houses(this WaterfallResult waterfall) => [waterfall, .. waterfall.Elsewhere];

    /// <summary>The firms that default at any of them.</summary>
    public static string[] AllDefaulters(this WaterfallResult waterfall) =>
        [.. waterfall.Houses().SelectMany(house => house.Defaulters).Select(each => each.Name).Distinct()];

    public static void Write(Utf8JsonWriter json, WaterfallResult waterfall)
    {
        if (waterfall.OwnWorst is not { } own)
        {
            return;
        }

        void WriteOther(WaterfallResult other)
        {
            json.WriteString("name", other.Exchange);
            json.Cells([Correlation], other);
            StressDocuments.Write(json, other);
        }

        json.WriteString("exchange", waterfall.Exchange);
        json.List("elsewhere", waterfall.Elsewhere, WriteOther);
        json.List("firms", waterfall.Firms, Firms);
        json.Object("ownWorst", own, _ => StressDocuments.Write(json, own));
    }

    public static void Write(Utf8JsonWriter json, SystemCoverTwo cover)
    {
        json.Cells(Cover, cover);
        json.List("exchanges", cover.Exchanges, Shortfalls);
    }

    public static Sheet[] Sheets(SystemCoverTwo? cover) =>
        cover is null ? [] : [Cover.Sheet("systemCoverTwo", [cover]), Shortfalls.Sheet("systemShortfalls", cover.Exchanges)];

    /// <summary>Every waterfall's rows in one set of tables, by exchange and by move, after any keys of the caller's.</summary>
    public static Sheet[] Sheets(string[] keys, params (object?[] Cells, WaterfallResult Waterfall)[] results)
    {
        if (results[0].Waterfall.OwnWorst is null)
        {
            return [];
        }

        (object?[] Cells, WaterfallResult House)[] all =
        [
            .. from result in results
            from house in result.Waterfall.Houses().Append(result.Waterfall.Own())
            let move = ReferenceEquals(house, result.Waterfall.OwnWorst) ? "ownWorst" : "joint"
            select ((object?[])[.. result.Cells, house.Exchange, move], house),
        ];
        Sheet Of<T>(string name, Column<T>[] columns, Func<WaterfallResult, IEnumerable<T>> rows) =>
            columns.Sheet(name, [.. keys, "exchange", "move"], all, each => each.Cells, each => rows(each.House));
        return
        [
            Of("houses", [.. StressColumns.Waterfall, Correlation], house => [house]),
            Of("houseLayers", StressColumns.Layers, LayerRow.WithUncovered),
            Of("houseSurvivors", StressColumns.Survivors, house => house.Survivors),
            Of("houseDefaulters", StressColumns.Losses, house => house.Defaulters),
            Of("houseAccounts", StressColumns.Accounts, house => house.Accounts),
            Of("houseScenarios", StressColumns.Losses, house => house.Scenarios),
            Firms.Sheet("firms", keys, results, result => result.Cells, result => result.Waterfall.Firms),
        ];
    }
}
