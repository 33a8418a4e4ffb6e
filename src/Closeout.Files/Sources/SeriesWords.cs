using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>What exchanges and vendors call the columns and the values that say which series a contract is.</summary>
internal static class SeriesWords
{
    private static readonly Vocabulary Calls = new("c|call|calls|ce|cal|call option|option call|european call|コール|看涨|认购");
    private static readonly Vocabulary Puts = new("p|put|puts|pe|put option|option put|european put|プット|看跌|认沽");

    public static Role Name { get; } =
        Role.Of(
            "asset",
            "contract|instrument|symbol|ticker|series|security|contract name|contract code|asset name|asset id|name|product|"
                + "tenor|bucket"
        );

    /// <summary>Beside the terms of options, more columns may name a contract or its product.</summary>
    public static Role Label { get; } =
        Name.Or(
            "option symbol|occ symbol|osi symbol|occ|osi|option|contract symbol|local symbol|trading symbol|instrument name|"
                + "series name|root|option root|root symbol|trading class|class|product code|product id|commodity|tckr symb"
        );

    /// <summary>Those of them that mostly name a product.</summary>
    public static Vocabulary Product { get; } =
        new("symbol|ticker|product|root|option root|root symbol|trading class|class|product code|product id|commodity|tckr symb");

    /// <summary>Words in a header that tell of a product, even beside a column of underlyings.</summary>
    public static Vocabulary Root { get; } = new("root|class");

    public static Role PlainUnderlying { get; } =
        Role.Of("underlying", "underlier|underlying asset|underlying symbol|risk factor");

    public static Role Underlying { get; } =
        PlainUnderlying.Or("underlying ticker|underlying name|underlying code|underlying id|undl|und|basiswert|sous-jacent");

    public static Role Type { get; } =
        Role.Of(
            "type",
            "put call|call put|put or call|call or put|p/c|c/p|cp flag|option type|option typ|opt type|optn tp|right|kind|"
                + "contract type|instrument type|security type|product type"
        );

    public static Role Strike { get; } =
        Role.Of("strike", "strike price|strike pr|strike px|strk pric|strk|exercise price|basispreis|権利行使価格|行权价");

    public static Role Expiry { get; } =
        Role.Of(
            "expiry",
            "expiry date|expiration|expiration date|expiry dt|xpry dt|exp date|exdate|expires|exp|maturity|maturity date|"
                + "last trading day|last trade date|verfall|verfallstag|échéance|expiry month|expiration month|exp month|"
                + "contract month|delivery month|maturity month|month|mmy|限月"
        );

    /// <summary>Types that are surely no option's, whatever is under the strike.</summary>
    public static Vocabulary Linear { get; } = new("future|futures|fut|f|xx|forward|fwd|stock|stk|share|equity|linear");

    public static OptionType? TypeOf(string text) =>
        Calls.Has(text) ? OptionType.Call
        : Puts.Has(text) ? OptionType.Put
        : null;
}
