using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Wording;

/// <summary>A default at several clearing houses in plain sentences. There are none for a default at one.</summary>
internal static class GroupVerdict
{
    /// <summary>No more clearing houses or strategies than this get a sentence, or are named in one.</summary>
    private const int Named = 3;

    /// <summary>Books whose losses have a correlation below this are said to offset each other.</summary>
    private const double Offsetting = -0.1;

    /// <summary>A part below this share of a strategy's cash is not worth a sentence.</summary>
    private const double Notable = 1e-3;

    /// <summary>Losses within this share of each other differ only by rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>True if the one move on all may be another than the studied clearing house's own worst.</summary>
    public static bool HasOwnMove(this WaterfallResult waterfall) => waterfall.OwnWorst is not null && !waterfall.IsFinal;

    public static Money Unit(WaterfallResult waterfall) =>
        new([waterfall.Houses().Sum(house => house.Loss), waterfall.Own().Loss], waterfall.Currency);

    /// <summary>The studied clearing house, and then the others by what the defaulters leave them to meet.</summary>
    public static WaterfallResult[] WorstFirst(WaterfallResult waterfall) =>
        [waterfall, .. waterfall.Elsewhere.OrderByDescending(other => (Shortfall(other), other.Loss))];

    /// <summary>Who else closes out, and what that does to a sale on their exchanges.</summary>
    public static string[] Of(Resolution result, Money money)
    {
        if (result.Elsewhere.IsEmpty)
        {
            return [];
        }

        string names = Words.List(result.Elsewhere.Select(other => other.Name), most: Named);
        double cash = result.Elsewhere.Sum(other => other.CashCost);
        string others =
            result.Elsewhere.Length == 1
                ? $"whose clearing house liquidates first and {(cash < 0 ? "receives" : "pays")}"
                : $"whose clearing houses liquidate first and together {(cash < 0 ? "receive" : "pay")}";
        return
        [
            $"The default is also on {names}, {others} {money.Spell(Math.Abs(cash))} in cash. "
                + $"The strategies start from there, and their costs are those of the choice on {Words.Quote(result.Exchange)}.",
            .. result
                .Strategies.Where(each => Math.Abs(each.BasisFromOthers) > Notable * Math.Abs(each.CashCost))
                .OrderByDescending(each => Math.Abs(each.BasisFromOthers))
                .Take(Named)
                .Select(each => AfterOthers(each, result, money)),
        ];
    }

    /// <summary>The whole loss, each clearing house's unless it is brief, who pays most, and whom the move spares.</summary>
    public static List<string> Of(WaterfallResult waterfall, Money? unit = null, bool brief = false)
    {
        if (waterfall.OwnWorst is null)
        {
            return [];
        }

        Money money = unit ?? Unit(waterfall);
        WaterfallResult[] houses = brief ? [] : WorstFirst(waterfall);
        bool modelled = waterfall.Houses().Append(waterfall.OwnWorst).Any(house => house.Reach.Modelled);
        return
        [
            Lead(waterfall, money),
            .. houses.Take(Named).Select(house => Part(house, money)),
            .. Rest([.. houses.Skip(Named)], money),
            Payer(waterfall, money),
            .. Offset(waterfall),
            .. waterfall.HasOwnMove() ? [OwnWorst(waterfall, money)] : (string[])[],
            .. modelled ? ["Some of the margin or the funds is modelled, not posted."] : (string[])[],
        ];
    }

    /// <summary>Where each survivor pays.</summary>
    public static ILookup<string, string> Exchanges(WaterfallResult waterfall) =>
        (
            from house in waterfall.Houses()
            from survivor in house.Survivors
            where survivor.FromFund + survivor.Assessed > 0
            select (survivor.Name, house.Exchange)
        ).ToLookup(each => each.Name, each => each.Exchange);

    /// <summary>False once the default is over at every clearing house.</summary>
    public static bool IsStressed(WaterfallResult waterfall) =>
        !waterfall.IsFinal || waterfall.Elsewhere.Any(other => other.StressLoss != 0);

    public static string[] Of(SweepResult sweep, Money money)
    {
        if (sweep.SystemCoverTwo is not { } cover)
        {
            return [];
        }

        string modelled = Verdict.Modelled(sweep.MarginModelled || sweep.FundModelled);
        string firms = Words.List(cover.Members);
        ExchangeShortfall[] parts = [.. cover.Exchanges.Where(each => each.Shortfall > 0).OrderByDescending(e => e.Shortfall)];
        IEnumerable<string> named = parts
            .Take(Named)
            .Select(each => $"{money.Spell(each.Shortfall)} on {Words.Quote(each.Name)}");
        string rest = parts.Length > Named ? $", and the rest on {Words.Count(parts.Length - Named, "other")}" : "";
        string where = parts is [var only] ? $", all on {Words.Quote(only.Name)}" : $" ({string.Join(", ", named)}{rest})";
        return
        [
            parts.Length == 0
                ? "For the system, no one or two firms leave a shortfall at any clearing house. Under one move for all, "
                    + $"the greatest loss is {money.Spell(cover.Loss)}, in the default of {firms}."
                : $"For the system, Cover-2 is the default of {firms}: with one move for all, and if each liquidates, the "
                    + $"shortfall beyond margin and contributions{modelled} is {money.Spell(cover.Shortfall)}{where}.",
            $"Every other figure is that of {Words.Quote(sweep.Exchange)} alone, under its own worst move.",
        ];
    }

    private static double Shortfall(WaterfallResult house) => house.Defaulters.Sum(each => each.Shortfall);

    private static string AfterOthers(StrategyResult strategy, Resolution result, Money money)
    {
        IEnumerable<string> venues = strategy.After.Select(at => at.Exchange).Intersect(result.Elsewhere.Select(o => o.Name));
        (string sale, string name) = ($"Selling on {Words.List(venues, most: Named)}", Words.Quote(strategy.Name));
        string amount = money.Spell(Math.Abs(strategy.BasisFromOthers));
        return strategy.BasisFromOthers > 0
            ? $"{sale} is dear because the clearing house there has just sold the same way: that adds {amount} to the basis "
                + $"of {name}, and so to its cash."
            : $"{sale} is cheap because the clearing house there has just traded the other way: that takes {amount} off the "
                + $"basis of {name}, and so off its cash.";
    }

    private static string Lead(WaterfallResult waterfall, Money money)
    {
        WaterfallResult[] houses = waterfall.Houses();
        string all = houses.Length == 2 ? "both clearing houses" : $"all {Words.Count(houses.Length)} clearing houses";
        string stress = StressVerdict.Stress(waterfall.StressLevel, waterfall.Scenario);
        string move = IsStressed(waterfall) ? $"With one move for {all}, {stress}, they" : $"With no further move, {all}";
        string follows = waterfall.IsFinal
            ? ""
            : $"{Words.Quote(waterfall.Exchange)} follows {Words.Quote(waterfall.Strategy)} and ";
        string others = waterfall.Elsewhere is [var only] ? $"{Words.Quote(only.Exchange)} liquidates" : "the others liquidate";
        return $"{move} together lose {money.Spell(houses.Sum(house => house.Loss))} in the default of "
            + $"{Words.List(waterfall.AllDefaulters())}, if {follows}{others}.";
    }

    private static string Payer(WaterfallResult waterfall, Money money)
    {
        if (waterfall.Firms is not [{ Total: > 0 } most, ..])
        {
            return "No survivor pays at any of them.";
        }

        string[] at = [.. Exchanges(waterfall)[most.Name]];
        return $"Survivors pay {money.Spell(waterfall.Firms.Sum(firm => firm.Total))} in all. "
            + $"{Words.Quote(most.Name)} pays most: {money.Spell(most.Total)}, on {Words.List(at, most: Named)}.";
    }

    private static string Part(WaterfallResult house, Money money)
    {
        string gain = house.StressLoss < 0 ? $" the book gains {money.Spell(-house.StressLoss)} in that move, and" : "";
        string loss =
            house.Loss > 0
                ? $"the loss of {money.Spell(house.Loss)} {Verdict.Reach(house.Reach, money, markModelled: false)}"
                : "there is no loss";
        return $"On {Words.Quote(house.Exchange)}{gain} {loss}.";
    }

    private static IEnumerable<string> Rest(WaterfallResult[] rest, Money money)
    {
        if (rest.Length == 1)
        {
            yield return Part(rest[0], money);
        }
        else if (rest.Length > 1)
        {
            double uncovered = rest.Sum(house => house.Uncovered);
            yield return $"The other {Words.Count(rest.Length)} lose {money.Spell(rest.Sum(house => house.Loss))}, "
                + $"and leave {(uncovered > 0 ? money.Spell(uncovered) : "nothing")} uncovered.";
        }
    }

    private static string[] Offset(WaterfallResult waterfall)
    {
        WaterfallResult[] others = [.. waterfall.Elsewhere.Where(o => o.Correlation < Offsetting).OrderBy(o => o.Correlation)];
        if (others.Length == 0)
        {
            return [];
        }

        string home = Words.Quote(waterfall.Exchange);
        string names = Words.List(others.Select(other => other.Exchange), most: Named);
        string correlation = Words.Number(Math.Round(others[0].Correlation!.Value, 2));
        return
        [
            (
                others.Length == 1
                    ? $"The books on {home} and {names} offset each other, with a correlation of {correlation}"
                    : $"The books on {names} offset that on {home}, with correlations down to {correlation}"
            ) + ", but a gain at one clearing house meets no loss at another.",
        ];
    }

    private static string OwnWorst(WaterfallResult waterfall, Money money)
    {
        (WaterfallResult own, string home) = (waterfall.Own(), Words.Quote(waterfall.Exchange));
        bool Same(Func<WaterfallResult, double> amount) => Math.Abs(amount(own) - amount(waterfall)) <= Rounding * own.Loss;
        if (Same(each => each.Loss) && Same(Shortfall))
        {
            return $"No move is worse for {home} alone.";
        }

        string spares = Shortfall(waterfall) > 0 ? "is not the worst for" : "spares";
        return $"The one move {spares} {home}: under its own worst, it loses {money.Spell(own.Loss)}, "
            + $"which {Verdict.Reach(own.Reach, money, markModelled: false)}.";
    }
}
