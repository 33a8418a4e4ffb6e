using Closeout.Files.Tables;

namespace Closeout.Files.Sources;

/// <summary>What a download's column holds for an asset. Of those that it has, the earliest is taken as the price.</summary>
internal enum PriceField
{
    /// <summary>The one that the table's "columns" name as the price.</summary>
    Named,
    Adjusted,
    Settlement,
    Close,
    Last,
    Middle,

    /// <summary>A column with no field, or with one that is not known.</summary>
    Unknown,
    Intraday,
    Volume,
    NoPrice,
}

/// <summary>Knows fields by their usual headers.</summary>
internal static class PriceFields
{
    /// <summary>Words that say nothing of which price it is, as in "PX_LAST" and "Official closing price".</summary>
    private static readonly Vocabulary Filler = new(
        "price|prices|px|pr|prc|pric|kurs|preis|cours|prix|precio|preço|prezzo|koers|tr|of|de|di|du|official|daily|day|eod|"
            + "today|usd|eur|gbp|jpy|chf"
    );

    private static readonly (PriceField Field, Vocabulary Headers)[] Known =
    [
        (
            PriceField.Adjusted,
            new(
                "adj close|adjusted close|adjusted|adj|close adj|close adjusted|adjusted closing|adj last|bereinigt|"
                    + "bereinigter schlusskurs|clôture ajustée|cierre ajustado|調整後終値|调整后收盘价"
            )
        ),
        (
            PriceField.Settlement,
            new(
                "settle|settlement|sett|settl|setl|sttlm|dsp|final settlement|settlementpreis|abrechnungspreis|"
                    + "abrechnungskurs|compensation|liquidación|ajuste|regolamento|清算値|清算値段|清算価格|结算价"
            )
        ),
        (
            PriceField.Close,
            new(
                "close|closing|cls|close last|close value|schluss|schlusskurs|schlußkurs|clôture|cloture|fermeture|cierre|"
                    + "chiusura|fechamento|slot|slotkoers|stängning|zamknięcie|zamkniecie|закрытие|終値|收盘|收盘价|종가"
            )
        ),
        (
            PriceField.Last,
            new(
                "last|last trade|last traded|ltp|value|obs value|level|index level|nav|rate|yield|quote|mark|fixing|spot|"
                    + "letzter|zuletzt|wert|dernier|valeur|último|ultimo|valor|laatste|цена|価格|价格"
            )
        ),
        (PriceField.Middle, new("mid|middle|vwap|average|avg|weighted average|wap|mittelkurs")),
        (
            PriceField.Intraday,
            new(
                "open|opening|opn|high|hgh|low|lw|bid|ask|offer|prev close|previous close|prior settle|previous settlement|"
                    + "prev settle|adj open|adj high|adj low|eröffnung|eröffnungskurs|erster|hoch|tief|höchstkurs|tiefstkurs|"
                    + "tageshoch|tagestief|geld|brief|ouverture|haut|bas|plus haut|plus bas|apertura|abertura|máximo|mínimo|"
                    + "massimo|minimo|otwarcie|najwyższy|najniższy|始値|高値|安値|开盘|开盘价|最高|最高价|最低|最低价"
            )
        ),
        (
            PriceField.Volume,
            new(
                "volume|vol|total volume|traded volume|trading volume|adj volume|contracts traded|shares traded|volumen|stück|"
                    + "stücke|volumi|wolumen|объём|объем|出来高|取引高|成交量|거래량"
            )
        ),
        (
            PriceField.NoPrice,
            new(
                "open interest|open int|oi|change|chg|change %|% change|pct change|net change|return|returns|ret|log return|"
                    + "turnover|umsatz|trades|count|dividend|dividends|dividend amount|stock splits|split coefficient|"
                    + "split ratio|capital gains|market cap|flag|flags"
            )
        ),
    ];

    /// <summary>The field that a header names, given the header that the settings name as the price.</summary>
    public static PriceField Of(string header, string? named = null)
    {
        if (named is not null && Names.Fold(header) == Names.Fold(named))
        {
            return PriceField.Named;
        }

        int bracket = header.IndexOfAny(['(', '[']);
        PriceField field = OfWhole(bracket > 0 ? header[..bracket] : header);
        return field == PriceField.Unknown && header.AsSpan().ContainsAny(' ', '_') ? OfWhole(Unit.Without(header)) : field;
    }

    private static PriceField OfWhole(string header)
    {
        string[] words = Vocabulary.WordsOf(header);

        // Some vendors number their fields, as in "4. close".
        words = words is [[>= '0' and <= '9'], _, ..] && header[1] == '.' ? words[1..] : words;
        string telling = string.Concat(words.Where(word => !Filler.Has(word)));
        if (telling.Length == 0)
        {
            bool isPrice = words.Any(word => word is "PX" or "PRC" or "KURS" || word.Length > 4) && !header.Contains('/');
            return isPrice ? PriceField.Last : PriceField.Unknown;
        }

        int at = Array.FindIndex(Known, each => each.Headers.Has(telling));
        return at < 0 ? PriceField.Unknown : Known[at].Field;
    }
}
