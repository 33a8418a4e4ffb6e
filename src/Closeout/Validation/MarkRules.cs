using Closeout.Models;

namespace Closeout.Validation;

/// <summary>Checks the marks and the fills of a default under way, each by itself.</summary>
internal static class MarkRules
{
    /// <summary>Past this many, the other faults wait until these are mended.</summary>
    private const int MostFaults = 100;

    /// <summary>Takes a model whose market has no fault.</summary>
    public static void Check(Model model, ProblemList problems)
    {
        Market market = model.Market;
        string path = model.Default.Marks.IsEmpty ? "default.fills" : "default.marks";
        CheckMarket(model, path, "marks and fills", problems);
        if (market.AsOf is not DateOnly start)
        {
            return;
        }

        if (!model.Default.Fills.IsEmpty && model.Default.Members.IsDefaultOrEmpty)
        {
            problems.Add("default.fills", "these are trades on some defaulters' book. Name them, as the default's 'members'.");
        }

        Dictionary<string, int> contracts = market.Assets.Index().ToDictionary(each => each.Item, each => each.Index);
        CheckMarks(model, start, contracts, problems);
        CheckFills(model, start, contracts, problems);
    }

    /// <summary>That marks can move the market: it has a date, levels, and positions that stay as prices move.</summary>
    public static void CheckMarket(Model model, string path, string subject, ProblemList problems)
    {
        if (model.Market.AsOf is null)
        {
            problems.Add(path, $"{subject} count from the day of the default. Give the market its date, as 'asOf'.");
        }

        if (!model.Exchanges.All(each => each.Price.IsEmpty && each.Participants.All(p => p.Exposure is ObservedPosition)))
        {
            problems.Add(path, $"{subject} need observed positions at the mean price. Remove receivables, and any 'price'.");
        }

        if (model.Market is EllipticalMarket { Underlyings.IsEmpty: false } moments)
        {
            problems.Vector("market.levels", moments.Levels, moments.Underlyings.Length, "underlying");
        }
    }

    private static void CheckMarks(Model model, DateOnly start, Dictionary<string, int> contracts, ProblemList problems)
    {
        Market market = model.Market;
        HashSet<string> factors = [.. market.Factors];
        HashSet<string> indices = [.. market.Contracts.Select(contract => contract.Option?.VolatilityFactor).OfType<string>()];
        var seen = new Dictionary<(DateOnly, string), double>();
        int known = problems.Count;
        for (int i = 0; i < model.Default.Marks.Length && problems.Count - known < MostFaults; i++)
        {
            (DateOnly date, string asset, double price) = model.Default.Marks[i];
            void Fault(string key, string message) => problems.Add($"default.marks[{i}].{key}", message);
            if (asset is null || !(factors.Contains(asset) || contracts.ContainsKey(asset)))
            {
                Fault("asset", $"the market has no factor or contract named {Words.Quote(asset)}. Correct or remove it.");
            }
            else if (date <= start)
            {
                Fault("date", $"a mark must be after the market's date, {Words.Date(start)}. Remove it, or move 'asOf' back.");
            }
            else if (Bounds.Any.Fault(price) is string fault)
            {
                Fault("price", fault);
            }
            else if (price < Limits.Smallness && factors.Contains(asset) && (market.MovesAreRelative || indices.Contains(asset)))
            {
                Fault("price", $"{Words.Quote(asset)} moves by shares of its level, which must stay above 0. Correct it.");
            }
            else if (!seen.TryAdd((date, asset), price) && seen[(date, asset)] != price)
            {
                Fault("price", $"{Words.Quote(asset)} has another mark on {Words.Date(date)}. Keep one.");
            }
        }
    }

    private static void CheckFills(Model model, DateOnly start, Dictionary<string, int> contracts, ProblemList problems)
    {
        int known = problems.Count;
        for (int i = 0; i < model.Default.Fills.Length && problems.Count - known < MostFaults; i++)
        {
            Fill fill = model.Default.Fills[i];
            string path = $"default.fills[{i}]";
            problems.Within($"{path}.quantity", fill.Quantity, Bounds.Any);
            problems.Within($"{path}.price", fill.Price, Bounds.Any);
            problems.Within($"{path}.fee", fill.Fee, Bounds.Any);
            if (fill.Asset is null || !contracts.TryGetValue(fill.Asset, out int j))
            {
                problems.Add($"{path}.asset", $"there is no contract named {Words.Quote(fill.Asset)}. Correct it, or add it.");
            }
            else if (fill.Date <= start)
            {
                problems.Add(
                    $"{path}.date",
                    $"a fill must be after the market's date, {Words.Date(start)}, whose positions it changes. "
                        + "Correct its date, or if the positions have it already, remove it."
                );
            }
            else if (model.Market.Contracts.ElementAtOrDefault(j)?.Option?.Expiry is DateOnly expiry && fill.Date > expiry)
            {
                problems.Add($"{path}.date", $"{Words.Quote(fill.Asset)} expired on {Words.Date(expiry)}. Correct the fill.");
            }
        }
    }
}
