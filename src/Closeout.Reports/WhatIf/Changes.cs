using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.WhatIf;

/// <summary>What the page asks to change. Depth and volatility are factors on the model's. What is null is left alone.</summary>
internal sealed record Changes(ImmutableArray<string> Defaulters, double Depth, double Volatility, double MarginLevel)
{
    public double? Liquidated { get; init; }

    public RankBy? Ranking { get; init; }

    public int? Lots { get; init; }

    /// <summary>Empty is every surviving member.</summary>
    public string[]? Bidders { get; init; }

    /// <summary>The plan's days that remain.</summary>
    public int? Days { get; init; }

    public double? Participation { get; init; }

    /// <summary>The values at which the controls leave the model as it is.</summary>
    public static Changes None(Model model, ModelOverview overview)
    {
        Strategy? inLots = InLots(overview.Strategies);
        return new Changes(model.Default.Members, 1, 1, model.Credit?.MarginLevel ?? overview.MarginLevel)
        {
            Liquidated = Partial(overview.Strategies)?.Liquidated[0],
            Lots = inLots?.Lots,
            Bidders = [.. inLots?.Bidders ?? model.Plan.Bidders],
            Days = Math.Max(1, model.Plan.Days - DaysTraded(model)),
            Participation = model.Plan.Participation,
        };
    }

    /// <summary>The fraction goes to the first partial strategy that has just one, or else to a new one.</summary>
    public static Strategy? Partial(ImmutableArray<Strategy> menu) =>
        menu.FirstOrDefault(strategy => strategy is { Type: StrategyType.Partial, Liquidated.Length: 1 });

    /// <summary>The lots and the bidders go to the first strategy that has lots, or else to a new auction.</summary>
    public static Strategy? InLots(ImmutableArray<Strategy> menu) => menu.FirstOrDefault(strategy => strategy.Lots is not null);

    /// <summary>
    /// The model with every change but the shock to volatility and the ranking. It is the same object if there is none.
    /// </summary>
    public Model BeforeShock(Model model, ModelOverview overview)
    {
        Changes start = None(model, overview);
        Model changed = Depth == 1 ? model : model.With(Assumption.Depth, Depth);
        if (!Defaulters.Order().SequenceEqual(start.Defaulters.Order()))
        {
            changed = changed with { Default = model.Default with { Members = Defaulters } };
        }

        if (MarginLevel != start.MarginLevel)
        {
            changed = changed with
            {
                Credit = model.Credit is null ? null : model.Credit with { MarginLevel = MarginLevel },
                Waterfall = model.Waterfall with { MarginLevel = model.Credit is null ? MarginLevel : null },
            };
        }

        ImmutableArray<Strategy> menu = overview.Strategies;
        PlanSettings plan = model.Plan with
        {
            Days = Days is int days && days != start.Days ? WithDaysTraded(days, model) : model.Plan.Days,
            Participation = Participation ?? model.Plan.Participation,
        };
        if (Liquidated is double fraction && fraction != start.Liquidated)
        {
            menu = Set(menu, Partial(menu), "partial", StrategyType.Partial, each => each with { Liquidated = [fraction] });
        }

        if (Lots is int lots && lots != start.Lots)
        {
            menu = Set(menu, InLots(menu), "auction in lots", StrategyType.Auction, each => each with { Lots = lots });
            plan = plan with { Lots = lots };
        }

        if (Bidders is not null && !Bidders.Order().SequenceEqual(start.Bidders!.Order()))
        {
            ImmutableArray<string> bidders = [.. Bidders];
            menu = Set(
                menu,
                InLots(menu),
                "auction in lots",
                StrategyType.Auction,
                each => each with { Lots = each.Lots ?? plan.Lots, Bidders = bidders }
            );
            plan = plan with { Bidders = bidders };
        }

        changed = menu == overview.Strategies ? changed : changed with { Strategies = menu };
        return plan == model.Plan ? changed : changed with { Plan = plan };
    }

    /// <summary>Each date with fills has used one of the model's days.</summary>
    private static int DaysTraded(Model model) => model.Default.Fills.DistinctBy(fill => fill.Date).Count();

    /// <summary>A number that is out of range is left as it is, to be refused.</summary>
    private static int WithDaysTraded(int left, Model model) => left < 1 ? left : left + DaysTraded(model);

    private static ImmutableArray<Strategy> Set(
        ImmutableArray<Strategy> menu,
        Strategy? own,
        string name,
        StrategyType type,
        Func<Strategy, Strategy> change
    ) =>
        own is null
            ? menu.Add(change(new Strategy(Words.FreeName(name, menu.Select(each => each.Name)), type)))
            : menu.Replace(own, change(own));
}
