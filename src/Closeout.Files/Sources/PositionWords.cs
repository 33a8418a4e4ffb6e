using Closeout.Files.Tables;

namespace Closeout.Files.Sources;

/// <summary>What brokers, exchanges and clearing houses call the columns and the values of a table of positions.</summary>
internal static class PositionWords
{
    public static Role Member { get; } =
        Role.Of(
            "member",
            "participant|name|member name|member id|participant name|participant id|firm|clearing member|member code|"
                + "participant code|clearing member id|clearing member code|clearing member name|clearing firm|"
                + "clearing participant|firm id|firm name|firm code|cm|cm id|cm code|clg mmb|mitglied|clearingmitglied|"
                + "teilnehmer|membre|adhérent|miembro|membro|participante|aderente|deelnemer|участник|参加者|清算参加者|会员|account|"
                + "account name|account id|account number|account no|account code|acct|acct id|client account id|broker|fcm|"
                + "counterparty|entity|legal entity|holder|owner|trader|fund|portfolio|book|konto|depot|compte|cuenta|conto|"
                + "conta|rekening|счёт|счет|口座|账户|client|customer|kunde"
        );

    public static Role Asset { get; } =
        Role.Asset.Or(
            "product id|product code|contract code|instrument id|instrument code|security id|series|commodity|commodity code|"
                + "code|isin|ric|cusip|sedol|produkt|kontrakt|wertpapier|wkn|produit|contrat|titre|actif|producto|contrato|"
                + "activo|instrumento|ativo|prodotto|titolo|strumento|инструмент|銘柄|商品|合约"
        );

    public static Role Position { get; } =
        Role.Position.Or(
            "net|net qty|net pos|net contracts|net lots|net balance|pos|open position|open qty|open quantity|closing position|"
                + "end position|balance|holding|holdings|shares|nettoposition|bestand|menge|anzahl|stück|stückzahl|kontrakte|"
                + "quantité|position nette|cantidad|posición|posición neta|quantità|posizione|quantidade|posição|aantal|"
                + "positie|antal|ilość|pozycja|количество|позиция|数量|建玉|持仓|dv01|pv01|bpv|pvbp|ir01|basis point value"
        );

    /// <summary>The day on which the book was taken. A time stamp is likelier a trade's.</summary>
    public static Role Date { get; } = new("date", [.. Role.Date.Headers.Except(["TIMESTAMP", "DATETIME"])]);

    public static Role Long { get; } = new("long");

    public static Role Short { get; } = new("short");

    public static Role Side { get; } =
        Role.Of(
            "side",
            "buy/sell|long/short|direction|b/s|l/s|sign|position side|buy sell indicator|long short indicator|bought/sold|"
                + "kauf/verkauf|k/v|seite|richtung|sens|achat/vente|compra/venta|lado|segno|売買|売買区分|买卖|方向"
        );

    public static Role AccountType { get; } =
        Role.Of(
            "accountType",
            "acct type|a/c type|account class|account category|origin|capacity|house/client|client/house|h/c|c/h|segregation|"
                + "seg type|kontoart|kontotyp|type de compte|tipo de cuenta|tipo conto|自己委託|口座区分|client|customer|"
                + "client name|client id|client code|client account|client account id|customer name|customer id|customer account"
        );

    /// <summary>What tells a member's accounts apart. An account comes before a client, since several may share one.</summary>
    public static Role Account { get; } =
        Role.Of(
            "account",
            "account id|account number|account no|account code|account ref|acct|acct id|acct no|a/c|margin account|"
                + "position account|clearing account|account name|sub account|konto|compte|cuenta|conto|conta|rekening|счёт|счет|"
                + "口座|账户|client account|client account id|customer account|client id|client code|customer id|client|"
                + "customer|client name|customer name|kunde"
        );

    /// <summary>Words in a header that tell of a holder.</summary>
    public static Vocabulary Holder { get; } =
        new("member|mbr|participant|firm|account|acct|broker|mitglied|konto|membre|compte");

    public static Vocabulary Broker { get; } = new("broker|clearing broker|fcm|gcm|clearer");

    /// <summary>Words in a header that tell of a code, though it may look like a figure.</summary>
    public static Vocabulary Code { get; } = new("id|no|nr|number|ref|reference|code");

    /// <summary>Words in a header that tell of a quantity.</summary>
    public static Vocabulary Quantity { get; } =
        new(
            "net|netto|position|positions|pos|quantity|qty|contracts|lots|units|shares|balance|holding|holdings|long|short|"
                + "menge|bestand|anzahl|quantité|cantidad|数量|建玉|持仓|dv01|pv01|bpv"
        );

    /// <summary>Words in a header that tell of money, of another day or of a reference, and so of no position.</summary>
    public static Vocabulary NoQuantity { get; } =
        new(
            "value|val|mv|price|px|cost|pnl|p&l|profit|gain|margin|notional|exposure|weight|%|pct|percent|limit|change|chg|"
                + "prev|previous|prior|yesterday|start|opening|beginning|sod|avg|average|id|no|ref|date|name|delta|wert|kurs|"
                + "preis|valeur|prix|cours|valor|precio|market value|前日"
        );

    /// <summary>Words in a header that tell of something by which a position may have to be multiplied.</summary>
    public static Vocabulary Scale { get; } =
        new("delta|factor|faktor|multiplier|scale|scaling|unit|uom|fx|exchange rate|conversion|ratio|tick value");

    /// <summary>Words in a header that tell of a price or an amount of money.</summary>
    public static Vocabulary Money { get; } =
        new("price|px|close|settle|settlement|cost|notional|exposure|market value|kurs|preis|prix");

    /// <summary>The same, or of what a position or a trade is worth or costs.</summary>
    public static Vocabulary Amount { get; } =
        new("price|px|cost|notional|exposure|value|values|mv|pnl|amount|amounts|margin|fee|fees|commission|commissions|wert");

    public static Vocabulary Thousands { get; } = new("000|1000|k|hundreds|thousand|thousands|million|millions|mn|mm|mio|tsd|bn");

    /// <summary>Headers of quantities that are not in contracts.</summary>
    public static Vocabulary Units { get; } = new("units|shares|nominal|stück|stückzahl");

    public static Vocabulary Longs { get; } =
        new(
            "long|longs|lng|buy|buys|bought|bot|purchase|kauf|käufe|achat|acheteur|longue|compra|comprado|comprada|largo|"
                + "larga|acquisto|lunga|koop|köp|kupno|покупка|買|買い|買建|买|多|多头|매수|receive|receiver"
        );

    public static Vocabulary Shorts { get; } =
        new(
            "short|shorts|sht|shrt|sell|sells|sold|sld|sale|verkauf|verkäufe|vente|vendeur|courte|venta|venda|vendido|vendida|"
                + "corto|corta|vendita|verkoop|sälj|sprzedaż|продажа|売|売り|売建|卖|空|空头|매도|pay|payer"
        );

    public static Vocabulary House { get; } =
        new(
            "house|hse|prop|proprietary|firm|principal|own|self|market maker|mm|non seg|non segregated|non client|"
                + "non customer|eigen|eigenhandel|eigenkonto|eigengeschäft|haus|maison|propre|propia|propio|proprio|própria|自己|自营"
        );

    public static Vocabulary Client { get; } =
        new(
            "client|clients|cli|customer|customers|cust|omnibus|osa|isa|nosa|gosa|agency|agent|seg|segregated|kunde|kunden|"
                + "kundenkonto|kundengeschäft|clientèle|cliente|clientes|clienti|terzi|terceros|klant|委託|顧客|客户|经纪"
        );

    /// <summary>Account types that say house or client, and no more.</summary>
    public static Vocabulary PlainType { get; } =
        new("h|house|hse|prop|proprietary|firm|own|c|client|clients|cli|customer|customers|cust");

    /// <summary>Words for an account in which several clients' positions are netted, unless it is said to be gross.</summary>
    public static Vocabulary Omnibus { get; } = new("omnibus|osa|nosa");

    /// <summary>Words in a header that tell one series of a product from another.</summary>
    public static Vocabulary Series { get; } =
        new(
            "expiry|expiration|expires|exp date|exp month|maturity date|maturity month|delivery month|delivery date|"
                + "delivery period|prompt|contract month|contract period|contract year|tenor|mmy|verfall|verfallsmonat|"
                + "fälligkeit|laufzeit|échéance|echeance|vencimiento|vencimento|scadenza|限月|到期"
        );

    /// <summary>What tells so only as a whole header.</summary>
    public static Vocabulary BareSeries { get; } = new("exp|maturity|delivery|month|month year|period|right");

    /// <summary>Words in a header that only options have a value under.</summary>
    public static Vocabulary OptionTerms { get; } =
        new(
            "strike|exercise price|put call|call put|p/c|c/p|option type|basispreis|ausübungspreis|exercice|ejercicio|権利行使価格|行权价"
        );

    public static Vocabulary Options { get; } =
        new("call|calls|put|puts|option|options|opt|fop|oof|optidx|optstk|ce|pe|opción|opzione");

    /// <summary>Headers of a column that names a product, and not one of its contracts.</summary>
    public static Vocabulary Product { get; } = new("underlying|product|root|commodity|basiswert|produkt|produit");

    /// <summary>Words that say that a row or a column adds others up.</summary>
    public static Vocabulary Total { get; } =
        new(
            "total|totals|subtotal|subtotals|sub total|grand total|sum|summe|zwischensumme|gesamt|gesamtsumme|gesamtergebnis|"
                + "ergebnis|insgesamt|totaux|sous total|total général|total general|totale|subtotale|totaal|subtotaal|"
                + "eindtotaal|suma|soma|summa|totalt|razem|итого|всего|合計|小計|総計|合计|小计|总计|합계|소계"
        );

    /// <summary>What says so only as a whole label.</summary>
    public static Vocabulary BareTotal { get; } = new("net|all|all members|all accounts|overall|market|alle|tous|計");

    /// <summary>What marks a row as the summary of others, or as one of them.</summary>
    public static Vocabulary Summary { get; } = new("summary|aggregate|consolidated|lot|detail|tax lot");

    public static bool IsTotal(string label) => Total.IsIn(label) || BareTotal.Has(label);

    /// <summary>1 for a text that says long, −1 for one that says short, and 0 for one that says both or neither.</summary>
    public static int SideOf(string text) => (Longs.IsIn(text) ? 1 : 0) - (Shorts.IsIn(text) ? 1 : 0);

    public static bool IsOption(string text) => Options.Has(text) || Sources.Series.OfSymbol(text) is not null;

    public static bool IsClient(string text) => Client.IsIn(text) && !House.IsIn(text);

    /// <summary>True for what a header may say under an asset's or a member's name.</summary>
    public static bool IsField(string text) =>
        Longs.Has(text) || Shorts.Has(text) || Position.Matches(text) || Client.Has(text) || House.Has(text);
}
