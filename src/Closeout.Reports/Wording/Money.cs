using System.Globalization;
using Closeout.Files.Json;
using Closeout.Models;

namespace Closeout.Reports.Wording;

/// <summary>One readable unit for a set of amounts, such as millions with two decimals.</summary>
internal sealed class Money
{
    private static readonly string[] Names = ["", "thousand", "million", "billion", "trillion"];

    /// <summary>A small amount gets up to this many more decimals, to show three digits. One smaller still is rounding.</summary>
    private const int MoreDecimals = 5;

    /// <summary>Amounts in this range can be written in full. Five longer ones would not fit across a terminal.</summary>
    private const double LeastInFull = 100;
    private const double MostInFull = 1e11;

    /// <summary>Amounts in full show their hundredths below this.</summary>
    private const double MostWithCents = 1e5;

    private readonly int power;
    private readonly int decimals;
    private readonly string? currency;

    /// <summary>Gives the largest amount four or five digits.</summary>
    public Money(IEnumerable<double> amounts, string? currency = null)
    {
        double largest = amounts.Select(Math.Abs).DefaultIfEmpty().Max();
        int digits = largest > 1e-300 ? (int)Math.Floor(Math.Log10(largest)) : 0;
        power = digits is >= -2 and < 5 ? 0 : 3 * (int)Math.Floor(digits / 3.0);
        decimals = Math.Clamp((digits > power ? 4 : 3) - (digits - power), 0, 5);
        this.currency = currency;
    }

    private Money(int decimals, string? currency, int power = 0) =>
        (this.decimals, this.currency, this.power) = (decimals, currency, power);

    private bool IsBrief { get; init; }

    /// <summary>"millions of EUR", "millions", "EUR", or nothing.</summary>
    private string Unit
    {
        get
        {
            if (power == 0)
            {
                return currency ?? "";
            }

            string scale = HasName ? $"{Names[power / 3]}s" : $"units of 1{Exponent}";
            return currency is null ? scale : $"{scale} of {currency}";
        }
    }

    private bool HasName => power is > 0 and <= 12;

    private string Exponent => $"E{power.ToString(CultureInfo.InvariantCulture)}";

    /// <summary>The currency itself as the unit, where the amounts allow it.</summary>
    public static Money InFull(IEnumerable<double> amounts, string? currency)
    {
        double largest = amounts.Select(Math.Abs).DefaultIfEmpty().Max();
        return largest is >= LeastInFull and < MostInFull
            ? new Money(largest < MostWithCents ? 2 : 0, currency)
            : new Money([largest], currency);
    }

    /// <summary>For sentences alone: it spells each amount in a unit of its own, to three digits.</summary>
    public static Money Brief(string? currency) => new(0, currency) { IsBrief = true };

    /// <summary>An amount as it is shown.</summary>
    public double Round(double amount) => Math.Round(Scale(amount), decimals) * Math.Pow(10, power);

    /// <summary>A heading with its unit: "Who pays, in millions".</summary>
    public string Title(string heading) => Words.Capitalise(heading) + (Unit.Length == 0 ? "" : $", in {Unit}");

    /// <summary>An axis label, which always names its unit.</summary>
    public string Axis(string quantity) => $"{Words.Capitalise(quantity)} ({(Unit.Length == 0 ? "currency units" : Unit)})";

    public double Scale(double amount) => amount / Math.Pow(10, power);

    /// <summary>An amount in this unit. One that rounds to zero has no sign.</summary>
    public string Format(double amount) => Format(amount, decimals);

    /// <summary>A standard error, which is shown as 0 only if it is.</summary>
    public string Error(double error) => Error(error, decimals);

    /// <summary>An amount with this unit's name, and its standard error if it has one.</summary>
    public string Spell(double amount, double error = 0)
    {
        if (IsBrief && Math.Abs(amount) >= 1000)
        {
            return new Money(0, currency, 3 * (int)(Math.Log10(Math.Abs(amount)) / 3)).Spell(amount, error);
        }

        double lastDigits = Math.Abs(Scale(amount)) * Math.Pow(10, decimals);
        int more = lastDigits > 0 ? Math.Max(0, 2 - (int)Math.Floor(Math.Log10(lastDigits))) : 0;
        int shown = decimals + (more <= MoreDecimals ? more : 0);
        string scale = HasName ? " " + Names[power / 3] : Exponent;
        string suffix = power == 0 ? "" : scale;
        return Format(amount, shown)
            + suffix
            + (currency is null ? "" : $" {currency}")
            + (error > 0 ? $" (standard error {Error(error, shown)}{suffix})" : "");
    }

    private string Format(double amount, int places) =>
        (Math.Round(Scale(JsonOutput.Finite(amount)), places) + 0.0).ToString($"N{places}", CultureInfo.InvariantCulture);

    private string Error(double error, int places) =>
        error > 0 && Math.Round(Scale(error), places) == 0
            ? "<" + Format(Math.Pow(10, power - places), places)
            : Format(error, places);
}
