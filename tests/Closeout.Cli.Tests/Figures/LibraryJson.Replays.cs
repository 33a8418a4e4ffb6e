using System.Text.Json.Nodes;
using Closeout.Models;
using Closeout.Replays;

namespace Closeout.Cli.Tests.Figures;

/// <summary>Replays.</summary>
internal static partial class LibraryJson
{
    public static JsonObject Replay(Desk desk, ReplaySettings settings)
    {
        ReplayResult r = desk.Replay(settings);
        return Join(
            Head(rankBy: null, r.Warnings),
            new
            {
                r.Currency,
                Default = new { desk.Model.Default.Exchange, r.Members },
                Assumptions = Of(desk.Model.Plan),
                r.Window,
                r.Days,
                r.StressLevel,
                r.Breaches,
                r.ExpectedBreaches,
                r.Episodes,
                r.Clusters,
                // These three, like the days, have a key for each public property.
                r.Overall,
                r.AfterBreach,
                r.Alternatives,
                Worst = r.Worst.Select(w => Join(Of(w.Window), new { w.Premium, w.Days, Waterfall = Body(w.Waterfall) })),
                Windows = r.Windows.Select(Of),
            }
        );
    }

    private static object Of(ReplayWindow w) =>
        new
        {
            Name = w.Start,
            w.End,
            w.Loss,
            w.Predicted,
            Breach = w.IsBreach,
            SellInProportion = w.Losses[1],
            AuctionUnhedged = w.Losses[2],
            w.Shortfall,
            Layer = w.Reach.Layer is { } layer ? Layers[layer] : null,
            w.Reach.Uncovered,
            w.Converged,
        };
}
