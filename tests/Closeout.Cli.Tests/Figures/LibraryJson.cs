using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Closeout.Auctions;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Cli.Tests.Figures;

/// <summary>
/// The JSON that the manual promises, written from the library's public results and without the product's columns.
/// A key is the name of the property that holds its value, unless it is spelled out. A new key is added here.
/// </summary>
internal static partial class LibraryJson
{
    private static readonly JsonSerializerOptions Spelling = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    private static readonly Dictionary<WaterfallResource, string> Layers = new()
    {
        [WaterfallResource.ClientMargin] = "clientMargin",
        [WaterfallResource.DefaulterMargin] = "defaulterMargin",
        [WaterfallResource.DefaulterFund] = "defaulterFund",
        [WaterfallResource.CcpCapital] = "ccpCapital",
        [WaterfallResource.SurvivorFund] = "survivorFund",
        [WaterfallResource.CcpSecondCapital] = "ccpSecondCapital",
        [WaterfallResource.Assessments] = "assessments",
    };

    /// <summary>One object with the members of all the parts. A later part replaces an earlier one's member.</summary>
    public static JsonObject Join(params object?[] parts)
    {
        var joined = new JsonObject();
        foreach (object part in parts.OfType<object>())
        {
            foreach ((string key, JsonNode? value) in JsonSerializer.SerializeToNode(part, Spelling)!.AsObject())
            {
                joined[key] = value?.DeepClone();
            }
        }

        return joined;
    }

    public static JsonObject Of(Resolution r) =>
        Join(
            Head(r, r.CodedWarnings),
            new
            {
                r.Conventions,
                r.Currency,
                r.Assets,
                Default = new
                {
                    r.Exchange,
                    Members = r.Defaulters,
                    r.Book,
                },
                Standing = Of(r.Standing),
                Greeks = r.Greeks.Select(Of),
                Depth = r.Depth.ToDictionary(
                    d => d.Exchange,
                    d => new
                    {
                        d.FromPositions,
                        d.LowestHedgeCorrelation,
                        d.HighestHedgeCorrelation,
                        d.AppetiteScale,
                        d.Description,
                    }
                ),
                Simulation = r.Simulation is { } s
                    ? new
                    {
                        s.Seed,
                        s.Paths,
                        s.MaxPaths,
                        s.Precision,
                        s.WorstRelativeError,
                        s.Converged,
                    }
                    : null,
                Plan = r.Plan?.Outcome is { } plan ? new { plan.CashCost, plan.Loss, Reach = Of(plan.Reach) } : null,
                DepthCheck = r.DepthCheck is { } check ? Of(check) : null,
                Before = Of(r.Before),
                XvaBefore = Of(r.XvaBefore),
                Clearing = IfAny(
                    r.Clearing.Select(c => new
                    {
                        Name = c.Client,
                        c.Exchange,
                        c.Member,
                        Candidates = c.Candidates.Select(Of),
                    })
                ),
                Porting = Of(r.Porting),
                Elsewhere = IfAny(r.Elsewhere.Select(Of)),
                Strategies = r.Strategies.Select(Of),
            }
        );

    public static JsonObject Of(BestMix mix) =>
        Join(Of(mix.Resolution), new { Best = Of(mix.Strategy), Recommended = Of(mix.Recommended) });

    public static JsonObject Of(WaterfallResult w) =>
        Join(Head(w.Resolution, w.Resolution.CodedWarnings), Body(w), new { Standing = Of(w.Standing) });

    public static JsonObject Of(AuctionResult a) =>
        Join(
            Head(a.Waterfall.Resolution, a.Waterfall.Resolution.CodedWarnings),
            new
            {
                a.Strategy,
                a.RealBids,
                a.Rules.Pricing,
                a.Rules.Reserve,
                a.Lots,
                a.Sold,
                a.PricePerLot,
                a.UnsoldPricePerLot,
            },
            new
            {
                a.Premium,
                a.CashCost,
                a.ModelPricePerLot,
                a.Alternative,
                a.BreakEvenPricePerLot,
                a.LotMargin,
            },
            new
            {
                a.AwaitsTrades,
                Packages = !a.Rules.Packages ? null : a.Packages.Select(Of),
                Members = a.Members.Select(Of),
                Bids = a.Bids.Select(Of),
                Standing = Of(a.Waterfall.Standing),
                Waterfall = Body(a.Waterfall),
            }
        );

    public static JsonObject Of(SweepResult s) =>
        Join(
            Head(s.RankBy, s.Warnings),
            new
            {
                s.Conventions,
                s.Exchange,
                s.Size,
                s.StressLevel,
                Recommendation = s.Recommendation is { } r
                    ? new
                    {
                        r.By,
                        r.Members,
                        r.Strategy,
                        r.CashCost,
                        Reach = Of(r.Reach),
                    }
                    : null,
                CoverTwo = s.CoverTwo is { } two
                    ? new
                    {
                        two.Fund,
                        WithoutCloseOutCosts = Of(two.WithoutCloseOutCosts),
                        WithCloseOutCosts = Of(two.WithCloseOutCosts),
                        WithoutPorting = two.WithoutPorting is { } unported ? Of(unported) : null,
                    }
                    : null,
                SystemCoverTwo = s.SystemCoverTwo is { } all ? new { all.Members, all.Shortfall, all.Loss, all.Exchanges } : null,
                Cases = s.Cases.Select(c =>
                    Join(
                        Of(c.Costs),
                        new
                        {
                            c.Members,
                            c.Strategy,
                            c.Margin,
                            c.AddOn,
                            AddOnToMargin = c.AddOn / c.Margin,
                            c.StressLoss,
                            c.Scenario,
                            c.Loss,
                            c.Shortfall,
                            c.MarginGap,
                        }
                    )
                ),
            }
        );

    public static JsonObject Of(SensitivityResult s) =>
        Join(
            Head(s.Start, s.Warnings),
            new
            {
                Vary = s.Assumption,
                Switches = s.Switches.Select(each => new
                {
                    each.Low,
                    each.High,
                    each.From,
                    each.To,
                }),
                Points = s.Points.Select(p => new
                {
                    p.Value,
                    p.Best,
                    Strategies = s.Strategies.Zip(p.Costs, (name, costs) => Join(new { name }, Of(costs))),
                }),
            }
        );

    public static JsonObject Of(ReverseStressResult r)
    {
        FewestDefaulters d = r.Defaulters;
        return Join(
            Head(r.Waterfall.Resolution, r.Warnings),
            new
            {
                r.Prefunded,
                r.DepthFactor,
                Shock = r.Shock is { } s
                    ? new
                    {
                        s.Members,
                        s.Scenario,
                        s.Multiple,
                        s.BookLoss,
                        s.StandardDeviations,
                        s.Probability,
                        r.Waterfall.Resolution.Assets,
                        s.PriceMoves,
                    }
                    : null,
                Defaulters = new
                {
                    d.Members,
                    d.Loss,
                    d.Prefunded,
                    d.Exhausts,
                    d.Proven,
                },
                Waterfall = Body(r.Waterfall),
            }
        );
    }

    public static object Of(Costs c) =>
        new
        {
            c.MarketCost,
            c.Ftp,
            c.AllIn,
            c.CashCost,
            c.StandardError,
        };

    /// <summary>A key with nothing to list is left out.</summary>
    private static IEnumerable<T>? IfAny<T>(IEnumerable<T> items) => items.Any() ? items : null;

    private static object Head(RankBy? rankBy, ImmutableArray<Warning> warnings) =>
        new
        {
            Version = 1,
            rankBy,
            Warnings = warnings.Select(w => w.Text),
            WarningCodes = warnings.Select(w => w.Code),
        };

    private static JsonObject Head(Resolution resolution, ImmutableArray<Warning> warnings)
    {
        Recommendation r = resolution.Recommendation;
        JsonObject recommendation = Join(
            Of(r.Choice),
            new
            {
                Reach = Of(r.Reach),
                r.TiedWith,
                Next = r.Next is null ? null : Of(r.Next),
                Otherwise = r.Otherwise.Select(Of),
                AtOtherDepths = r.AtOtherDepths.Select(d => new
                {
                    d.HedgeCorrelation,
                    d.CashCost,
                    d.Best,
                }),
            }
        );
        return Join(Head(resolution.RankBy, warnings), new { recommendation });
    }

    private static JsonObject Body(WaterfallResult w) =>
        Join(
            new
            {
                Members = w.Defaulters.Select(each => each.Name),
                w.Strategy,
                w.StressLevel,
                w.Scenario,
                w.StressLoss,
                w.StrategyCost,
                w.RealisedLoss,
                Final = w.IsFinal,
            },
            new
            {
                w.StandardError,
                w.Loss,
                w.Uncovered,
                Defaulters = w.Defaulters.Select(Of),
                Accounts = IfAny(w.Accounts),
                Scenarios = IfAny(w.Scenarios.Select(Of)),
                Reach = Of(w.Reach),
                Layers = w.Layers.Select(Of),
                Survivors = w.Survivors.Select(s => new
                {
                    s.Name,
                    s.Contribution,
                    s.FromFund,
                    s.Assessed,
                }),
                Elsewhere = IfAny(w.Elsewhere.Select(o => Join(new { Name = o.Exchange, o.Correlation }, Body(o)))),
                Exchange = w.Elsewhere.IsEmpty ? null : w.Exchange,
                Firms = w.Elsewhere.IsEmpty ? null : w.Firms.Select(f => new { f.Name, f.FromFund, f.Assessed, f.Total }),
                OwnWorst = w.OwnWorst is { } own ? Body(own) : null,
            }
        );

    private static JsonObject? Of(Porting? p) =>
        p is null ? null : Join(new { p.Clients, p.Taker, p.Cost, p.Takers[0].StandardError, Takers = p.Takers.Select(Of) });

    private static JsonObject Of(OtherCloseOut o) =>
        Join(
            new { o.Name, Members = o.Defaulters, o.MarketCost, o.CreditCost, o.StandardError, o.CashCost, o.Correlation },
            new { Porting = Of(o.Porting), After = Of([o.After]) }
        );

    private static JsonObject Of(StrategyResult s) =>
        Join(
            new
            {
                s.Rank,
                s.Name,
                s.Type,
                s.TiedWithBest,
                s.Taker,
                s.LiquidityCost,
                s.RiskChange,
                s.XvaChange,
                s.AuctionCost,
            },
            new
            {
                s.CreditCost,
                s.Basis,
                s.TakerRisk,
                s.Premium,
                s.NewcomerGain,
                BasisFromOthers = s.BasisFromOthers == 0 ? (double?)null : s.BasisFromOthers,
            },
            Of(s.Costs),
            new
            {
                After = Of(s.After),
                Participants = s.Participants.ToDictionary(p => p.Name, p => new { p.LiquidityCost, p.RiskChange }),
                WhoPays = s.Payers.ToDictionary(
                    p => p.Name,
                    p => new
                    {
                        p.MarketCost,
                        p.CreditCost,
                        p.Total,
                        p.StandardError,
                    }
                ),
                XvaAfter = Of(s.XvaAfter),
                Auction = s.Auction is { } a ? Of(a) : null,
                Takers = IfAny(
                    s.Takers.Select(t =>
                        Join(
                            Of(t.Change),
                            new
                            {
                                t.Name,
                                t.Cost,
                                t.TakerRisk,
                                t.Premium,
                                t.Screened,
                                Own = Of(t.Own),
                            }
                        )
                    )
                ),
            }
        );

    private static object Of(AuctionPackage p) =>
        new
        {
            p.Name,
            p.Sold,
            p.PricePerLot,
            p.Premium,
            p.UnsoldPricePerLot,
            p.Reserve,
            p.ModelPricePerLot,
            p.LotMargin,
            p.ContributionShare,
            Members = p.Members.Select(Of),
        };

    private static object Of(AuctionMember m) => new { m.Name, m.Lots, m.Paid, m.Minimum, m.Absent, m.Junior, m.Senior };

    private static object Of(AuctionOutcome a) =>
        new
        {
            a.Lots,
            a.PricePerLot,
            Packages = a.Packages.IsEmpty
                ? null
                : a.Packages.Select(p => new { Name = p.Package, p.PricePerLot, p.RaisedBy, Premium = a.Lots * p.PricePerLot }),
            Winners = a.Winners.Select(w => new { w.Name, w.Lots }),
            Bids = a.Bids.Select(Of),
        };

    private static object Of(Strategy s) =>
        new
        {
            s.Name,
            s.Type,
            s.On,
            s.Lots,
            Liquidated = s.Liquidated is [double all] ? all : (double?)null,
            Invite = IfAny(s.Invite),
            Bidders = IfAny(s.Bidders),
            Slices = IfAny(
                s.Slices.Select(each => new
                {
                    each.Type,
                    Fraction = each.Fraction.Single(),
                    each.On,
                    Invite = IfAny(each.Invite),
                })
            ),
        };

    private static Dictionary<string, JsonObject> Of(ImmutableArray<ExchangeEquilibrium> equilibria) =>
        equilibria.ToDictionary(
            e => e.Exchange,
            e =>
                Join(
                    new { e.Price, Positions = e.Positions.ToDictionary(h => h.Name, h => h.Position) },
                    new
                    {
                        e.Status,
                        e.Converged,
                        e.Unique,
                        e.ClearingResidual,
                        e.OptimalityResidual,
                        e.DualityGap,
                    }
                )
        );

    private static Dictionary<string, JsonObject> Of(ImmutableArray<FirmXva> firms) =>
        firms.ToDictionary(f => f.Name, f => Join(Of(f.Xva), new { f.CvaStandardError, f.KvaStandardError }));

    private static JsonObject Of(StrategyChoice c) =>
        Join(
            new
            {
                c.By,
                c.Strategy,
                c.Taker,
            },
            Of(c.Costs)
        );

    private static object Of(WaterfallLayer l) => new { Name = Layers[l.Resource], l.Available, l.Paid, l.Modelled };

    /// <summary>A date has a key for each public property.</summary>
    private static JsonObject? Of(Standing? s) =>
        s is null
            ? null
            : Join(
                new { s.Start, Day = s.Dates.Length, s.RealisedLoss, s.Dates },
                new { Layers = s.Layers.Select(Of), Reach = Of(s.Reach) }
            );

    private static object Of(WaterfallReach r) =>
        new
        {
            Layer = r.Layer is { } layer ? Layers[layer] : null,
            r.Used,
            r.Uncovered,
            r.Modelled,
        };

    private static object Of(Xva x) =>
        new
        {
            x.Cva,
            x.Mva,
            x.Kva,
            x.Fva,
            x.Total,
            x.StandardError,
        };

    private static object Of(Candidate c) =>
        new
        {
            c.Name,
            c.Cost,
            c.StandardError,
        };

    private static object Of(ClearedBid b) =>
        new
        {
            b.Package,
            b.Bidder,
            b.Lots,
            b.Premium,
            b.Accepted,
        };

    private static object Of(NamedLoss l) =>
        new
        {
            l.Name,
            l.Loss,
            l.Shortfall,
        };

    private static object Of(CoverTwoCase c) =>
        new
        {
            c.Members,
            c.Exposure,
            c.StandardError,
        };
}
