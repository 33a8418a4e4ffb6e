using Closeout.Files.Input;
using Closeout.Files.Sources;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>Says how options' terms were understood. Their ranges give away a wrong unit, or a day taken for a month.</summary>
internal static class TermsSummary
{
    public static void Add(List<ContractRow> rows, ReadLog log)
    {
        OptionTerms[] options = [.. rows.Select(row => row.Option).OfType<OptionTerms>()];
        if (options.Length == 0)
        {
            return;
        }

        (Range expiries, Range strikes, Range volatilities, Range rates) = (new(), new(), new(), new());
        (int calls, int implied, int normal, int american) = (0, 0, 0, 0);
        HashSet<string> factors = [];
        foreach (OptionTerms option in options)
        {
            expiries.Add(option.Expiry.DayNumber);
            strikes.Add(option.Strike);
            rates.Add(option.Rate);
            volatilities.Add(option.Model == OptionModel.Black ? option.Volatility : null);
            calls += option.Type == OptionType.Call ? 1 : 0;
            implied += option.Volatility is null ? 1 : 0;
            normal += option.Model == OptionModel.Normal ? 1 : 0;
            american += option.American ? 1 : 0;
            if (option.VolatilityFactor is string factor)
            {
                factors.Add(factor);
            }
        }

        string?[] valued =
        [
            volatilities.Say("volatility", Words.Percent),
            implied > 0 ? $"{Words.Count(implied)} with the volatility of their price" : null,
            normal > 0 ? $"{Words.Count(normal)} under the normal model" : null,
            american > 0 ? $"{Words.Count(american)} American" : null,
            rates.Say("rate", Words.Percent),
            factors.Count > 0 ? $"volatility moves with {Words.List(factors, most: 3)}" : null,
        ];
        IEnumerable<string> underlyings = rows.Select(row => row.Underlying).OfType<string>().Distinct();
        log.Understood.AddRange(
            (
                "Terms",
                $"{Words.Count(calls, "call")}, {Words.Count(options.Length - calls, "put")} and "
                    + $"{Words.Count(rows.Count - options.Length, "future")} on {Words.List(underlyings, most: 3)}; "
                    + $"{expiries.Say("expiry", day => Words.Date(DateOnly.FromDayNumber((int)day)))}; "
                    + $"{strikes.Say("strike", Words.Number)}."
            ),
            ("Options", $"{string.Join("; ", valued.OfType<string>())}.")
        );
    }

    private sealed class Range
    {
        private double least = double.PositiveInfinity;
        private double most = double.NegativeInfinity;

        public void Add(double? value) => (least, most) = (Math.Min(least, value ?? least), Math.Max(most, value ?? most));

        /// <summary>Null if nothing was added.</summary>
        public string? Say(string noun, Func<double, string> write) =>
            least > most ? null
            : least == most ? $"{noun} {write(least)}"
            : $"{noun} from {write(least)} to {write(most)}";
    }
}
