using System.Text.Json.Nodes;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Resolutions;

namespace Closeout.Cli.Tests.Figures;

/// <summary>Plans, and the check on depth.</summary>
internal static partial class LibraryJson
{
    public static JsonObject Of(PlanResult p) =>
        Join(
            Head(rankBy: null, p.Warnings),
            Of(p.Outcome),
            new
            {
                p.Waterfall.Currency,
                p.Assets,
                Default = new
                {
                    p.Waterfall.Resolution.Exchange,
                    Members = p.Waterfall.Resolution.Defaulters,
                    p.Book,
                },
                Assumptions = Of(p.Settings),
                p.BestObjective,
                p.Gap,
                p.Status,
                p.Holdings,
                p.Trades,
                Greeks = p.Greeks.Select(Of),
                Days = p.Days.Select(d => Join(d, new { Greeks = d.Greeks.Select(Of) })),
                // These three, like the days, have a key for each public property.
                p.Orders,
                p.Package,
                p.Horizons,
                Auction = p.Auction is { } a ? Of(a) : null,
                Alternatives = p.Alternatives.Select(each => Join(new { each.Name }, Of(each))),
                Standing = Of(p.Waterfall.Standing),
                Waterfall = Body(p.Waterfall),
            }
        );

    public static JsonObject Of(PlanSweep s) =>
        Join(
            Head(rankBy: null, s.Warnings),
            new
            {
                s.Exchange,
                Assumptions = Of(s.Settings),
                Cases = s.Cases.Select(c =>
                    Join(
                        Of(c.Outcome),
                        new
                        {
                            c.Members,
                            c.AddOn,
                            c.Margin,
                            AddOnToMargin = c.AddOn / c.Margin,
                            c.Days,
                            c.DaysNeeded,
                            c.WithoutVolume,
                            c.Gap,
                            c.Status,
                            c.Shortfall,
                            c.MarginGap,
                        }
                    )
                ),
            }
        );

    private static object Of(Greeks g) => new { g.Name, g.Delta, g.Gamma, g.Vega };

    private static object Of(PlanOutcome o) =>
        new
        {
            o.Objective,
            o.TradingCost,
            o.Risk,
            o.BiddersCost,
            o.PackageSpread,
            o.Premium,
            o.CashCost,
            o.Loss,
        };

    private static object Of(PlanSettings s) =>
        new
        {
            s.Days,
            s.Delay,
            s.Participation,
            s.Impact,
            s.Exponent,
            s.Auction,
            s.Lots,
            s.Bidders,
            s.Within,
            s.Trade,
        };

    private static object Of(DepthCheck c) =>
        new
        {
            c.SquareRootCost,
            c.CashCost,
            c.AgreeingDepth,
            c.WithoutVolume,
        };
}
