using System.Text.RegularExpressions;

namespace Closeout.Files.Tables;

/// <summary>What a figure is a number of, apart from its scale and its currency.</summary>
internal enum Part
{
    Percent,
    BasisPoints,

    /// <summary>32nds, or the least steps of a price.</summary>
    Ticks,

    /// <summary>"Relative", with no word of percent.</summary>
    Fraction,

    /// <summary>"Absolute": the price's own units.</summary>
    Points,

    /// <summary>Standard deviations, which no table is read in.</summary>
    Deviations,
}

/// <summary>What a cell, a format, a header or a title says that figures are counted in. Null is not said.</summary>
/// <param name="Scale">1,000 for thousands, and so on.</param>
/// <param name="Part">Percent and the like.</param>
/// <param name="Currency">As <see cref="CurrencyCodes.Code"/> gives it.</param>
internal readonly partial record struct Unit(double? Scale = null, Part? Part = null, string? Currency = null)
{
    /// <summary>Longer text is prose.</summary>
    private const int Longest = 300;

    private static readonly Dictionary<string, Unit> Words = (
        (IEnumerable<(string Words, Unit Unit)>)
            [
                ("HUNDREDS", new(1e2)),
                ("K THOUSAND THOUSANDS 000 000S 1000S TSD TAUSEND MILLIERS 千", new(1e3)),
                ("LAKH LAKHS", new(1e5)),
                ("M MM MN MIO MLN MILLION MILLIONS MILLIONEN MILLONES 百万", new(1e6)),
                ("CRORE CRORES", new(1e7)),
                ("B BN MRD BILLION BILLIONS MILLIARDEN MILLIARDS", new(1e9)),
                ("TEUR", new(1e3, Currency: "EUR")),
                ("千円", new(1e3, Currency: "JPY")),
                ("百万円", new(1e6, Currency: "JPY")),
                ("億円", new(1e8, Currency: "JPY")),
                ("% PCT PERCENT PERCENTAGE PERCENTAGES PROZENT", new(Part: Tables.Part.Percent)),
                ("BP BPS BASISPOINT BASISPOINTS", new(Part: Tables.Part.BasisPoints)),
                ("32NDS 64THS TICKS", new(Part: Tables.Part.Ticks)),
                ("RELATIVE REL", new(Part: Tables.Part.Fraction)),
                ("ABSOLUTE ABS POINTS PTS", new(Part: Tables.Part.Points)),
                ("SIGMA SIGMAS STANDARDDEVIATIONS", new(Part: Tables.Part.Deviations)),
            ]
    )
        .SelectMany(each => each.Words.Split(' '), (each, word) => (word, each.Unit))
        .ToDictionary();

    public bool IsNone => this == default;

    /// <summary>What a title or a header says among its other words, as in "Margin, in EUR millions" and "Shock (%)".</summary>
    public static Unit In(string text) => Phrases(text).Aggregate(default(Unit), (unit, each) => unit.Or(each.Unit));

    /// <summary>A header without the unit that follows it.</summary>
    public static string Without(string header) =>
        Phrases(header).FirstOrDefault().At is > 0 and int at ? header[..at].TrimEnd(' ', '_', '-') : header;

    /// <summary>A text that is a unit and no more, such as "USd" or "£m". Null if it has any other word.</summary>
    public static Unit? Of(string text)
    {
        Unit?[] words = [.. Tokens(text).Where(token => !IsMark(token.Value)).Select(token => OfWord(token.Value))];
        return words.Length == 0 || words.Contains(null) ? null : words.Aggregate((unit, each) => unit!.Value.Or(each!.Value));
    }

    /// <summary>A cell's figure, with its signs, and the words round it: "(EUR 1.5m)" is "(1.5)" and "EUR m".</summary>
    public static (string Figure, string Words) Split(string cell)
    {
        (int first, int last) = (cell.AsSpan().IndexOfAnyInRange('0', '9'), cell.AsSpan().LastIndexOfAnyInRange('0', '9'));
        if (first < 0 || cell.Length > Longest)
        {
            return (cell, "");
        }

        (string before, string after) = (cell[..first], cell[(last + 1)..]);
        string words = string.Join(' ', Letters().Matches($"{before} {after}").Select(word => word.Value));
        return ($"{Letters().Replace(before, "")}{cell[first..(last + 1)]}{Letters().Replace(after, "")}", words);
    }

    /// <summary>This, with whatever it leaves unsaid from another.</summary>
    public Unit Or(Unit other) =>
        new(
            Scale ?? other.Scale,
            Part is null || (Part, other.Part) is (Tables.Part.Fraction, Tables.Part.Percent) ? other.Part : Part,
            Currency is null || (CurrencyCodes.IsVague(Currency) && other.Currency is not null) ? other.Currency : Currency
        );

    /// <summary>False if both say something, and not the same. A relative move may well be in percent.</summary>
    public bool Agrees(Unit other) =>
        (Scale is null || other.Scale is null || Scale == other.Scale)
        && (Part is null || other.Part is null || Or(other).Part == other.Or(this).Part)
        && (Currency is null || other.Currency is null || CurrencyCodes.Agree(Currency, other.Currency));

    /// <summary>Such as "thousands of EUR".</summary>
    public override string ToString()
    {
        string?[] words =
        [
            Scale switch
            {
                null => null,
                1e3 => "thousands",
                1e6 => "millions",
                1e9 => "billions",
                _ => Models.Words.Count((long)Scale) + "s",
            },
            Part switch
            {
                null => null,
                Tables.Part.Percent => "%",
                Tables.Part.BasisPoints => "basis points (bp)",
                Tables.Part.Ticks => "ticks or 32nds",
                Tables.Part.Fraction => "fractions",
                Tables.Part.Deviations => "standard deviations",
                _ => "price units",
            },
            Currency,
        ];
        return string.Join(" of ", words.OfType<string>());
    }

    private static Match[] Tokens(string text) => text.Length > Longest ? [] : [.. Token().Matches(text).AsEnumerable()];

    private static bool IsMark(string token) => token is "(" or "[" or ":" or "," or ")" or "]" || Is(token, "in", "en", "of");

    private static bool Is(string token, params string[] words) => words.Contains(token, StringComparer.OrdinalIgnoreCase);

    /// <summary>A word may be a currency with a scale on either side, as in EURm and kUSD.</summary>
    private static Unit? OfWord(string word)
    {
        string code = CurrencyCodes.Code(word);
        if (CurrencyCodes.IsCode(word) || CurrencyCodes.IsVague(code) || code == CurrencyCodes.Cents || IsSpelt(word, code))
        {
            return new Unit(Currency: code);
        }

        if (Words.TryGetValue(Names.Letters(word) is ['X', '1', .. var zeros] ? zeros : Names.Letters(word), out Unit known))
        {
            return known;
        }

        Unit? Scaled(string currency, string scale) =>
            CurrencyCodes.IsCode(currency) && Words.GetValueOrDefault(scale.ToUpperInvariant()) is { Scale: not null } unit
                ? unit with { Currency = CurrencyCodes.Code(currency) }
                : null;

        return word.Length > 3 ? Scaled(word[..3], word[3..]) ?? Scaled(word[^3..], word[..^3]) : null;
    }

    /// <summary>True for a currency's sign or its name.</summary>
    private static bool IsSpelt(string word, string code) => CurrencyCodes.IsCode(code) && !Is(word, code);

    /// <summary>
    /// Each run of units' words that states a unit, and where it starts. One beside a number is part of an amount, as in
    /// "99% VaR". A lone word needs "in" or a bracket before it, or must end the text; a lone letter needs both. Percent
    /// and the plurals, such as "thousands", need neither.
    /// </summary>
    private static IEnumerable<(int At, Unit Unit)> Phrases(string text)
    {
        Match[] tokens = Tokens(text);
        string Word(int t) => t >= 0 && t < tokens.Length ? tokens[t].Value : "";
        bool IsNumber(int t) => Word(t) is [>= '0' and <= '9', ..] && OfWord(Word(t)) is null;
        for (int start = 0; start < tokens.Length; start++)
        {
            int end = start;
            while (OfWord(Word(end)) is not null || (end > start && Is(Word(end), "of") && OfWord(Word(end + 1)) is not null))
            {
                end++;
            }

            bool opened = Word(start - 1) is "(" or "[" or ":" or "," || Is(Word(start - 1), "in", "en");
            bool closed = Word(end) is "" or ")" or "]";
            bool isLetter = Is(Word(start), "k", "m", "mm", "b", "rel", "abs");
            bool isSure =
                OfWord(Word(start))?.Part == Tables.Part.Percent || Is(Word(start), "thousands", "millions", "billions");
            bool states = end > start + 1 || isSure || (end > start && (isLetter ? opened && closed : opened || closed));
            if (states && !IsNumber(start - 1) && !IsNumber(end))
            {
                Unit unit = Of(string.Join(' ', tokens[start..end].Select(token => token.Value)))!.Value;
                yield return (tokens[opened ? start - 1 : start].Index, unit);
            }

            start = Math.Max(start, end - 1);
        }
    }

    [GeneratedRegex(
        @"(?i:per ?cent(age)?\b|basis points?|standard deviations|\bx ?1,?000\b|\d+(nds|ths)|\b(1[,']?)?000s)"
            + @"|US\$|\p{L}+|\d+([.,]\d+)*|[%$€£¥₹¢()\[\]:,]"
    )]
    private static partial Regex Token();

    [GeneratedRegex(@"[\p{L}%$€£¥₹¢]+")]
    private static partial Regex Letters();
}
