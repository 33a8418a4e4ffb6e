using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Stress;

namespace Closeout.Reports.Wording;

/// <summary>A waterfall in plain sentences. Of several clearing houses, it is the studied one's in its own worst move.</summary>
internal static class WaterfallVerdict
{
    public static Money Unit(WaterfallResult waterfall) =>
        new(waterfall.Layers.Select(layer => layer.Available).Append(waterfall.Own().Loss), waterfall.Currency);

    public static List<string> Of(WaterfallResult waterfall)
    {
        Money money = Unit(waterfall);
        List<string> sentences = Loss(waterfall, money);
        sentences.Insert(1, $"That loss {Verdict.Reach(waterfall.Own().Reach, money)}.");
        return sentences;
    }

    /// <summary>The loss in parts that add up to it, and then what is kept apart.</summary>
    public static List<string> Loss(WaterfallResult waterfall, Money money)
    {
        string whose = Whose(waterfall);
        waterfall = waterfall.Own();
        NamedLoss[] defaulters = [.. waterfall.Defaulters.Where(each => each.Loss < 0)];
        ClientLoss[] clients = [.. waterfall.Accounts.Where(each => each.Loss < 0)];
        double apart = waterfall.Loss > 0 ? -defaulters.Sum(each => each.Loss) - clients.Sum(each => each.Loss) : 0;
        string[] parts = [.. Parts(waterfall, money)];
        parts = apart > 0 ? [.. parts, $"{money.Spell(apart)} of gains are kept apart"] : parts;
        string all = parts.Length > 2 ? $"{string.Join("; ", parts[..^1])}; and {parts[^1]}" : string.Join(", and ", parts);
        string loss = waterfall.IsFinal ? "The final loss" : "The close-out loss";
        List<string> sentences = [$"{loss}{whose} is {money.Spell(waterfall.Loss)}: {all}."];
        if (apart > 0 && defaulters.Length > 0)
        {
            sentences.Add(
                $"The gain of {Words.List(defaulters.Select(each => each.Name))} cannot meet another "
                    + (waterfall.Accounts.IsEmpty ? "defaulter's loss." : "defaulter's loss, or what a client's margin pays.")
            );
        }

        if (apart > 0 && clients.Length > 0)
        {
            sentences.Add($"A client keeps its own gain: here {Names(clients)}.");
        }

        return [.. sentences, .. Clients(waterfall, money)];
    }

    /// <summary>Nothing if every client is ported.</summary>
    public static string[] Clients(WaterfallResult waterfall, Money money)
    {
        waterfall = waterfall.Own();
        if (waterfall.Layers is not [{ Resource: WaterfallResource.ClientMargin } margin, ..])
        {
            return [];
        }

        bool partly = margin.Modelled && !waterfall.Accounts.All(each => each.Modelled);
        string modelled = partly ? " (in part modelled)" : Verdict.Modelled(margin.Modelled);
        double beyond = waterfall.Accounts.Sum(each => Math.Max(0, each.Loss - each.Margin));
        return
        [
            $"The book includes the unported accounts of {Names(waterfall.Accounts)}. A client's margin"
                + $"{modelled} meets only its own loss: that pays {money.Spell(margin.Paid)}, "
                + $"and leaves {(beyond > 0 ? money.Spell(beyond) : "nothing")} to the defaulters.",
        ];
    }

    /// <summary>Who pays, in order, and the survivor that pays most. Nothing if nobody pays.</summary>
    public static string[] Payers(WaterfallResult waterfall, Money money)
    {
        string[] parts =
        [
            .. from layer in waterfall.Own().Layers
            where layer.Paid > 0
            select $"{money.Spell(layer.Paid)} from the {LayerRow.Of(layer).Label.ToLowerInvariant()}",
        ];
        if (parts.Length == 0)
        {
            return [];
        }

        string all = parts.Length == 1 ? parts[0] : $"{string.Join(", ", parts[..^1])} and {parts[^1]}";
        string survivors = MostCharged(waterfall) is { } most
            ? $"Of the survivors, {Words.Quote(most.Name)} pays most: {money.Spell(most.FromFund + most.Assessed)}."
            : "No survivor pays.";
        return [$"The waterfall pays {all}. {survivors}"];
    }

    /// <summary>Null if no survivor pays.</summary>
    public static SurvivorPayment? MostCharged(WaterfallResult waterfall) =>
        waterfall.Own().Survivors.Where(each => each.FromFund + each.Assessed > 0).MaxBy(each => each.FromFund + each.Assessed);

    /// <summary>What follows a loss that might be taken for that of all the clearing houses, or of one move for all.</summary>
    public static string Whose(WaterfallResult waterfall) =>
        (waterfall.OwnWorst is null ? "" : $" on {Words.Quote(waterfall.Exchange)}")
        + (waterfall.HasOwnMove() ? " in its own worst move" : "");

    /// <summary>True if any of these layers is, at least in part, modelled and not posted.</summary>
    public static bool Models(this WaterfallResult waterfall, params WaterfallResource[] resources) =>
        waterfall.Layers.Any(layer => layer.Modelled && resources.Contains(layer.Resource));

    /// <summary>Any loss so far, any stress, and the cash.</summary>
    private static IEnumerable<string> Parts(WaterfallResult waterfall, Money money)
    {
        if (waterfall.Standing is not null)
        {
            yield return $"the book {StandingVerdict.SoFar(waterfall.RealisedLoss, money)} so far";
        }

        if (waterfall.Standing is null || waterfall.StressLoss != 0)
        {
            yield return (waterfall.Standing is null ? "the book" : "what is left of it")
                + $" {(waterfall.StressLoss < 0 ? "gains" : "loses")} {money.Spell(Math.Abs(waterfall.StressLoss))} "
                + StressVerdict.Stress(waterfall.StressLevel, waterfall.Scenario);
        }

        string cash = money.Spell(Math.Abs(waterfall.StrategyCost));
        yield return Words.Quote(waterfall.Strategy)
            + waterfall.StrategyCost switch
            {
                > 0 => $" adds {cash} of cash",
                < 0 => $" brings in {cash} of cash",
                _ => " costs no cash",
            };
    }

    private static string Names(IEnumerable<ClientLoss> accounts) => Words.List(accounts.Select(each => each.Name).Distinct());
}
