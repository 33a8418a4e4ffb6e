using System.Globalization;
using System.Text.Json;
using Closeout.Models;
using Closeout.Reports.Components;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.WhatIf;

/// <summary>What the page asks to change. Depth and volatility are factors on the model's; a null fraction leaves the strategies alone.</summary>
internal sealed record Changes(
    ImmutableArray<string> Defaulters,
    double Depth,
    double Volatility,
    double MarginLevel,
    double? Liquidated
)
{
    /// <summary>The key of a fault that belongs to no one field.</summary>
    public const string WholeModel = "model";

    private const int MaxDefaulters = 50;

    public static Control[] Controls(Model model, ModelOverview overview)
    {
        static string Text(double? value) => value?.ToString("R", CultureInfo.InvariantCulture) ?? "";
        Strategy? partial = Partial(overview.Strategies);
        double fundLevel = Math.Min(overview.FundLevel, model.Credit?.FundLevel ?? 1);
        return
        [
            new("depth", "Market depth", "Times the model's. Below 1 is thinner.", "1", "0.1", "4", "0.05"),
            new("volatility", "Volatility", "Times the model's.", "1", "0.25", "4", "0.05"),
            new(
                "marginLevel",
                "Margin level",
                $"Below the fund level of {Words.Number(fundLevel)}.",
                Text(MarginLevelOf(model, overview)),
                "0.5",
                Text(Math.Ceiling((fundLevel * 1000) - 1.000001) / 1000),
                "0.001"
            ),
            new(
                "liquidated",
                "Fraction liquidated",
                partial is null
                    ? "Adds a strategy that sells this share and hedges the rest."
                    : $"The share that {Words.Quote(partial.Name)} sells.",
                Text(partial?.Liquidated[0]),
                "0",
                "1",
                "0.05"
            ),
        ];
    }

    /// <summary>Null if a field cannot be read, which <paramref name="errors"/> then says.</summary>
    public static Changes? Parse(JsonElement request, Dictionary<string, string> errors)
    {
        double? Number(string field, bool optional = false)
        {
            string text =
                !request.TryGetProperty(field, out JsonElement value) ? ""
                : value.ValueKind == JsonValueKind.String ? value.GetString()!
                : value.GetRawText();
            if (
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                && double.IsFinite(number)
            )
            {
                return number;
            }

            if (!optional || !string.IsNullOrWhiteSpace(text))
            {
                errors[field] = $"Expected a number with a decimal point, such as 0.5, but found {Words.Quote(text)}.";
            }

            return null;
        }

        ImmutableArray<string> names =
            request.TryGetProperty("defaulters", out JsonElement list) && list.ValueKind == JsonValueKind.Array
                ? [.. list.EnumerateArray().Select(name => name.ToString())]
                : [];
        if (names.Length > MaxDefaulters)
        {
            errors["defaulters"] = $"Choose at most {MaxDefaulters}.";
        }

        var changes = new Changes(
            names,
            Number("depth") ?? 0,
            Number("volatility") ?? 0,
            Number("marginLevel") ?? 0,
            Number("liquidated", optional: true)
        );
        return errors.Count == 0 ? changes : null;
    }

    /// <summary>The field that a fault in the changed model comes from, and its message there.</summary>
    public static (string Field, string Message) Blame(ModelProblem problem) =>
        problem.Path switch
        {
            "credit.fundLevel" or "waterfall.fundLevel" => ("marginLevel", "The margin level must be below the fund level."),
            string path => (
                path.StartsWith("default", StringComparison.Ordinal) ? "defaulters"
                : path.EndsWith(".depth", StringComparison.Ordinal) ? "depth"
                : path == "market.volatilityScale" || path.EndsWith(".price", StringComparison.Ordinal) ? "volatility"
                : path.EndsWith(".marginLevel", StringComparison.Ordinal) ? "marginLevel"
                : path.EndsWith(".liquidated", StringComparison.Ordinal) ? "liquidated"
                : WholeModel,
                Words.Capitalise(problem.Message)
            ),
        };

    public bool LeavesAlone(Model model, ModelOverview overview) =>
        Defaulters.Order().SequenceEqual(model.Default.Members.Order())
        && Depth == 1
        && Volatility == 1
        && MarginLevel == MarginLevelOf(model, overview)
        && Strategies(model, overview) == model.Strategies;

    public Model Apply(Model model, ModelOverview overview) =>
        LeavesAlone(model, overview)
            ? model
            : model.With(Assumption.Depth, Depth).With(Assumption.Volatility, Volatility) with
            {
                Default = model.Default with { Members = Defaulters },
                Credit = model.Credit is null ? null : model.Credit with { MarginLevel = MarginLevel },
                Waterfall =
                    MarginLevel == MarginLevelOf(model, overview)
                        ? model.Waterfall
                        : model.Waterfall with
                        {
                            MarginLevel = model.Credit is null ? MarginLevel : null,
                        },
                Strategies = Strategies(model, overview),
            };

    private static double MarginLevelOf(Model model, ModelOverview overview) => model.Credit?.MarginLevel ?? overview.MarginLevel;

    private static Strategy? Partial(ImmutableArray<Strategy> menu) =>
        menu.FirstOrDefault(strategy => strategy is { Type: StrategyType.Partial, Liquidated.Length: 1 });

    /// <summary>The fraction goes to the first partial strategy that has just one, or else to a new one.</summary>
    private ImmutableArray<Strategy> Strategies(Model model, ModelOverview overview)
    {
        ImmutableArray<Strategy> menu = overview.Strategies;
        Strategy? partial = Partial(menu);
        if (Liquidated is not double fraction || partial?.Liquidated[0] == fraction)
        {
            return model.Strategies;
        }

        return partial is null
            ? menu.Add(
                new Strategy(Words.FreeName("partial", menu.Select(each => each.Name)), StrategyType.Partial)
                {
                    Liquidated = [fraction],
                }
            )
            : menu.Replace(partial, partial with { Liquidated = [fraction] });
    }
}
