using Closeout.Files.Tables;

namespace Closeout.Files.Sources;

/// <summary>What brokers and exchanges call the columns and the values of a table of trades.</summary>
internal static class FillWords
{
    /// <summary>Longer text is a remark, which may speak of another trade.</summary>
    private const int LongestLabel = 24;

    public static Role Date { get; } =
        new(
            "date",
            [
                .. "trade date|trading date|trading day|trade day|trad dt|trd dt|business date|clearing date".Split('|'),
                .. "fill date|execution date|exec date|transaction date|deal date|handelstag|約定日".Split('|'),
                .. "fill time|execution time|exec time|trade time|trade date time|executed at|filled at".Split('|'),
                .. Role.Date.Or("transact time|transaction time|time").Headers,
            ]
        );

    public static Role Quantity { get; } =
        Role.Of(
            "quantity",
            "fill quantity|fill qty|fill size|last qty|exec qty|exec quantity|execution quantity|executed quantity|executed qty|"
                + "trade quantity|trade qty|trade size|traded quantity|traded qty|filled quantity|filled qty|quantity filled|"
                + "qty filled|filled|qty|net quantity|net qty|signed quantity|lots|contracts|number of contracts|no of lots|size|"
                + "volume|shares|units|dv01|pv01|menge|anzahl|quantité|cantidad|quantità|数量|約定数量"
        );

    public static Role Price { get; } =
        Role.Of(
            "price",
            "fill price|fill px|last px|exec price|exec px|execution price|executed price|trade price|trade px|traded price|"
                + "filled price|avg fill price|average fill price|deal price|t price|px|avg price|average price|avg px|premium|"
                + "yield|rate|preis|kurs|prix|cours|precio|prezzo|約定価格|約定値段"
        );

    /// <summary>Words in a header that tell of what was done, where a bare "Price" or "Quantity" may be the order's.</summary>
    public static Vocabulary Done { get; } = new("fill|filled|exec|executed|execution|trade|trading|traded|last|business");

    /// <summary>An order's id is not among them, since its partial fills share it.</summary>
    public static Role Id { get; } =
        Role.Of(
            "id",
            "exec id|execution id|ib exec id|fill id|trade id|trd id|trade ref|trade reference|trade no|trade number|trade #|"
                + "deal id|deal ref|deal no|deal number|transaction id|match id|ticket|ticket no|uti|ref|reference"
        );

    public static Role Side { get; } = PositionWords.Side.Or("buy or sell|trade side|order side|bot/sld|bs flag|buy sell flag");

    /// <summary>Headers over a side, or over something else.</summary>
    public static Vocabulary MaybeSide { get; } = new("action|type|trade type|transaction|transaction type|way|verb");

    /// <summary>Buying or selling to open, to close, or short.</summary>
    public static Vocabulary Buys { get; } = new("b|bto|btc|bc");

    public static Vocabulary Sells { get; } = new("s|sto|stc|ss");

    /// <summary>The sides of a swap, which mean the same whichever a ladder counts as positive.</summary>
    public static Vocabulary Legs { get; } = new("pay|payer|receive|receiver");

    public static Role Bought { get; } = new("bought");

    public static Role Sold { get; } = new("sold");

    public static Role Fee { get; } = new("fee");

    public static Vocabulary Fees { get; } =
        new("fee|fees|commission|commissions|comm|comms|brokerage|charge|charges|levy|tax|taxes|duty|gebühren|frais|手数料");

    /// <summary>Words beside those that tell of a tariff, or of another amount, and not of what a trade cost.</summary>
    public static Vocabulary NoFee { get; } = new("rate|per|%|bp|bps|net of|after|before|incl|including|excl|id|code|lot");

    public static Vocabulary Scale { get; } = new("scale|scaling|factor|faktor");

    public static Role Status { get; } =
        Role.Of("status", "state|trade status|trade state|fill status|order status|ord status|exec type|exec status");

    private static Vocabulary Live { get; } =
        new(
            "filled|fill|full|fully|part|partial|partially|executed|done|complete|completed|cleared|matched|confirmed|settled|"
                + "accepted|booked|allocated|traded|trade|new|active|live|valid|ok|normal|f"
        );

    public static Vocabulary Dead { get; } =
        new(
            "cancel|cancelled|canceled|cancellation|cxl|cxld|canc|bust|busted|trade cancel|trade bust|void|voided|rejected|"
                + "reversed|reversal|deleted|annulled|unfilled|not filled|storno|storniert|annulé|取消"
        );

    public static Vocabulary Amended { get; } = new("amend|amended|amendment|correct|corrected|correction|replace|replaced");

    /// <summary>Words of an order's term, as in "Good till cancelled" and "Immediate or cancel".</summary>
    private static Vocabulary Conditional { get; } = new("good|till|til|until|or|not|on");

    public static Vocabulary No { get; } = new("n|no|false|0|");

    /// <summary>Words in a header that tell who traded.</summary>
    public static Vocabulary Parties { get; } = new("buyer|seller|buy|sell|buying|selling");

    /// <summary>True for a header that no table of prices has.</summary>
    public static bool TellsOfTrades(string header) =>
        Side.Matches(header) || PositionWords.Position.Matches(header) || PositionWords.Shorts.Has(header);

    /// <summary>True if a short label, under whatever header, says that a trade was cancelled.</summary>
    public static bool Cancels(string label) => label.Length <= LongestLabel && Dead.IsIn(label) && !Conditional.IsIn(label);

    /// <summary>True for a status with no word that casts doubt on a trade.</summary>
    public static bool IsLive(string status) => Vocabulary.WordsOf(status).All(Live.Has);
}
