using System.Globalization;
using Closeout.Files.Json;
using Closeout.Models;

namespace Closeout.Reports.Wording;

/// <summary>One readable unit for a set of amounts, such as millions with two decimals.</summary>
internal sealed class Money
{
    private static readonly string[] Names = ["", "thousand", "million", "billion", "trillion"];

    private readonly int power;
    private readonly int decimals;

    /// <summary>Gives the largest amount four or five digits.</summary>
    public Money(IEnumerable<double> amounts)
    {
        double largest = amounts.Select(Math.Abs).DefaultIfEmpty().Max();
        int digits = largest > 1e-300 ? (int)Math.Floor(Math.Log10(largest)) : 0;
        power = digits is >= -2 and < 5 ? 0 : 3 * (int)Math.Floor(digits / 3.0);
        decimals = Math.Clamp((digits > power ? 4 : 3) - (digits - power), 0, 5);
    }

    /// <summary>"in millions", or nothing when amounts stand as they are.</summary>
    public string Unit =>
        power == 0 ? ""
        : power is > 0 and <= 12 ? $"in {Names[power / 3]}s"
        : $"in units of 1E{power.ToString(CultureInfo.InvariantCulture)}";

    /// <summary>One amount in words, in its own unit: "22.530 million".</summary>
    public static string Say(double amount) => new Money([amount]).Spell(amount);

    /// <summary>A heading with its unit: "Who pays, in millions".</summary>
    public string Title(string heading) => Words.Capitalise(heading) + (power == 0 ? "" : $", {Unit}");

    /// <summary>An axis label, which always names its unit.</summary>
    public string Axis(string quantity) => $"{Words.Capitalise(quantity)} ({(power == 0 ? "currency units" : Unit[3..])})";

    public double Scale(double amount) => amount / Math.Pow(10, power);

    /// <summary>An amount in this unit. One that rounds to zero has no sign.</summary>
    public string Format(double amount) =>
        (Math.Round(Scale(JsonOutput.Finite(amount)), decimals) + 0.0).ToString($"N{decimals}", CultureInfo.InvariantCulture);

    /// <summary>A standard error, which is shown as 0 only if it is.</summary>
    public string Error(double error) =>
        error > 0 && Math.Round(Scale(error), decimals) == 0 ? "<" + Format(Math.Pow(10, power - decimals)) : Format(error);

    /// <summary>An amount with this unit's name, and its standard error if it has one.</summary>
    public string Spell(double amount, double error = 0)
    {
        // An amount that this unit would leave with a digit or two gets its own, unless it is only rounding.
        if (Math.Abs(Scale(amount)) * Math.Pow(10, decimals) is > 1e-3 and < 100)
        {
            return new Money([amount]).Spell(amount, error);
        }

        string suffix =
            power == 0 ? ""
            : power is > 0 and <= 12 ? " " + Names[power / 3]
            : $"E{power.ToString(CultureInfo.InvariantCulture)}";
        return Format(amount) + suffix + (error > 0 ? $" (standard error {Error(error)}{suffix})" : "");
    }
}
