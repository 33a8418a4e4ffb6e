using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>A table of contracts: how each trades, what it is written on, and an option's terms.</summary>
internal sealed class ContractTable
{
    private static readonly Role Delta = new("delta");
    private static readonly Role Basis = Role.Of("basisVolatility", "basis vol|basis risk");
    private static readonly Role Spread = Role.Of("spread", "bid ask spread|bid ask|bid offer spread|bid offer");

    private static readonly Role Volume = Role.Of(
        "volume",
        "daily volume|average daily volume|avg daily volume|adv|adtv|average volume|avg volume|traded volume"
    );

    /// <summary>The roles that any contract may have: three that hold text, and then those that hold numbers.</summary>
    private static readonly Role[] Common =
    [
        SeriesWords.PlainUnderlying,
        Role.Currency,
        Role.Package,
        Role.ExactMultiplier,
        Delta,
        Basis,
        Volume,
        Spread,
    ];

    private readonly NameIndex packages = new(0);
    private readonly Table table;
    private readonly SeriesColumns series;

    /// <summary>Null unless the table has terms.</summary>
    private readonly OptionColumns? options;

    private readonly (int Column, string Role)[] roles;
    private readonly int name;
    private readonly int root = -1;
    private readonly int underlying;
    private readonly int currency;
    private readonly int package;
    private readonly int multiplier;
    private readonly int delta;
    private readonly int basis;
    private readonly int volume;
    private readonly int spread;
    private readonly int price;

    /// <summary>True for an export that has positions too, and so a row for each holder of a contract.</summary>
    private readonly bool hasHolders;

    private ContractTable(Table table, bool underWay)
    {
        this.table = table;
        int[] common = Array.ConvertAll(Common, role => table.Column(role));
        Role[] naming = [SeriesWords.Name, SeriesWords.Underlying];
        IEnumerable<int> names = naming.SelectMany(role => table.Ranked(role, table.AllColumns));
        common[1] = table.CurrencyColumn([common[0], .. common[2..], .. names]);
        (underlying, currency, package, multiplier) = (common[0], common[1], common[2], common[3]);
        (delta, basis, volume, spread) = (common[4], common[5], common[6], common[7]);
        int[] free = [.. table.AllColumns.Except(common[1..]).Where(column => !table.IsIgnored(column))];
        series = new SeriesColumns(table, free);
        var valuing = new OptionColumns(table, free);

        // A symbol alone may only be the name of an option that has a delta, or prices of its own.
        bool canValue = valuing.Volatility >= 0 || (valuing.Price >= 0 && delta < 0);
        bool hasTerms = series.HasOptions || (series.Symbol >= 0 ? canValue : underWay);
        price = hasTerms || underWay ? valuing.Price : -1;
        roles = [.. common.Zip(Common, (column, role) => (column, role.Name))];
        if (hasTerms)
        {
            options = valuing;
            underlying = series.Underlying;
            int[] products = Array.FindAll(series.Labels, series.NamesProducts);
            root = products.FirstOrDefault(-1);
            name = series.Symbol >= 0 ? series.Symbol : series.Labels.Except(products).FirstOrDefault(-1);
            name = name < 0 && root < 0 && underlying < 0 ? table.Require(SeriesWords.Name) : name;
            roles = [(root, "product"), .. series.Roles, .. roles[1..], .. options.Roles];
        }
        else
        {
            name =
                table.Column(SeriesWords.Name, common) < 0 && series.Lack is { Length: > 0 } lack
                    ? throw table.HeaderPlace.Fail($"no column names the contracts.{lack}")
                    : table.Require(SeriesWords.Name, common);
            roles = [.. roles, (price, "price")];
        }

        roles = Array.FindAll(roles, each => each.Column >= 0);
        hasHolders =
            hasTerms && table.Headers.Any(header => SeriesColumns.NamesHolders(header) || Role.Position.Rank(header) == 0);
        if (roles.Length == 0)
        {
            throw table.HeaderPlace.Fail(
                $"no column is named {Words.List(Common.Select(role => role.Name))}. "
                    + "Rename them, or give their headers in this table's \"columns\"."
            );
        }
    }

    private ReadLog Log => table.Log;

    /// <summary>A default under way needs prices and terms, even of a table that has no option.</summary>
    public static List<ContractRow> Read(TableSource source, ReadLog log, bool underWay = false)
    {
        Role[] heads = [SeriesWords.Name, .. Common, SeriesWords.Strike, SeriesWords.Expiry];
        return new ContractTable(TableReader.Open(source, [], heads, log), underWay).Read();
    }

    private List<ContractRow> Read()
    {
        int[] ofOptions = options is null ? [price] : [series.Strike, price, .. options.Figures.SelectMany(each => each.Columns)];
        int[] figures = Array.FindAll([multiplier, delta, basis, volume, spread, .. ofOptions], column => column >= 0);
        int label = new[] { name, root, underlying }.First(column => column >= 0);
        List<Row> rows = Rows(label, figures);
        RequireFew(hasHolders ? 0 : rows.Count);
        var numbers = new NumberReader(
            table,
            rows,
            [
                (Measure.Price, [price, spread, basis]),
                (Measure.Size, [multiplier]),
                (Measure.Count, [volume]),
                (Measure.Share, [delta]),
                .. options?.Figures ?? [],
                (Measure.Level, [options is null ? -1 : series.Strike, currency]),
            ]
        );
        table.Describe([(name, "asset"), .. roles]);
        WarnOfUnread(rows);
        if (options is not null)
        {
            series.ReadExpiries(rows);
            options.SettleUnits(rows, numbers);
        }

        var contracts = new List<ContractRow>(hasHolders ? 0 : rows.Count);
        var layout = new ContractLayout(
            table.AtHeader(label),
            roles.ToDictionary(each => each.Role, each => table.AtHeader(each.Column)),
            HasTerms: options is not null,
            new NameIndex(contracts.Capacity)
        );
        var byDelta = new DeltaOptions(table, series);
        foreach (Row row in rows)
        {
            ContractRow contract = Contract(row, layout, numbers);
            if (contract.Name.Length == 0)
            {
                Log.Error(contract.Place, "this row names no contract. Name it, or remove the row.");
            }
            else if (layout.Names.TryAdd(contract.Name))
            {
                contracts.Add(contract);
                byDelta.Add(row, contract);
                RequireFew(contracts.Count);
            }
            else
            {
                CheckRepeat(contract, contracts[layout.Names.Find(contract.Name)], row);
            }
        }

        byDelta.Warn(layout);
        return contracts;
    }

    private ContractRow Contract(Row row, ContractLayout layout, NumberReader numbers)
    {
        (string? product, Series terms) = options is null ? default : series.Read(row, numbers);
        product ??= table.Optional(row, root);
        string? on = table.Optional(row, underlying) ?? product;
        bool isOption = terms is { Type: not null, Expiry: not null };
        double? slope = isOption ? null : numbers.Optional(row, delta);
        if (options is not null && !isOption && slope is null)
        {
            series.RequireWhole(row, terms);
        }

        string own = row.UniqueText(name);
        return new ContractRow(own.Length == 0 && options is not null ? terms.Name(product ?? on ?? "") : own, row.Line, layout)
        {
            Underlying = on,
            Root = product,
            Series = terms,
            Currency = CurrencyOf(row, numbers),
            Package = package < 0 ? null : PackageOf(row),
            Multiplier = numbers.Optional(row, multiplier),
            Delta = slope,
            BasisVolatility = numbers.Optional(row, basis),
            Volume = numbers.Optional(row, volume),
            Spread = numbers.Optional(row, spread),
            Price = numbers.Optional(row, price),
            Option = isOption ? options!.Read(row, terms, numbers) : null,
        };
    }

    /// <summary>Its own cell's, or else that of its price or its spread. A sign that several have names none.</summary>
    private string? CurrencyOf(Row row, NumberReader numbers)
    {
        string? own = table.Optional(row, currency);
        foreach (int column in (ReadOnlySpan<int>)[price, spread])
        {
            if (numbers.UnitOf(row, column).Currency is not string quoted)
            {
                continue;
            }

            if (own is not null && !CurrencyCodes.Agree(CurrencyCodes.Code(own), quoted))
            {
                string cure = "Make them agree: a minor unit is written as in GBp or USd.";
                Log.Error(table.At(row, column), $"this is in {quoted}, but the contract is in {Words.Quote(own)}. {cure}");
            }

            own ??= CurrencyCodes.IsVague(quoted) ? null : quoted;
        }

        return own;
    }

    /// <summary>Spellings that differ only in case are one package. "NA" is a name here, but "#N/A" is not.</summary>
    private string? PackageOf(Row row)
    {
        if (row.Find(package, packages) is >= 0 and int known)
        {
            return packages.All[known];
        }

        string? text = row.IsBlank(package) || row.Holds(package, '#') ? table.Optional(row, package) : row.Text(package);
        return text is not null && packages.TryAdd(text) ? text : null;
    }

    /// <summary>
    /// A contract may leave every term empty. A row that holds only a name, after the last such term, is a note.
    /// </summary>
    private List<Row> Rows(int label, int[] figures)
    {
        int[] used = [.. roles.Select(each => each.Column).Where(column => column != label)];
        int last = table.Body.FindLastIndex(row => row.HasAny(used));
        bool IsTotal(Row row) =>
            options is not null
            && !row.Has(series.Type)
            && !row.Has(series.Expiry)
            && (PositionWords.Total.Has(row.Text(label)) || (!row.Has(label) && PositionWords.IsTotal(row.Texts.First())));
        bool IsContract(Row row, int i) =>
            (row.HasAny(used) || (row.Has(label) && (i < last || row.Width > label + 1))) && !IsTotal(row);
        return table.Keep([.. table.Body.Where(IsContract)], [label, .. figures]);
    }

    private void RequireFew(int contracts)
    {
        if (contracts > Limits.Contracts)
        {
            throw table.HeaderPlace.Fail(
                $"there are more than the limit of {Words.Count(Limits.Contracts)} contracts. "
                    + "Leave out those that nobody holds and no hedge needs."
            );
        }
    }

    /// <summary>Only an export of positions may list a contract again, and then with the same terms.</summary>
    private void CheckRepeat(ContractRow again, ContractRow first, Row row)
    {
        if (!hasHolders)
        {
            Log.Error(
                again.Place,
                $"{Words.Quote(again.Name)} is also on line {first.Line}. Keep one row for each contract, or join the columns "
                    + "that tell them apart with this table's \"columns\": {\"asset\": [\"...\", \"...\"]}.",
                kind: "repeated contract"
            );
        }
        else if (again with { Line = first.Line } != first)
        {
            Row earlier = table.RowOn(first.Line);
            int column = roles.Select(each => each.Column).LastOrDefault(each => row.Text(each) != earlier.Text(each));
            Log.Error(
                table.At(row, column),
                $"{Words.Quote(again.Name)} has {Words.Quote(row.Text(column))} here, but {Words.Quote(earlier.Text(column))} on "
                    + $"line {first.Line}. Make them equal, or if the column is not about the contract, list it in this table's "
                    + "\"ignoreColumns\".",
                kind: "contract that differs"
            );
        }
    }

    /// <summary>
    /// A column of figures under an unknown header may be a term, which would otherwise keep its default unseen.
    /// </summary>
    private void WarnOfUnread(List<Row> rows)
    {
        bool IsOfPositions(string header) => hasHolders && (SeriesColumns.NamesHolders(header) || QuantityColumns.MayBe(header));
        IEnumerable<int> unread = table.AllColumns.Except([name, .. roles.Select(each => each.Column)]);
        table.WarnOfFigures(
            unread.Where(each => !IsOfPositions(table.Headers[each])),
            rows,
            $"If they are a {string.Join(", ", Common[3..].Select(role => role.Name))}"
                + $"{(options is null ? "" : " or an option's term")}, say which in this table's \"columns\""
        );
    }
}
