using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>One field of one asset in a table.</summary>
/// <param name="Asset">The asset's place among those wanted.</param>
/// <param name="Heading">Its name and its field, as written.</param>
/// <param name="Field">What the field is.</param>
/// <param name="Column">Where its values are.</param>
/// <param name="Rows">Its rows in a long table. Null where it has the whole column.</param>
internal sealed record Offer(int Asset, Heading Heading, PriceField Field, int Column, List<Row>? Rows = null)
{
    /// <summary>True if only the title of its sheet or file names the asset.</summary>
    public bool ByTitle { get; init; }
}

/// <summary>
/// What one sheet or file of a history offers for the wanted assets. An asset is named by a header, by a column of a long
/// table, or else by the name of the sheet or the file.
/// </summary>
internal sealed class PriceSheet
{
    private static readonly Role Asset = Role.Asset.Or(
        "ric|isin|code|id|series|series id|unique id|sym|tckr symb|product id|product code|contract code|instrument id|"
            + "security id|variable|wkn|wertpapier|produkt|titre|produit|activo|titolo|ativo|銘柄|銘柄コード|代码"
    );
    private static readonly Role[] Roles = [Asset, PriceLayout.Date, Role.Currency];

    private readonly TableSource source;
    private readonly string title;
    private readonly string[] spellings;
    private readonly NameIndex wanted;
    private readonly string? namedField;

    /// <summary>Null unless the rows of a long table of marks may name contracts by their terms.</summary>
    private readonly SeriesMatcher? series;

    private readonly Dictionary<Role, ILookup<int?, int>> described = [];

    /// <summary>Reads the layout of a grid, which is called <paramref name="name"/> in its workbook or zip.</summary>
    public PriceSheet(TableSource source, string name, Grid grid, PriceFiles files, ReadLog log)
    {
        this.source = source;
        (Assets, OfMarks) = (files.Assets, files.OfMarks);
        title = name.Length > 0 ? name : source.Path;
        spellings = [.. files.Assets.Select(source.Spelling)];
        wanted = new NameIndex(spellings);
        namedField = source.Columns.GetValueOrDefault("price");
        if (PriceLayout.Turned(source, grid, Roles, OfMarks, log) is { } turned)
        {
            // The rows are filtered and joined already, and what named a column names a row.
            grid = turned;
            source = source.Unfiltered with { Columns = ImmutableDictionary<string, string>.Empty, IgnoredColumns = [] };
        }

        (int anchor, int found) = TableReader.FindHeader(grid, IsHeading, IsName);
        grid = OfMarks ? TitleDate.Add(source, grid, anchor, PriceLayout.Date, log) : grid;
        int start = PriceLayout.FirstDated(grid, found > 0 ? anchor : 0);
        Head = grid.Rows[..(start < 0 ? anchor + 1 : start)];
        (grid, int headerAt, Headings) = FindHeadings(grid);
        Table = new Table(source, grid, headerAt, Roles, log);
        bool isBlank = OfMarks && Table.Body.Count == 0;
        Offers = isBlank ? [] : [.. Wide()];
        if (Offers.Count == 0 && !isBlank)
        {
            int[] free = [.. Table.AllColumns.Where(column => !Table.IsIgnored(column) && !Table.IsJoined(column))];
            series = SeriesMatcher.For(Table, free, wanted, files.Contracts);
            AssetColumn = series?.Labels[0] ?? FindAssetColumn();
            Terms = OfMarks ? [.. Table.Ranked(SeriesWords.Expiry, free), .. Table.Ranked(SeriesWords.Strike, free)] : [];
            Offers = [.. AssetColumn >= 0 ? Long() : Single()];
        }
    }

    public Table Table { get; }

    public IReadOnlyList<string> Assets { get; }

    /// <summary>The rows above the first date.</summary>
    public List<Row> Head { get; }

    /// <summary>One for each of the file's own columns.</summary>
    public Heading[] Headings { get; }

    /// <summary>The column that names the assets of a long table; −1 in any other.</summary>
    public int AssetColumn { get; } = -1;

    /// <summary>The columns of expiries and strikes in a table of marks, which are no dates or prices of it.</summary>
    public int[] Terms { get; } = [];

    public bool OfMarks { get; }

    public IEnumerable<(int Column, string Role)> Labels => series?.Roles ?? [(AssetColumn, "asset")];

    public List<Offer> Offers { get; }

    /// <summary>True for a text that a price table's header may hold.</summary>
    public static bool IsUsualHeading(string text) =>
        text.Length is > 0 and <= 60
        && char.IsLetter(text.TrimStart('<').FirstOrDefault())
        && (Roles.Any(role => role.Matches(text)) || PriceFields.Of(text) != PriceField.Unknown);

    /// <summary>Everything here that could be an asset's name. A sheet among several may well be one asset's.</summary>
    public IEnumerable<string> PossibleNames(bool amongSeveral)
    {
        int[] textual = [.. Table.AllColumns.Where(column => Sample(column).Any(row => IsLabel(row[column])))];
        IEnumerable<string> inColumns = (AssetColumn >= 0 ? [AssetColumn] : textual).SelectMany(column =>
            Table.Body.Select(row => row.Text(column)).Distinct()
        );
        IEnumerable<string> inHead = Head.Where(row => !IsDatedRemark(row))
            .SelectMany(row => row.Texts.Where(text => !IsField(text) || !IsRowOfFields(row)))
            .SelectMany(text => Heading.Splits(text, IsField).Select(split => split.Name).Prepend(text))
            .Where(text => !Roles.Any(role => role.Matches(text)) && !Role.Member.Matches(text) && !Role.Position.Matches(text));
        bool namesNone = AssetColumn < 0 && (amongSeveral || IsOneAsset([.. Fields()]));
        return (AssetColumn >= 0 ? inColumns : inHead.Concat(inColumns))
            .Concat(namesNone ? TitleNames() : [])
            .Where(text => text.Length is > 0 and <= Limits.NameLength);
    }

    /// <summary>Those of them that are no asset's.</summary>
    public IEnumerable<string> OtherNames(bool amongSeveral)
    {
        HashSet<string> matched = series is null ? [] : [.. Offers.SelectMany(offer => offer.Rows!).Select(Name)];
        return PossibleNames(amongSeveral).Where(name => !IsName(name) && !matched.Contains(name));
    }

    /// <summary>The assets that a text names among its words, with −1 for one that has a column but is not wanted.</summary>
    public int[] AssetsIn(string text)
    {
        bool IsOther(string run) => !IsUsualHeading(run) && Array.Exists(Headings, heading => heading.Name == run);
        return [.. Runs(text).Where(run => IsName(run) || IsOther(run)).Select(run => wanted.Find(run))];
    }

    /// <summary>The columns with a role that describe an offer: those for all assets, and those that bear its name.</summary>
    public IEnumerable<int> Beside(Offer offer, Role role)
    {
        if (!described.TryGetValue(role, out ILookup<int?, int>? columns))
        {
            // Null stands for every asset.
            int? Owner(string header) =>
                role.Matches(header)
                    ? null
                    : Heading.Splits(header, role.Matches).Select(split => wanted.Find(split.Name)).Append(-1).Max();
            columns = described[role] = Table
                .AllColumns.Where(each =>
                    each != AssetColumn && !IsName(Table.Headers[each]) && !Table.IsIgnored(each) && !Table.IsJoined(each)
                )
                .ToLookup(each => Owner(Table.Headers[each]));
        }

        return columns[offer.Asset].Concat(columns[null]).Where(column => column != offer.Column);
    }

    private static bool IsOneAsset((int Column, PriceField Field)[] figures) =>
        figures.Length == 1 || figures.Any(each => each.Field != PriceField.Unknown);

    private static bool IsLabel(object? cell) =>
        cell is string && !NumberText.IsGap(cell) && !PriceLayout.IsQuote(cell) && !DateText.IsDate(cell);

    private static bool IsDatedRemark(Row row) => row.Width < 3 && row.Cells.Any(DateText.IsSpeltOut);

    /// <summary>True if a lower row heads columns that the upper one leaves empty, as fields in any language do.</summary>
    private static bool Spans(Row upper, Row lower) =>
        !lower.Cells.Any(cell => PriceLayout.IsQuote(cell) || DateText.IsDate(cell))
        && Enumerable.Range(1, lower.Width - 1).Any(column => upper[column] is null && lower[column] is not null);

    private string Name(Row row) => row.Text(AssetColumn);

    private bool IsName(string text) => wanted.Find(text) >= 0;

    private bool IsField(string text) => FieldOf(text) != PriceField.Unknown;

    private PriceField FieldOf(string text) => PriceFields.Of(text, namedField);

    private bool IsHeading(string text) =>
        text.Length > 0
        && (
            IsName(text)
            || source.NamedHeaders.Contains(text)
            || IsUsualHeading(text)
            || (!char.IsDigit(text[^1]) && IsName(HeadingOf(text).Name))
        );

    /// <summary>A unit after a name, as in "Oil (USD)", stands as its field.</summary>
    private Heading HeadingOf(string text) =>
        Heading.Of(text, IsName, IsField) is var heading
        && !IsName(heading.Name)
        && Unit.Without(text) is var bare
        && IsName(bare)
            ? new(bare, text[bare.Length..].Trim(' ', '_', '-'))
            : heading;

    private bool IsRowOfFields(Row row) =>
        row.Texts.Count(IsField) is var fields && fields > 1 && 2 * fields >= row.Texts.Count();

    private IEnumerable<Row> Sample(int column) => Table.Body.Where(row => row.Has(column)).Take(DateColumns.SampleRows);

    /// <summary>
    /// The header is the row that names most assets, with the row of fields that goes with it, if there is one.
    /// </summary>
    private (Grid Grid, int HeaderAt, Heading[] Headings) FindHeadings(Grid grid)
    {
        Heading[] Own(Row row) => [.. Enumerable.Range(0, row.Width).Select(row.Text).Select(HeadingOf)];
        int Best(Func<Row, int> score, int except = -1)
        {
            (int Score, int At) best = Head.Select((row, i) => (i == except ? 0 : score(row), i)).Max();
            return best.Score > 0 ? best.At : -1;
        }

        // Among Open, High and Close, Low is not the ticker LOW.
        int Named(Row row)
        {
            string[] names = [.. Own(row).Select(heading => heading.Name).Where(IsName).Distinct()];
            bool strict = names.Any(IsField) && IsRowOfFields(row);
            return names.Count(name =>
                !strict || !IsField(name) || spellings.Contains(name) || source.Columns.Values.Contains(name)
            );
        }

        int names = Best(Named);
        bool TellsUnit(Row row) => row.Texts.ToArray() is [string title] && !Unit.In(title).IsNone;
        int fields = Best(row => TellsUnit(row) ? 0 : row.Texts.Count(IsField), except: names);
        if (names >= 0 && fields < 0 && Spans(Head[names], Head[^1]))
        {
            fields = Head.Count - 1;
        }

        if (names >= 0 && fields >= 0 && Own(Head[names]).All(heading => heading.Field.Length == 0))
        {
            Heading[] stacked = Heading.Stack(Head[names], Head[fields]);
            (Grid flat, int at) = Heading.Flatten(grid, names, fields, stacked);
            return (flat, at, stacked);
        }

        if (names >= 0)
        {
            return (grid, names, Own(Head[names]));
        }

        int header = Best(row => row.Cells.Any(DateText.IsSpeltOut) ? 0 : row.Texts.Sum(text => IsHeading(text) ? 2 : 1));
        if (header < 0)
        {
            throw TableReader.NoHeader(grid, spellings.Prepend(Role.Date.Name));
        }

        return (
            grid,
            header,
            [.. Enumerable.Range(0, Head[header].Width).Select(column => new Heading("", Head[header].Text(column)))]
        );
    }

    private IEnumerable<Offer> Wide()
    {
        for (int column = 0; column < Headings.Length; column++)
        {
            Heading heading = Headings[column];
            if (
                heading.Name.Length == 0
                || wanted.Find(heading.Name) is not (>= 0 and int asset)
                || PriceLayout.Date.Matches(heading.Field)
            )
            {
                continue;
            }

            // A name over its own dates belongs to the column after them.
            bool beforeEmpty = (Headings.ElementAtOrDefault(column + 1)?.Text ?? "").Length == 0;
            bool mayBeDates =
                Table.Body.Take(1).Any(row => DateText.IsSpeltOut(row[column])) || (beforeEmpty && Sample(column + 1).Any());
            bool overDates = mayBeDates && DateColumns.HoldsDates(Table.Body.Select(row => row[column]));
            bool isText = Role.Currency.Matches(heading.Field) || Asset.Matches(heading.Field);
            if (overDates && heading.Field.Length == 0 && beforeEmpty)
            {
                yield return new Offer(asset, heading, PriceField.Unknown, column + 1);
            }
            else if (!overDates && !isText && (heading.Field.Length == 0 || !Table.IsIgnored(column)))
            {
                yield return new Offer(asset, heading, FieldOf(heading.Field), column);
            }
        }
    }

    private int FindAssetColumn()
    {
        if (Table.Source.Gives(Role.Asset))
        {
            return Table.Require(Role.Asset);
        }

        int Rank(int column) => Asset.Rank(Table.Headers[column]);
        int Matches(int column) => Table.Body.Select(row => row.Text(column)).Distinct().Count(IsName);

        // Exchange rates are named by their currency, but one asset's download just says what it is quoted in.
        bool MayName(int column) =>
            Role.Currency.Matches(Table.Headers[column])
                ? !TitleNames().Any(IsName)
                : Rank(column) >= 0 || Sample(column).Any(row => IsLabel(row[column]));
        int[] labels = [.. Table.AllColumns.Where(column => !Table.IsIgnored(column) && MayName(column))];
        (int Matches, bool Named, int Order, int Column) best = labels
            .Select(column => (Matches(column), Rank(column) >= 0, -Rank(column), column))
            .DefaultIfEmpty()
            .Max();
        bool namedByTitle = best.Matches == 0 && TitleNames().Any(IsName);
        return best.Matches > 0 || (best.Named && !namedByTitle && spellings.Length > 0) ? best.Column : -1;
    }

    /// <summary>The columns of figures, each with what its header says that it is. One of marks may have none yet.</summary>
    private IEnumerable<(int Column, PriceField Field)> Fields() =>
        Table
            .AllColumns.Where(column =>
                Table.Headers[column].Length > 0 && !Table.IsSettled(column) && !PriceLayout.Date.Matches(Table.Headers[column])
            )
            .Where(column =>
                (OfMarks && FieldOf(Table.Headers[column]) <= PriceField.Last)
                || (
                    FieldOf(Table.Headers[column]) == PriceField.Volume
                    && Sample(column).Any(row => row.Text(column) is [>= '0' and <= '9', ..])
                )
                || (
                    Sample(column).Any(row => PriceLayout.IsQuote(row[column]))
                    && !Table.IsRowCounter(column, [.. Sample(column)])
                )
            )
            .Select(column => (column, FieldOf(Table.Headers[column])));

    private IEnumerable<Offer> Long()
    {
        int date = new DateColumns(Table, Headings, [AssetColumn, .. Terms]).Main;
        Table.FillDown([date, AssetColumn]);
        int[] labels = [date, AssetColumn, .. Terms];
        (int Column, PriceField Field)[] figures = [.. Fields().Where(each => !labels.Contains(each.Column))];

        // The fields may be rows too, beside one column of values.
        int fields = Table.AllColumns.FirstOrDefault(
            column =>
                column != AssetColumn
                && Sample(column).Count(row => IsLabel(row[column]) && IsField(row.Text(column))) * 2 > Sample(column).Count(),
            -1
        );
        fields = figures.Length == 1 ? fields : -1;
        int AssetOf(Row row) => series?.Find(row) ?? wanted.Find(Name(row));
        foreach (var rows in Table.Body.GroupBy(row => (Asset: AssetOf(row), Field: row.Text(fields))))
        {
            List<Row> own = [.. rows];
            foreach ((int column, PriceField _) in rows.Key.Asset < 0 ? [] : figures)
            {
                var heading = new Heading(spellings[rows.Key.Asset], fields < 0 ? Table.Headers[column] : rows.Key.Field);
                yield return new Offer(rows.Key.Asset, heading, FieldOf(heading.Field), column, own);
            }
        }
    }

    /// <summary>One asset's download, which only its title names.</summary>
    private IEnumerable<Offer> Single()
    {
        string? name = TitleNames().FirstOrDefault(IsName);
        Offer Of(int column, PriceField field) =>
            new(wanted.Find(name!), new(name!, Table.Headers[column]), field, column) { ByTitle = true };
        return name is null
            ? []
            : Fields()
                .Where(each =>
                    !DateColumns.HoldsDates(Table.Body.Select(row => row[each.Column])) || each.Field != PriceField.Unknown
                )
                .Select(each => Of(each.Column, each.Field));
    }

    /// <summary>Each run of whole words in a short text, the longest first.</summary>
    private static IEnumerable<string> Runs(string text)
    {
        const int MaxLength = 80;
        int[] breaks = [-1, .. Enumerable.Range(0, text.Length).Where(i => " _-.,:;()[]".Contains(text[i])), text.Length];
        return (text.Length > MaxLength ? [] : breaks)
            .SelectMany(start => breaks.Where(end => end > start + 1).Select(end => text[(start + 1)..end]))
            .Where(run => run == run.Trim())
            .OrderByDescending(run => run.Length);
    }

    /// <summary>What the sheet's name, the file's, or a title may call an asset.</summary>
    private IEnumerable<string> TitleNames()
    {
        static string Stem(string path) =>
            Path.GetFileNameWithoutExtension(path.EndsWith(".gz", StringComparison.Ordinal) ? path[..^3] : path);
        string[] titles =
        [
            title.Contains('.') && Path.GetExtension(title).Length > 3 ? Stem(title) : Path.GetFileName(title),
            Stem(source.Path),
            .. Head.Where(row => row.Line < Table.HeaderPlace.Line && row.Texts.Count() <= 2)
                .Take(10)
                .SelectMany(row => row.Texts),
        ];
        return titles.SelectMany(Runs);
    }
}
