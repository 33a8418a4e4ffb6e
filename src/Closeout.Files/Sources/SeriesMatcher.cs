using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Matches rows of positions, marks or fills to contracts, by their names or else by their terms.</summary>
internal sealed class SeriesMatcher
{
    private readonly Table table;
    private readonly SeriesColumns series;
    private readonly NameIndex names;
    private readonly IReadOnlyList<ContractRow?> contracts;
    private readonly Lazy<SeriesIndex> index;
    private readonly NumberReader strikes;

    /// <summary>The contracts that some row has reached by its expiry, however it spells that.</summary>
    private readonly HashSet<int> byTerms = [];

    /// <summary>The lines whose terms have a fault that has been reported.</summary>
    private readonly HashSet<int> faulty = [];
    private (int Line, int Contract)? example;

    private SeriesMatcher(Table table, SeriesColumns series, NameIndex names, IReadOnlyList<ContractRow?> contracts, int[] free)
    {
        this.table = table;
        this.series = series;
        this.names = names;
        this.contracts = contracts;
        index = new(() => new SeriesIndex(contracts));
        bool IsKnown(string text) => names.Find(text) >= 0 || index.Value.IsProduct(text);
        bool Helps(int column) => column == series.Symbol || series.Sample().Any(row => IsKnown(row.Text(column)));
        Labels = [.. series.Labels.Where(Helps)];
        if (Labels.Length == 0)
        {
            // Under an unusual header, a column may yet name the options, or with no column of underlyings, their products.
            bool NamesOptions(int column) => series.Sample().Any(row => IsOption(row.Find(column, names), row));
            int other = free.Except(series.Roles.Select(each => each.Column))
                .Where(column => !SeriesColumns.NamesHolders(table.Headers[column]))
                .FirstOrDefault(series.Underlying < 0 ? Helps : NamesOptions, series.Underlying);
            Labels = other < 0 ? [] : [other];
        }

        List<Row> unnamed = table.Body.FindAll(row => !IsOption(Named(row), row));
        strikes = new NumberReader(table, unnamed, [series.Strike]);
        series.ReadExpiries(unnamed);
    }

    /// <summary>The columns that name contracts or products of the market, or else that of the underlying.</summary>
    public int[] Labels { get; }

    public IEnumerable<(int Column, string Role)> Roles =>
        series.Roles.Concat(Labels.Select(column => (Column: column, Role: "asset"))).Where(each => each.Column >= 0);

    /// <summary>Null unless both the market's contracts and this table have terms.</summary>
    public static SeriesMatcher? For(Table table, int[] free, NameIndex names, IReadOnlyList<ContractRow?> contracts)
    {
        if (contracts.FirstOrDefault(row => row is not null) is not { Layout.HasTerms: true })
        {
            return null;
        }

        var series = new SeriesColumns(table, free);
        SeriesMatcher? matcher = series.Expiry >= 0 || series.Symbol >= 0 ? new(table, series, names, contracts, free) : null;
        return matcher is { Labels.Length: > 0 } ? matcher : null;
    }

    /// <summary>The place of a row's contract; −1 if there is not exactly one.</summary>
    public int Find(Row row) => Math.Max(Match(row), SeriesIndex.None);

    /// <summary>True if rows of this contract may differ in this column only by their spelling.</summary>
    public bool HasSettled(int contract, int column) =>
        byTerms.Contains(contract) && (Labels.Contains(column) || series.Roles.Any(each => each.Column == column));

    /// <summary>Says why a row's terms match no contract. False if it has no terms.</summary>
    public bool Explain(Row row)
    {
        int faults = table.Log.ErrorCount;
        (string? root, Series terms) = series.Read(row, strikes);
        series.RequireWhole(row, terms);
        if (faulty.Contains(row.Line) || table.Log.ErrorCount > faults || terms.Expiry == DateOnly.MaxValue)
        {
            return true;
        }

        bool several = Match(row) == SeriesIndex.Several;
        if (terms.Expiry is null && !several)
        {
            return false;
        }

        string product = root ?? Product(row);
        string name = Words.Quote(terms.Name(product.Length > 0 ? product : row.Text(series.Underlying)));
        string cure =
            root is not null && series.Underlying < 0 && !index.Value.IsProduct(root)
                ? $"If {Words.Quote(root)} is a root, give this table a column 'underlying'."
                : "Add it there, or correct this row.";
        table.Log.Error(
            table.At(row, Labels[0]),
            several
                ? $"more than one contract is {name}. Give this table a column that names the contract, or its root."
                : $"the table of contracts has no {name}. {cure}",
            kind: several ? "several series" : "no series"
        );
        return true;
    }

    /// <summary>Gives the user one match to hold against the files.</summary>
    public void Describe()
    {
        if (example is var (line, contract))
        {
            string matched = $"{Words.Count(byTerms.Count, "contract")} in {Path.GetFileName(table.Source.Path)}";
            table.Log.Understood.Add(
                ("Series", $"{matched} matched by terms, so that line {line} is {Words.Quote(contracts[contract]!.Name)}.")
            );
        }
    }

    /// <summary>True if a contract is an option, and the row has no type or strike that says it is another.</summary>
    private bool IsOption(int contract, Row row) =>
        contract >= 0
        && contracts[contract]?.Series is { Type: OptionType type } own
        && (series.TypeOf(row) ?? type) == type
        && (own.Expiry is null || series.MayHaveStrike(row, own.Strike));

    private int Named(Row row)
    {
        foreach (int column in Labels)
        {
            if (row.Find(column, names) is >= 0 and int found)
            {
                return found;
            }
        }

        return SeriesIndex.None;
    }

    private string Product(Row row) =>
        Labels.Length == 1
            ? row.Text(Labels[0])
            : Labels.Select(row.Text).FirstOrDefault(index.Value.IsProduct, row.Text(Labels[0]));

    private int Match(Row row)
    {
        int named = Named(row);
        if (IsOption(named, row))
        {
            return named;
        }

        int faults = table.Log.ErrorCount;
        (string? root, Series terms) = series.Read(row, strikes);
        if (table.Log.ErrorCount > faults)
        {
            faulty.Add(row.Line);
            return SeriesIndex.None;
        }

        if (series.LacksTerms(row, terms))
        {
            return SeriesIndex.None;
        }

        // A future or a share may bear its underlying's name, as the rows of its options do.
        Series own = named < 0 ? default : contracts[named]?.Series ?? default;
        bool isLinear = named >= 0 && terms.Type is null && own.Type is null;
        string product = root ?? Product(row);
        if (isLinear && (terms.Expiry is null || own == terms || !index.Value.IsProduct(product)))
        {
            return named;
        }

        string label = root is null && Labels[0] == series.Underlying ? "" : product;
        int found = index.Value.Find(label, row.Text(series.Underlying), terms, isSymbol: root is not null);
        if (found >= 0 && contracts[found]!.Series.Expiry is not null)
        {
            byTerms.Add(found);
            example ??= terms.Type is null ? null : (row.Line, found);
        }

        // Beside a product's listed months, another month is not the product itself.
        bool isOtherMonth = named >= 0 && contracts[named] is null && index.Value.HasMonths(product);
        return found < 0 && isLinear && own.Expiry is null && !isOtherMonth ? named : found;
    }
}
