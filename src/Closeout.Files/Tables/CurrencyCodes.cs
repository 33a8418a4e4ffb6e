namespace Closeout.Files.Tables;

/// <summary>Currencies as files write them: codes of ISO 4217, their minor units, and signs.</summary>
internal static class CurrencyCodes
{
    /// <summary>A hundredth of a currency that is not named.</summary>
    public const string Cents = "CENTS";

    /// <summary>Those that markets are cleared in. Any other is a currency only in a column that says so.</summary>
    private static readonly HashSet<string> Usual =
    [
        .. (
            "USD EUR GBP JPY CHF CAD AUD NZD CNY CNH HKD SGD KRW TWD INR IDR MYR THB PHP VND SEK NOK DKK ISK PLN CZK HUF RON "
            + "BGN RUB TRY ILS ZAR BRL MXN CLP COP ARS AED SAR QAR KWD EGP NGN KZT"
        ).Split(' '),
    ];

    /// <summary>The code of each minor unit, with the currency that it is a hundredth of.</summary>
    private static readonly Dictionary<string, string> Majors = new()
    {
        ["GBX"] = "GBP",
        ["USX"] = "USD",
        ["EUX"] = "EUR",
        ["CAX"] = "CAD",
        ["AUX"] = "AUD",
        ["ZAC"] = "ZAR",
        ["ILA"] = "ILS",
    };

    /// <summary>The currencies that each sign may stand for.</summary>
    private static readonly Dictionary<string, string[]> Signs = new()
    {
        ["€"] = ["EUR"],
        ["£"] = ["GBP"],
        ["₹"] = ["INR"],
        ["¥"] = ["JPY", "CNY", "CNH"],
        ["$"] = ["USD", "CAD", "AUD", "NZD", "HKD", "SGD", "TWD", "MXN", "BRL", "CLP", "COP", "ARS"],
    };

    public static IReadOnlyDictionary<string, string> MinorUnits => Majors;

    /// <summary>In capitals. Two capitals and a small letter, as in GBp, USd and ZAr, are that currency's minor unit.</summary>
    public static string Code(string written) =>
        written.Trim() switch
        {
            [>= 'A' and <= 'Z', >= 'A' and <= 'Z', >= 'a' and <= 'z'] code => Majors.Keys.FirstOrDefault(
                minor => minor.StartsWith(code[..2], StringComparison.Ordinal),
                code.ToUpperInvariant()
            ),
            var sign when Signs.GetValueOrDefault(sign) is [string only] => only,
            var other => other.ToUpperInvariant() switch
            {
                "PENCE" => "GBX",
                "CENT" or "¢" => Cents,
                "EURO" or "EUROS" => "EUR",
                "YEN" => "JPY",
                "US$" => "USD",
                "DOLLAR" or "DOLLARS" => "$",
                var code => code,
            },
        };

    /// <summary>True for a usual code in capitals, or a minor unit. "Try" and "Cop" are only words.</summary>
    public static bool IsCode(string text) =>
        text is [>= 'A' and <= 'Z', >= 'A' and <= 'Z', _] && (Usual.Contains(text) || Majors.ContainsKey(Code(text)));

    /// <summary>True for a sign that several currencies have.</summary>
    public static bool IsVague(string code) => Signs.ContainsKey(code);

    /// <summary>True if two codes may be the same currency.</summary>
    public static bool Agree(string one, string other)
    {
        static bool StandsFor(string vague, string code) =>
            vague == Cents ? Majors.ContainsKey(code) : Signs.GetValueOrDefault(vague)?.Contains(code) == true;

        return one == other || StandsFor(one, other) || StandsFor(other, one);
    }
}
