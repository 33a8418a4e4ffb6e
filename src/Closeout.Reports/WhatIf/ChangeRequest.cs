using System.Globalization;
using System.Text.Json;
using Closeout.Files.Json;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Reports.WhatIf;

/// <summary>Reads the page's fields from a request, and traces each fault back to its field.</summary>
internal sealed class ChangeRequest(JsonElement request, Dictionary<string, string> errors)
{
    /// <summary>The key of a fault that belongs to no one field.</summary>
    public const string WholeModel = "model";

    private const int MaxDefaulters = 50;

    /// <summary>Each field, with a piece of the paths in the model that it sets.</summary>
    private static readonly (string Field, string Path)[] Fields =
    [
        ("defaulters", "default.members"),
        ("depth", ".depth"),
        ("volatility", "market.volatilityScale"),
        ("volatility", "].price"),
        ("marginLevel", ".marginLevel"),
        ("liquidated", ".liquidated"),
        ("lots", ".lots"),
        ("bidders", ".bidders"),
        ("days", "plan.days"),
        ("participation", "plan.participation"),
    ];

    /// <summary>The field that a fault in the changed model comes from, and its message there.</summary>
    public static (string Field, string Message) Blame(ModelProblem problem)
    {
        if (problem.Path is "credit.fundLevel" or "waterfall.fundLevel")
        {
            return ("marginLevel", "The margin level must be below the fund level.");
        }

        if (problem.Path == "default.exchange")
        {
            return ("defaulters", "Choose at least one clearing member of the exchange that is studied.");
        }

        string? field = Array.Find(Fields, each => problem.Path.Contains(each.Path, StringComparison.Ordinal)).Field;
        return (field ?? WholeModel, Words.Capitalise(problem.Message));
    }

    /// <summary>Null if a field cannot be read, which the errors then say.</summary>
    public Changes? Read()
    {
        string[] defaulters = Names("defaulters") ?? [];
        if (defaulters.Length > MaxDefaulters)
        {
            errors["defaulters"] = $"Choose at most {MaxDefaulters}.";
        }

        var changes = new Changes([.. defaulters], Number("depth") ?? 0, Number("volatility") ?? 0, Number("marginLevel") ?? 0)
        {
            Liquidated = Number("liquidated", optional: true),
            Ranking = Ranking(),
            Lots = Whole("lots"),
            Bidders = Names("bidders"),
            Days = Whole("days"),
            Participation = Number("participation", optional: true),
        };
        return errors.Count == 0 ? changes : null;
    }

    private string Text(string field) => request.TryGetProperty(field, out JsonElement value) ? value.ToString() : "";

    private string[]? Names(string field) =>
        request.TryGetProperty(field, out JsonElement list) && list.ValueKind == JsonValueKind.Array
            ? [.. list.EnumerateArray().Select(name => name.ToString())]
            : null;

    private double? Number(string field, bool optional = false)
    {
        string text = Text(field);
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number))
        {
            return number;
        }

        if (!optional || !string.IsNullOrWhiteSpace(text))
        {
            errors[field] = $"Expected a number with a decimal point, such as 0.5, but found {Words.Quote(text)}.";
        }

        return null;
    }

    private int? Whole(string field)
    {
        string text = Text(field);
        if (int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int number))
        {
            return number;
        }

        if (!string.IsNullOrWhiteSpace(text))
        {
            errors[field] = $"Expected a whole number, such as 5, but found {Words.Quote(text)}.";
        }

        return null;
    }

    private RankBy? Ranking()
    {
        string text = Text("rankBy");
        RankBy? ranking = Enum.GetValues<RankBy>().Cast<RankBy?>().FirstOrDefault(each => each!.Value.Key() == text);
        if (ranking is null && text.Length > 0)
        {
            errors["rankBy"] = $"Expected ftp, all-in or cash, but found {Words.Quote(text)}.";
        }

        return ranking;
    }
}
