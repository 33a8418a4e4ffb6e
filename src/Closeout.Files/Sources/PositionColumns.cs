using System.Text.RegularExpressions;
using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>
/// Gives the columns of a table of positions their roles: by the settings, then by their headers, and then by what they hold.
/// The assets run across the header (a wide table) or down a column; if down, the members may run across.
/// </summary>
internal sealed partial class PositionColumns : QuantityTable
{
    private const int NotYetKnown = -2;

    /// <summary>The keys of "columns" that are no assets.</summary>
    private static readonly string[] RoleKeys =
        "member asset position long short side accountType account multiplier currency date".Split();

    private readonly Heading[] headings;

    /// <summary>Each line's asset, once it is known.</summary>
    private readonly int[] assetOnLine;
    private readonly ContractRow?[] contracts;
    private string? cureForOptions;

    private PositionColumns(Table table, Heading[]? stacked, IReadOnlyList<string> names, NameIndex index, ContractRow?[] rows)
        : base(table)
    {
        assetOnLine = new int[table.Grid.Rows[^1].Line + 1];
        Array.Fill(assetOnLine, NotYetKnown);
        Assets = index;
        headings = [.. table.Headers.Select((text, column) => stacked?.ElementAtOrDefault(column) ?? HeadingOf(text))];
        foreach (string key in table.Source.Columns.Keys.Concat(table.Source.Joins.Keys).Where(RoleKeys.Contains))
        {
            Take(table.Require(key), key);
        }

        contracts = rows;
        Values = [.. AssetsAcross(names), .. SymbolsAcross()];
        Values.ForEach(value => Take(value.Column, "positions"));
        Matcher = Values.Count > 0 ? null : SeriesMatcher.For(table, Unignored, index, contracts);
        (int Column, string Role)[] terms = [.. Matcher?.Roles ?? []];
        Array.ForEach(terms, term => Take(term.Column, term.Role));
        Asset = Values.Count > 0 ? -1 : Matcher?.Labels[0] ?? Take(FindAsset(names), "asset");
        Sure = Asset >= 0 ? WithAssets() : table.Body.FindAll(row => Values.Exists(value => row.IsNumber(value.Column)));
        Multiplier = Take(FindMultiplier(), "multiplier");
        Currency = Take(Named(Role.Currency), "currency");
        Date = Take(Named(PositionWords.Date), "date");
        Series = [.. Free.Where(IsSeries)];
        Array.ForEach(Series, column => Take(column, "series"));
        Series = [.. terms.Select(term => term.Column).Where(column => column != Asset && !table.IsJoined(column)), .. Series];
        Side = Take(Sides.Find(this), "side");
        AccountType = Take(Accounts.Find(this, byHeader: false), "account type");
        Member = Take(new MemberColumns(this).Find(), "member");
        AccountType = AccountType >= 0 ? AccountType : Take(Accounts.Find(this, byHeader: true), "account type");
        if (Asset >= 0)
        {
            Values = Member < 0 ? new MemberColumns(this).Across(headings) : [];
            Values = Values.Count > 0 ? Values : QuantityColumns.Of(this, [.. Free.Where(HoldsNumbers)]);
            Values.ForEach(value => Take(value.Column, value.Role));
        }

        Account = AccountType >= 0 || Values.Exists(value => value.OfClients) ? Take(Accounts.FindIds(this), "account") : -1;

        // A column of one code throughout may be the account's own currency.
        bool HasCodes(int column) => Says(column, 1).Any(CurrencyCodes.IsCode) && Says(column, 2).Length > 1;
        int[] coded = Currency < 0 && Asset >= 0 ? [.. Free.Where(HasCodes)] : [];
        Currency = coded.Length == 0 ? Currency : Take(table.CurrencyColumn([.. table.AllColumns.Except(coded)]), "currency");

        // "Alpha MN" is a name, unless every name has that unit.
        int[] across = [.. Values.Where(value => value.Asset >= 0 || value.Member is not null).Select(value => value.Column)];
        bool shareUnit = across.Length > 1 && across.All(column => table.UnitOf(column).Scale is not null);
        table.AreNames(across.Where(column => !shareUnit && !(Asset < 0 && table.Headers[column].EndsWith(')'))));
        if (shareUnit && Asset >= 0)
        {
            Values = Values.ConvertAll(value => value with { Member = Unit.Without(value.Member!) });
        }
    }

    /// <summary>The market's assets, as this table spells them.</summary>
    public NameIndex Assets { get; }

    /// <summary>True if every row names an asset of the market, so that none is a note or a total of assets.</summary>
    public bool AllHaveAssets => Asset >= 0 && Sure.Count == Table.Body.Count;

    /// <summary>Expiries, strikes and the like, which tell a product's contracts apart.</summary>
    public int[] Series { get; } = [];

    public bool MarketHasTerms => Array.Find(contracts, row => row is not null) is { Layout.HasTerms: true };

    /// <summary>What to add where this table has options' terms, and the market has none. Otherwise empty.</summary>
    public string CureForOptions =>
        !MarketHasTerms && new SeriesColumns(Table, Unignored) is { HasOptions: true } or { Symbol: >= 0 }
            ? " To value options by their terms, give the market a table of \"contracts\" with each one's underlying, type, "
                + "strike and expiry, and its volatility or its price. If this table has them, name it there too."
            : "";

    private int[] Unignored => [.. Table.AllColumns.Where(column => !Table.IsIgnored(column))];

    public static PositionColumns Open(TableSource source, IReadOnlyList<string> assets, ContractRow?[] contracts, ReadLog log)
    {
        Role[] heads =
        [
            PositionWords.Member,
            PositionWords.Asset,
            PositionWords.Position,
            PositionWords.Long,
            PositionWords.Short,
        ];

        // Where the assets are the rows of a table of contracts, their names have an index already.
        string[] spelt = [.. source.Columns.Count + source.Joins.Count == 0 ? assets : assets.Select(source.Spelling)];
        NameIndex index = contracts is [{ Layout.Names: var known }, ..] && known.All.SequenceEqual(spelt) ? known : new(spelt);
        (Grid grid, int at) = TableReader.Find(source, assets, heads, log, index);
        Heading[]? stacked = null;
        if (TwoRows(grid, at) is var (names, fields))
        {
            stacked = Heading.Stack(grid.Rows[names], grid.Rows[fields]);
            (grid, at) = Heading.Flatten(grid, names, fields, stacked);
        }

        Role[] roles = [.. heads, PositionWords.Side, PositionWords.AccountType, PositionWords.Account];
        Table table = ExchangeRows.Open(source, (grid, at), roles, log, mayBeListing: true);
        return new PositionColumns(table, stacked, assets, index, contracts);
    }

    /// <summary>The place in the market of the asset that a row names; −1 if it names none.</summary>
    public int AssetOf(Row row)
    {
        // An empty cell is not remembered, since it may yet be filled from above.
        ref int known = ref assetOnLine[row.Line];
        if (known == NotYetKnown && Asset >= 0)
        {
            int found = Matcher?.Find(row) ?? row.Find(Asset, Assets);
            known = found >= 0 || row.Has(Asset) ? found : NotYetKnown;
        }

        return Math.Max(known, -1);
    }

    /// <summary>As <see cref="AssetOf"/>, for a row that has been asked about.</summary>
    public int AssetOn(int line) => Math.Max(assetOnLine[line], -1);

    /// <summary>Logs that a row of a long table names no asset of the market.</summary>
    public void ReportUnknown(Row row)
    {
        if (Matcher?.Explain(row) == true)
        {
            return;
        }

        string name = row.Text(Asset);
        if (name.Length == 0)
        {
            Table.Log.Error(
                Table.At(row, Asset),
                "this position has no asset, and is no total of the rows beside it. Name its asset, or remove the row."
            );
            return;
        }

        string fault = $"the market has no asset {Words.Quote(name)}.";
        string ofOptions = Sources.Series.OfSymbol(name) is null ? "" : cureForOptions ??= CureForOptions;
        Assets.ReportUnknown(name, Table.At(row, Asset), cure => $"{fault} {cure}{ofOptions}", Table.Log);
    }

    /// <summary>True for a column headed just "Name", which may be the member's or the security's.</summary>
    public bool IsName(int column) => Names.Letters(Table.Headers[column]) == "NAME";

    public bool HoldsNumbers(int column) => Says(column, 1).Any(NumberText.IsNumber) || Says(column).Any(NumberText.IsNumber);

    /// <summary>
    /// The rows of names and of fields, where the header has both: Oil over Long and Short, or Long over Oil and Gas.
    /// </summary>
    private static (int Names, int Fields)? TwoRows(Grid grid, int at)
    {
        bool HasFields(int i) =>
            i >= 0
            && i < grid.Rows.Count
            && grid.Rows[i].Texts.Count(PositionWords.IsField) > 1
            && !grid.Rows[i].Cells.Any(NumberText.IsNumber);
        bool repeats = grid.Rows[at].Texts.CountBy(Names.Fold).Any(text => text.Value > 1);
        if (HasFields(at + 1) && !grid.Rows[at + 1].HasCellsOf(grid.Rows[at]))
        {
            return (at, at + 1);
        }

        if (repeats && at > 0 && grid.Rows[at - 1].Texts.Count() > 1)
        {
            return HasFields(at) ? (at - 1, at) : (at, at - 1);
        }

        return null;
    }

    /// <summary>The rows that name an asset. One asset's rows often follow each other, and it is then looked up once.</summary>
    private List<Row> WithAssets()
    {
        Row? above = null;
        bool allHave = true;
        foreach (Row row in Table.Body)
        {
            if (Matcher is null && above is not null && row.Repeats(above, Asset))
            {
                assetOnLine[row.Line] = assetOnLine[above.Line];
            }

            allHave &= AssetOf(row) >= 0;
            above = row;
        }

        return allHave ? Table.Body : Table.Body.FindAll(row => AssetOf(row) >= 0);
    }

    /// <summary>An asset's name may have a scale after it, as in "Oil (000s)".</summary>
    private Heading HeadingOf(string text) =>
        Assets.Find(text) < 0 && Unit.In(text).Scale is not null && Assets.Find(Unit.Without(text)) >= 0
            ? new(Unit.Without(text), Role.Position.Name)
            : Heading.Of(text, name => Assets.Find(name) >= 0, PositionWords.IsField);

    private IEnumerable<QuantityColumn> AssetsAcross(IReadOnlyList<string> names)
    {
        ILookup<int, int> withFields = Free.Where(column => headings[column].Field.Length > 0)
            .ToLookup(column => Assets.Find(headings[column].Name));

        // Names that differ only in case may be meant by one header.
        IEnumerable<int> headed = Table.Headers.Any(header => Assets.Find(header) < 0 && Assets.HasLike(header))
            ? Enumerable.Range(0, names.Count)
            : headings.Select(heading => heading.Name).Concat(Table.Headers).Select(name => Assets.Find(name));
        List<QuantityColumn> Own(int j) =>
            Table.Column(names[j]) is >= 0 and int plain && !HasRole(plain)
                ? [new(plain)]
                : QuantityColumns.Among(Table, [.. withFields[j]], column => headings[column].Field);
        IEnumerable<int> assets = headed.Where(j => j >= 0 && !Table.Source.Gives(Role.Asset)).Distinct().Order();
        return assets.SelectMany(Own, (j, value) => value with { Asset = j });
    }

    /// <summary>The headers that are OCC symbols of contracts with other names.</summary>
    private IEnumerable<QuantityColumn> SymbolsAcross()
    {
        var index = new Lazy<SeriesIndex>(() => new(contracts));
        int Find(string header) =>
            Assets.Find(header) < 0 && Sources.Series.OfSymbol(header) is var (root, terms)
                ? index.Value.Find(root, "", terms, isSymbol: true)
                : -1;
        return Free.Select(at => new QuantityColumn(at) { Asset = Find(Table.Headers[at]) }).Where(value => value.Asset >= 0);
    }

    /// <summary>
    /// The column that names most of the market's assets; of several, the one with the most usual header.
    /// </summary>
    private int FindAsset(IReadOnlyList<string> names)
    {
        if (Table.Source.Gives(Role.Asset))
        {
            return Table.Require(Role.Asset);
        }

        int[] usual = [.. Ranked(PositionWords.Asset)];
        int named = usual.FirstOrDefault(column => !IsName(column), -1);

        // No column can beat one that names every asset, and none names thousands by chance.
        int enough = Math.Min(names.Count, Limits.Assets);
        int Count(int column)
        {
            var seen = new bool[names.Count];
            int distinct = 0;
            for (int i = 0; i < Table.Body.Count && distinct < enough; i++)
            {
                if (Table.Body[i].Find(column, Assets) is >= 0 and int j && !seen[j])
                {
                    seen[j] = true;
                    distinct++;
                }
            }

            return distinct;
        }

        (int best, int count) = (-1, 0);
        foreach (int column in usual.Concat(Free).Distinct().TakeWhile(_ => count < enough))
        {
            (best, count) = Count(column) is int found && found > count ? (column, found) : (best, count);
        }

        if (count > 0 && (named < 0 || !Role.Currency.Matches(Table.Headers[best])))
        {
            return best;
        }

        if (named < 0)
        {
            throw Table.HeaderPlace.Fail(
                $"no column is named after an asset of the market ({Words.List(names)}), or holds their names. Rename them, "
                    + $"or map them with this table's \"columns\".{CureForOptions}"
            );
        }

        string[] shown = [.. Table.Body.Select(row => row.Text(named)).Where(text => text.Length > 0).Distinct()];
        int other = Free.FirstOrDefault(
            column => Table.Body.Exists(row => Assets.Find($"{row.Text(named)} {row.Text(column)}") >= 0),
            -1
        );
        string Cure() => other < 0 ? Assets.Suggest(shown[0]) : $"Join two columns with {JoinSetting(named, [other])}.";
        return Count(named) > 0 || shown.Length == 0
            ? named
            : throw Table.AtHeader(named).Fail($"the market has no asset {Words.List(shown, "or")}. {Cure()}{CureForOptions}");
    }

    /// <summary>The setting that joins other columns to the asset's.</summary>
    public string JoinSetting(int asset, IEnumerable<int> others)
    {
        IEnumerable<string> first = Table.Source.Joins.GetValueOrDefault(Role.Asset.Name) ?? [Table.Headers[asset]];
        IEnumerable<string> all = first.Concat(others.Select(column => Table.Headers[column]));
        return $"\"columns\": {{\"asset\": [{string.Join(", ", all.Select(header => $"\"{header}\""))}]}}";
    }

    /// <summary>A "contract unit" may be just the word "barrels".</summary>
    private int FindMultiplier()
    {
        int column = Named(Role.Multiplier);
        bool isUnit = column >= 0 && Names.Letters(Table.Headers[column]).EndsWith("UNIT", StringComparison.Ordinal);
        return isUnit && !Says(column).Any(text => text.Any(char.IsAsciiDigit)) ? -1 : column;
    }

    private bool IsSeries(int column)
    {
        string header = Table.Headers[column];
        bool byWord = PositionWords.Series.IsIn(header) || PositionWords.OptionTerms.IsIn(header);
        if (PositionWords.BareSeries.Has(header) || PositionWords.Series.Has(header) || PositionWords.OptionTerms.Has(header))
        {
            return true;
        }

        if (Asset < 0 || PositionWords.Member.Matches(header) || PositionWords.Holder.IsIn(header))
        {
            return false;
        }

        // Beside "Underlying", the symbol is the contract's; and so it is where it only adds to the asset's name.
        bool Extends(Row row) => row.Text(column).StartsWith(row.Text(Asset), StringComparison.OrdinalIgnoreCase);
        bool namesContracts =
            PositionWords.Asset.Matches(header)
            && (PositionWords.Product.IsIn(Table.Headers[Asset]) || Sure.All(Extends))
            && !DescribesAsset(column);
        return byWord
            || namesContracts
            || Says(column, DateColumns.SampleRows).Any(PositionWords.IsOption)
            || (!QuantityColumns.MayBe(header) && Says(column).Length > 0 && Says(column).All(ContractMonth().IsMatch));
    }

    /// <summary>202606, 2026-06 and Jun-26.</summary>
    [GeneratedRegex(@"^(20[2-9]\d[-/]?(0[1-9]|1[0-2])|(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[- ]?(20)?[2-9]\d)$")]
    private static partial Regex ContractMonth();

    /// <summary>True if a column says one thing of each asset, as the security's name does.</summary>
    public bool DescribesAsset(int column) => Asset >= 0 && Sure.Where(row => row.Has(column)).Split(AssetOf, column) is null;
}
