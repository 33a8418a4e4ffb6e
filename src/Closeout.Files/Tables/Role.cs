namespace Closeout.Files.Tables;

/// <summary>What a column is for, with the headers that it usually has, the likeliest first.</summary>
internal sealed class Role(string name, params string[] others)
{
    public static Role Member { get; } =
        Of("member", "participant|name|member name|member id|participant name|participant id|firm|clearing member|account");

    public static Role Asset { get; } =
        Of("asset", "instrument|symbol|ticker|underlying|product|security|contract|asset name|asset id|name");

    public static Role Position { get; } =
        Of("position", "net position|quantity|qty|net quantity|positions|units|contracts|lots");

    public static Role Package { get; } = Of("package", "auction package");

    public static Role ClearingHouse { get; } =
        Of(
            "ccp",
            "ccp name|ccp id|ccp code|clearing house|clearing house name|clearing house id|clearing house code|"
                + "central counterparty|clearing organization|clearing organisation|clearing org|clearing venue|"
                + "clearing service|dco|clearinghaus|clearingstelle|chambre de compensation|cámara de compensación|清算機関"
        );

    /// <summary>A clearing house, or what may be only the place where a contract is listed.</summary>
    public static Role Exchange { get; } =
        new Role("exchange", ClearingHouse.Headers).Or(
            "exchange name|exchange id|exchange code|exch|venue|venue name|venue id|mic|börse|bourse|bolsa|borsa|取引所|交易所"
        );

    public static Role Date { get; } =
        Of(
            "date",
            "observation date|time period|day|datum|timestamp|as of|as of date|business date|position date|report date|"
                + "reporting date|valuation date|cob|cob date|close of business|statement date|snapshot date|clearing date|"
                + "bus date|biz dt|price date|dates|date time|stichtag|fecha|data|dato|päivä|дата|日付|日期|基準日"
        );

    public static Role Multiplier { get; } =
        Of(
            "multiplier",
            "contract multiplier|contract size|point value|mult|contract value factor|cvf|value factor|price multiplier|"
                + "contract unit|trading unit|units per contract|units per lot|lot size|multiplikator|kontraktgröße|"
                + "kontraktgrösse|kontraktgroesse|multiplicateur|quotité|taille du contrat|multiplicador|moltiplicatore|"
                + "contractgrootte|乗数|取引単位|合约乘数"
        );

    /// <summary>
    /// A lot size may be only the least that can be traded, and a unit just a word, so neither counts in a table of assets.
    /// </summary>
    public static Role ExactMultiplier { get; } =
        new("multiplier", [.. Multiplier.Headers.Except(["LOTSIZE", "TRADINGUNIT", "CONTRACTUNIT"])]);

    public static Role Currency { get; } =
        Of(
            "currency",
            "ccy|cur|curr|crncy|currency code|currency primary|trade currency|trading currency|price currency|quote currency|"
                + "contract currency|local currency|settlement currency|währung|waehrung|whg|devise|monnaie|divisa|moneda|"
                + "moeda|valuta|waluta|валюта|通貨|币种"
        );

    public string Name => name;

    /// <summary>The headers, reduced to their letters.</summary>
    public string[] Headers { get; } = [.. others.Prepend(name).Select(Names.Letters).Distinct()];

    /// <summary>A role whose usual headers are parted by |.</summary>
    public static Role Of(string name, string headers) => new(name, headers.Split('|'));

    /// <summary>This role with less usual headers too, parted by |.</summary>
    public Role Or(string headers) => new(name, [.. Headers, .. headers.Split('|')]);

    /// <summary>A header's place among the usual ones, or −1. Its unit, or a remark in brackets, is left out.</summary>
    public int Rank(string header)
    {
        int Place(string text) => Array.IndexOf(Headers, Names.Letters(text));
        int bracket = header.IndexOfAny(['(', '[']);
        return Place(header) is >= 0 and int rank ? rank
            : bracket > 0 && Place(header[..bracket]) is >= 0 and int bare ? bare
            : header.AsSpan().ContainsAny(" _%") ? Place(Unit.Without(header))
            : -1;
    }

    public bool Matches(string header) => Rank(header) >= 0;
}
