using Closeout.Models;

namespace Closeout.Revaluation;

/// <summary>The options, among some contracts, whose volatility is assumed or looks wrong.</summary>
internal sealed class VolatilityDoubts
{
    /// <summary>A volatility misses its price by far if one this many times larger, or smaller, would not reach it.</summary>
    private const double Far = 2;

    /// <summary>A price may miss by this share of the forward too, or by its spread, since it is rounded to a tick.</summary>
    private const double Tick = 0.001;

    private const int Named = 3;

    // Each has a contract's place, and how bad its case is.
    private readonly List<(int Contract, double Size)> noTimeValue = [];
    private readonly List<(int Contract, double Size)> noIndex = [];
    private readonly List<(int Contract, double Size)> missed = [];

    /// <summary>One warning of each kind that any of the parts has, with a count and the worst few.</summary>
    public static Warning[] Warnings(VolatilityDoubts[] parts, ImmutableArray<string> names)
    {
        Warning? Of(WarningCode code, Func<VolatilityDoubts, List<(int Contract, double Size)>> kind, string fault, string cure)
        {
            int count = parts.Sum(part => kind(part).Count);
            var worst = parts.SelectMany(kind).OrderByDescending(each => each.Size).Take(Named);
            string which = (count > Named ? "above all " : "") + Words.List(worst.Select(each => names[each.Contract]));
            return count == 0 ? null : new Warning(code, $"{fault} for {Words.Count(count, "option")}: {which}. {cure}");
        }

        Warning?[] warnings =
        [
            Of(
                WarningCode.NoTimeValue,
                part => part.noTimeValue,
                "The volatility is taken as 0, since there is no time value,",
                "Such an option moves as its intrinsic value. Check its 'price' and 'forward', or give its 'volatility'."
            ),
            Of(
                WarningCode.NoVolatilityFactor,
                part => part.noIndex,
                "The volatility stays as it is in every scenario and stress",
                "That leaves out the risk of vega. Name an index of implied volatility as the 'volatilityFactor'."
            ),
            Of(
                WarningCode.VolatilityMissesPrice,
                part => part.missed,
                "The volatility misses the price by far",
                "It may be a placeholder, such as 1%, and it sets the risk all the same. Check it and the 'forward', or leave "
                    + "it blank to imply it from the price."
            ),
        ];
        return [.. warnings.OfType<Warning>()];
    }

    public void Examine(int place, Contract contract, Vanilla option, double volatility)
    {
        OptionTerms terms = contract.Option!;
        if (terms.VolatilityFactor is null)
        {
            noIndex.Add((place, option.Greeks(volatility).Vega * volatility * terms.FxRate * contract.Multiplier));
        }

        if (contract.Price / terms.FxRate is not double price || (terms.Volatility is null && volatility > 0))
        {
            return;
        }

        double miss = price - option.Value(volatility);
        double size = Math.Abs(miss) * terms.FxRate * contract.Multiplier;
        double slack = Math.Max(Tick * Math.Abs(option.Forward), contract.Spread / terms.FxRate);
        if (terms.Volatility is null)
        {
            noTimeValue.Add((place, size));
        }
        else if (miss > slack && price > option.Value(volatility * Far) + slack)
        {
            missed.Add((place, size));
        }
        else if (miss < -slack && price < option.Value(volatility / Far) - slack)
        {
            missed.Add((place, size));
        }
    }
}
