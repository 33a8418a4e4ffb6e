using Closeout.Models;
using Closeout.Revaluation;

namespace Closeout.Validation;

/// <summary>Checks contracts' prices and options' terms. There may be a million, so words are built only for a fault.</summary>
internal static class OptionRules
{
    private const int MostProblems = 20;
    private const int MostYears = 100;

    private static readonly Bounds Lognormal = new(0, 100, "a year's volatility from 0 to 100, such as 0.27 for 27%");
    private static readonly Bounds Rate = new(-1, 1, "a rate from -1 to 1, such as 0.03 for 3%");
    private static readonly Bounds Weight = Bounds.Between(0, 10, "a power");

    /// <summary>True if all is sound. The market has passed every other rule.</summary>
    /// <param name="market">Of any kind.</param>
    /// <param name="levels">Those of its underlyings. Null skips the rules that need them.</param>
    /// <param name="problems">Gains each fault, up to a limit.</param>
    public static bool Check(Market market, double[]? levels, ProblemList problems)
    {
        if (market is not ScenarioMarket { Underlyings.IsEmpty: false } scenarios)
        {
            return HasNoTerms(market, problems);
        }

        if (market.AsOf is null && market.Contracts.Any(contract => contract.Option is not null))
        {
            return problems.Add(
                "market.asOf",
                "options need the date of the prices, to count the days to expiry. Give the market an \"asOf\" date."
            );
        }

        var factors = new Dictionary<string, double?>();
        foreach ((int f, string name) in scenarios.Underlyings.Index())
        {
            factors[name] = levels?[f];
        }

        // A fault of a factor is the same on every row that names it.
        var said = new HashSet<string>();
        int unsaid = 0;
        for (int j = 0; j < market.Contracts.Length; j++)
        {
            if (FaultOf(market.Contracts[j], market.AsOf.GetValueOrDefault(), factors) is not Fault fault)
            {
                continue;
            }

            string message = fault.IsOfFactor ? fault.Message : $"for {Words.Quote(market.Assets[j])}, {fault.Message}";
            if (said.Count >= MostProblems)
            {
                unsaid += said.Contains(message) ? 0 : 1;
            }
            else if (said.Add(message))
            {
                problems.Add($"market.contracts[{j}].{fault.Key}", message);
            }
        }

        if (unsaid > 0)
        {
            problems.Add("market.contracts", $"there are faults in the terms of {Words.Count(unsaid, "more contract")}.");
        }

        return said.Count == 0;
    }

    private static bool HasNoTerms(Market market, ProblemList problems)
    {
        string cure = market is ScenarioMarket
            ? "scenarios of risk factors. Give each contract an 'underlying' among them."
            : "a market of scenarios, and this one has only moments. Give \"scenarios\" of the risk factors, or a \"history\" "
                + "with \"method\": \"scenarios\".";
        if (market.Contracts.Index().FirstOrDefault(each => each.Item.Option is not null) is (int option, not null))
        {
            return problems.Add($"market.contracts[{option}].strike", $"options by their terms need {cure}");
        }

        return market.Contracts.Index().FirstOrDefault(each => each.Item.Price is not null) is not (int priced, not null)
            || problems.Add($"market.contracts[{priced}].price", $"a contract's own price needs {cure}");
    }

    /// <summary>A contract's first fault.</summary>
    private static Fault? FaultOf(Contract contract, DateOnly asOf, Dictionary<string, double?> factors)
    {
        if (contract.Option is not OptionTerms terms)
        {
            return Outside("price", contract.Price, Bounds.Any);
        }

        double? level = contract.Underlying is null ? null : factors.GetValueOrDefault(contract.Underlying);
        return OfNumbers(terms, contract.Price)
            ?? OfExpiry(terms.Expiry, asOf)
            ?? OfIndex(terms.VolatilityFactor, factors)
            ?? OfBlack(terms, contract.Underlying, level)
            ?? ((terms.Forward ?? level) is double forward ? OfValue(contract, Vanilla.Of(terms, asOf, forward)) : null);
    }

    private static Fault? OfNumbers(OptionTerms terms, double? price)
    {
        if (terms.Type is not (OptionType.Call or OptionType.Put))
        {
            return new("type", "expected a call or a put.");
        }

        if (terms.Model is not (OptionModel.Black or OptionModel.Normal))
        {
            return new("model", "expected 'black' or 'normal'.");
        }

        if (price is null && terms.Volatility is null)
        {
            return new("volatility", "there is neither a 'volatility' nor a 'price' to imply one from. Give either.");
        }

        return Outside("strike", terms.Strike, Bounds.Any)
            ?? Outside("price", price, Bounds.NotNegative)
            ?? Outside("volatility", terms.Volatility, terms.Model == OptionModel.Black ? Lognormal : Bounds.NotNegative)
            ?? Outside("forward", terms.Forward, Bounds.Any)
            ?? Outside("rate", terms.Rate, Rate)
            ?? Outside("volatilityWeight", terms.VolatilityWeight, Weight)
            ?? Outside("fxRate", terms.FxRate, Bounds.Positive);
    }

    private static Fault? OfExpiry(DateOnly expiry, DateOnly asOf)
    {
        if (expiry < asOf)
        {
            return new(
                "expiry",
                $"the option expired on {Words.Date(expiry)}, before the market's date of {Words.Date(asOf)}. "
                    + "Leave it out, or correct its 'expiry' or the market's \"asOf\"."
            );
        }

        return expiry.Year - asOf.Year > MostYears
            ? new(
                "expiry",
                $"{Words.Date(expiry)} is over {MostYears} years after the market's date of {Words.Date(asOf)}. Correct it."
            )
            : null;
    }

    private static Fault? OfIndex(string? index, Dictionary<string, double?> factors)
    {
        if (index is null)
        {
            return null;
        }

        if (!factors.TryGetValue(index, out double? level))
        {
            return new("volatilityFactor", $"the market has no risk factor named {Words.Quote(index)}. Add it.", true);
        }

        return level < Limits.Smallness
            ? new(
                "volatilityFactor",
                $"the index {Words.Quote(index)} stands at {Words.Number(level.Value)}, and must be above 0, since volatilities "
                    + "move in proportion to it. Give its levels, and not its changes.",
                IsOfFactor: true
            )
            : null;
    }

    private static Fault? OfBlack(OptionTerms terms, string? underlying, double? level)
    {
        const string Cure = "and Black's model needs one above 0. For prices that can pass 0, set the 'model' to 'normal'.";
        if (terms.Model != OptionModel.Black)
        {
            return null;
        }

        if (terms.Strike < Limits.Smallness)
        {
            return new("strike", $"the strike is {Words.Number(terms.Strike)}, {Cure}");
        }

        if (terms.Forward < Limits.Smallness)
        {
            return new("forward", $"the forward is {Words.Number(terms.Forward.Value)}, {Cure}");
        }

        return terms.Forward is null && level < Limits.Smallness
            ? new("model", $"the forward is the level of {Words.Quote(underlying)}, {Words.Number(level.Value)}, {Cure}", true)
            : null;
    }

    private static Fault? OfValue(Contract contract, Vanilla option)
    {
        OptionTerms terms = contract.Option!;
        double size = Math.Max(option.Size, terms.Volatility.GetValueOrDefault());
        if (size * terms.FxRate * (terms.Rate < 0 ? option.Discount : 1) > Limits.Magnitude)
        {
            return new("strike", "the value could pass 1E+40. Check the strike, the forward, the rate and the currency.");
        }

        return contract.Price is double price && option.IsOutOfReach(price / terms.FxRate)
            ? new(
                "price",
                $"the price of {Words.Number(price / terms.FxRate)} is above any volatility's: at a forward of "
                    + $"{Words.Number(option.Forward)}, the value cannot pass {Words.Number(option.Ceiling)}. "
                    + "Give the price of one unit, in the units of the strike."
            )
            : null;
    }

    private static Fault? Outside(string key, double? value, Bounds bounds) =>
        value is double number && bounds.Fault(number) is string fault ? new(key, fault) : null;

    private sealed record Fault(string Key, string Message, bool IsOfFactor = false);
}
