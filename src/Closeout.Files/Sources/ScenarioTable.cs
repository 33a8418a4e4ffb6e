using System.Runtime.InteropServices;
using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>
/// A table of scenarios. Each asset, each receivable and the weights are a series: a column, or else a row.
/// Along a series lie its scenarios, and perhaps terms such as its price. Series are read as the model asks for them.
/// </summary>
internal sealed class ScenarioTable
{
    private static readonly Role[] Terms = [ScenarioLabels.Price, ScenarioLabels.Base, Role.ExactMultiplier, Role.Currency];

    private readonly Table table;
    private readonly NumberReader numbers;

    /// <summary>What headers, titles and columns of units say of the figures. A series takes that of its first one.</summary>
    private readonly ColumnUnit?[] units;

    /// <summary>Where the series are rows, their names. Otherwise null.</summary>
    private readonly NameIndex? rowNames;

    /// <summary>The place of each term along a series.</summary>
    private readonly Dictionary<Role, int> terms = [];

    private List<Row> rows = [];

    /// <summary>The column with the rows' names, or −1.</summary>
    private int label = -1;

    /// <summary>The series of each asset, and the place of each scenario along a series.</summary>
    private int[] assetSeries = [];
    private int[] scenarios = [];

    /// <summary>Opens the table.</summary>
    /// <param name="source">The file.</param>
    /// <param name="assets">Empty takes all that the table has.</param>
    /// <param name="others">The other series that may be asked for.</param>
    /// <param name="described">True if the model says what the figures are. Rows may then be terms.</param>
    /// <param name="log">Receives notes and faults.</param>
    public ScenarioTable(TableSource source, ImmutableArray<string> assets, string[] others, bool described, ReadLog log)
    {
        (table, bool inRows) = Open(source, assets, others, log);
        Assets = assets;
        IsPlain = !inRows && !assets.IsEmpty && !described;
        int[] figures = inRows ? InRows(others, out rowNames) : InColumns(others);
        if (scenarios.Length > Limits.Scenarios || Assets.Length is 0 or > Limits.Contracts)
        {
            throw table.HeaderPlace.Fail(
                $"there are {Words.Count(Assets.Length, "contract")} and {Words.Count(scenarios.Length, "scenario")}. Give it "
                    + $"from 1 to {Words.Count(Limits.Contracts)} contracts, "
                    + $"and at most {Words.Count(Limits.Scenarios)} scenarios."
            );
        }

        if (
            !source.IsLadder
            && scenarios is [int s, ..]
            && Cell(assetSeries[0], s) is var (row, column)
            && row.IsPercentage(column)
        )
        {
            log.Warn(
                WarningCode.ReadingAssumed,
                $"{Label}: {Words.Quote(row.Text(column))} was read as so many hundredths of a price unit. If the figures are "
                    + "returns, multiply them by the prices."
            );
        }

        numbers = new NumberReader(table, rows, figures);
        (Measure, IReadOnlyList<int>) main = (source.IsLadder ? Measure.Level : Measure.Money, inRows ? scenarios : figures);
        units = ColumnUnits.Find(table, rows[0], [main, (Measure.Level, inRows ? [label, .. terms.Values] : [label])]);
        log.Notes.Add($"{Label}: read {Words.Count(scenarios.Length, "scenario")}.");
    }

    public ImmutableArray<string> Assets { get; private set; }

    public string Label => table.Grid.Label;

    /// <summary>True for listed assets in columns, with nothing said of the figures. Every row is then a scenario.</summary>
    public bool IsPlain { get; }

    /// <summary>A receivable by its name. It throws if there is none, and logs each cell that is no number.</summary>
    public ImmutableArray<double> Column(string name)
    {
        Unit unit = UnitOf(Find(name));
        if (unit.Currency is string code)
        {
            table.Log.Amounts.TryAdd((Label, code), At(0, name));
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(Read(Find(name), unit.Scale ?? 1));
    }

    public ImmutableArray<double> Weights(string name) => ImmutableCollectionsMarshal.AsImmutableArray(Read(Find(name), 1));

    /// <summary>An asset's figure in each scenario, in a new array.</summary>
    public double[] Figures(int asset) => Read(assetSeries[asset], Scale(asset));

    /// <summary>Null if the table has no such term, or leaves this asset's empty. A base is on the figures' scale.</summary>
    public double? Number(int asset, Role term) =>
        Term(asset, term) is var (row, column)
            ? numbers.Optional(row, column) * (term == ScenarioLabels.Base ? Scale(asset) : 1)
            : null;

    public string? Currency(int asset) =>
        (Term(asset, Role.Currency) is var (row, column) ? table.Optional(row, column) : null)
        ?? UnitOf(assetSeries[asset]).Currency;

    public Place At(int scenario, string name) =>
        Cell(Find(name), scenarios[scenario]) is var (row, column) ? table.At(row, column) : table.HeaderPlace;

    public Place At(int asset) =>
        rowNames is null ? table.AtHeader(assetSeries[asset]) : table.At(rows[assetSeries[asset]], label);

    private static (Table Table, bool InRows) Open(
        TableSource source,
        ImmutableArray<string> assets,
        string[] others,
        ReadLog log
    )
    {
        Role[] roles = [ScenarioLabels.Contract, ScenarioLabels.Scenario];
        Grid grid;
        if (assets.IsEmpty)
        {
            List<(string Name, Grid Grid)> sheets = TableReader.Grids(source, text => roles.Any(role => role.Matches(text)), log);
            grid = sheets is [var only] ? only.Grid : throw TableReader.SeveralSheets(source, sheets.Select(sheet => sheet.Name));
        }
        else
        {
            var index = new NameIndex(assets.Select(source.Spelling));
            (grid, int at) = TableReader.Find(source, [.. assets, .. others], [], log);
            Row found = grid.Rows[at];
            bool NamesAsset(Row row) => row.Texts.Take(TableReader.HeaderRows).Any(index.HasLike);

            // Assets with numbers for names are also among a header's 0, 1, 2 and so on.
            IEnumerable<string> firsts = grid.Rows.Skip(at + 1).Select(row => row.Text(0));
            bool isCounter =
                ScenarioLabels.RunOn(found.Texts.Skip(1)) && firsts.Any(index.HasLike) && !ScenarioLabels.RunOn(firsts);
            if (!source.Gives(Role.Asset) && !isCounter && (found.Texts.Any(index.HasLike) || !grid.Rows.Exists(NamesAsset)))
            {
                return (new Table(source, grid, at, [], log), false);
            }
        }

        // A title is far narrower than the table, and a header may lack only its corner.
        int[] widths = [.. grid.Rows.Take(TableReader.HeaderRows).Select(row => Enumerable.Range(0, row.Width).Count(row.Has))];
        int header = Array.FindIndex(widths, width => width >= Math.Max(Math.Min(2, widths.Max()), widths.Max() - 1));
        var table = new Table(source, grid, header, roles, log);
        return (table, !assets.IsEmpty || HasContractsInRows(table));
    }

    /// <summary>A wrong guess cannot pass in silence, since the positions would then name no asset.</summary>
    private static bool HasContractsInRows(Table table)
    {
        string[] firsts = [.. table.Body.Take(TableReader.HeaderRows).Select(row => row.Text(0))];
        bool Names(Role role) => table.Ranked(role, table.AllColumns.Take(TableReader.HeaderRows)).Any();
        if (Names(ScenarioLabels.Scenario) != Names(ScenarioLabels.Contract) || table.Source.Gives(Role.Asset))
        {
            return Names(ScenarioLabels.Contract);
        }

        return firsts.Any(text => !NumberText.IsNumber(text) && !DateText.IsDate(text))
            && (ScenarioLabels.AreNumbered(table.Headers) || !ScenarioLabels.AreNumbered(firsts));
    }

    /// <summary>Finds a row for each scenario, and gives the columns of figures.</summary>
    private int[] InColumns(string[] others)
    {
        int[] more = [.. others.Select(name => table.Column(name)).Where(column => column >= 0)];
        bool IsAsset(int column) =>
            table.Headers[column] is { Length: > 0 } header
            && !table.IsSettled(column)
            && !(ScenarioLabels.Scenario.Matches(header) || ScenarioLabels.Weight.Matches(header) || Names.Fold(header) == "ID")
            && HasFigures(column)
            && !table.IsRowCounter(column, table.Body);
        Assets = Assets.IsEmpty ? [.. table.AllColumns.Except(more).Where(IsAsset).Select(each => table.Headers[each])] : Assets;
        assetSeries = [.. Assets.Select(table.ColumnInUnits)];
        assetSeries = assetSeries.Contains(-1) ? table.Require([.. Assets.Where((_, j) => assetSeries[j] < 0)]) : assetSeries;
        int[] columns = [.. assetSeries.Union(more)];
        if (columns.Length == 0)
        {
            throw table.HeaderPlace.Fail("no column holds figures. Give each asset a column, or each scenario one.");
        }

        label = table.AllColumns.Except(columns).FirstOrDefault(-1);
        rows = WithoutSummary(table.DataRows(columns[0], columns), ofScenarios: true);
        scenarios = [.. Enumerable.Range(0, rows.Count).Where(i => !IsTerm(rows[i].Text(label), i))];
        if (scenarios.Length < rows.Count)
        {
            IEnumerable<string> left = Enumerable.Range(0, rows.Count).Except(scenarios).Select(i => rows[i].Text(label));
            table.Log.Understood.Add(("Rows", $"{Words.List(left)} of {Label} describe the assets, and are no scenarios."));
        }

        int weights = table.Column(ScenarioLabels.Weight, more);
        if (weights >= 0 && !table.IsSettled(weights) && !columns.Any(each => ScenarioLabels.Weight.Matches(table.Headers[each])))
        {
            WarnOfWeights(table.Name(weights), "list it in this table's \"ignoreColumns\"");
        }

        table.Describe(columns.Select((column, i) => (column, i < Assets.Length ? "assets" : "receivables and weights")));
        return columns;
    }

    /// <summary>Finds a column for each scenario, and gives the columns of figures.</summary>
    private int[] InRows(string[] others, out NameIndex index)
    {
        var listed = new NameIndex(Assets.Select(table.Source.Spelling));
        int[] labels = [.. table.Ranked(ScenarioLabels.Contract, table.AllColumns)];
        List<Row> sample = table.Body[..Math.Min(table.Body.Count, TableReader.HeaderRows)];
        int Count(int column) =>
            sample.Select(row => row.Text(column)).Distinct().Count(text => Assets.IsEmpty || listed.HasLike(text));

        // A product's code may stand beside each contract's own name.
        label = labels.Length > 0 ? labels.MaxBy(Count) : table.AllColumns.FirstOrDefault(column => !HasFigures(column));
        int[] free = [.. table.AllColumns.Where(column => column != label && !table.IsSettled(column))];
        scenarios = ScenarioLabels.Among(
            table,
            Array.FindAll(free, column => !IsTerm(table.Headers[column], column) && !table.IsRowCounter(column, sample)),
            HasFigures
        );
        if (scenarios.Length < 2)
        {
            throw table.HeaderPlace.Fail(
                "fewer than 2 columns hold scenarios. Give each contract one row and each scenario a column, or the reverse."
            );
        }

        table.AreNames(scenarios);
        rows = WithoutSummary(table.DataRows(label, scenarios), ofScenarios: false);
        string[] names = [.. rows.Select(row => row.Text(label))];
        CheckNames(names);
        NameIndex found = index = new NameIndex(names);
        HashSet<int> more = [.. others.Select(name => found.Find(table.Source.Spelling(name)))];
        int weights = Array.FindIndex(names, name => name is [.., > '9'] && ScenarioLabels.Weight.Matches(name));
        if (weights >= 0 && more.Add(weights))
        {
            WarnOfWeights($"the row {Words.Quote(names[weights])}", "remove it");
        }

        Assets = Assets.IsEmpty ? [.. names.Where((_, i) => !more.Contains(i))] : Assets;
        assetSeries = [.. Assets.Select(name => RowOf(name, found))];
        IEnumerable<(int, string)> read = terms.Select(term => (term.Value, term.Key.Name));
        table.Describe([(label, "asset"), .. read, .. scenarios.Select(column => (column, "scenarios"))]);
        return [.. terms.Values, .. scenarios];
    }

    private bool HasFigures(int column) => table.Body.Take(TableReader.HeaderRows).Any(row => row.IsNumber(column));

    /// <summary>True if a label along the series is no scenario's. The terms that change a figure are kept.</summary>
    private bool IsTerm(string text, int place)
    {
        Role? given = Array.Find(Terms, role => table.Source.Columns.GetValueOrDefault(role.Name) == text);
        if (given is null && ScenarioLabels.RoleOf(text) is null)
        {
            return false;
        }

        Role? term = given ?? Array.Find(Terms, role => role.Matches(text) && !table.Source.Gives(role));
        if (term is not null && IsPlain)
        {
            table.Log.WarnOnce(
                WarningCode.ReadingAssumed,
                $"{Label}: every row was taken for a scenario",
                $", even {Words.Quote(text)}. If that is the assets' {term.Name}, say what the others are with \"figures\"."
            );
        }
        else if (term is not null)
        {
            terms.TryAdd(term, place);
        }

        return !IsPlain;
    }

    /// <summary>A last row of totals or means would count as a scenario, or as a contract.</summary>
    private List<Row> WithoutSummary(List<Row> data, bool ofScenarios)
    {
        string[] first = [.. data.Take(TableReader.HeaderRows).Select(row => row.Text(label))];
        bool numbered = ofScenarios && ScenarioLabels.AreNumbered(first) && !ScenarioLabels.IsStatistic(first[0]);
        bool IsSummary(string text) => ScenarioLabels.Summary.Has(text) || (numbered && ScenarioLabels.IsStatistic(text));
        int count = Math.Max(1, data.FindLastIndex(row => !IsSummary(row.Text(label))) + 1);
        table.Skipped(data[count..], "as a summary");
        return count == data.Count ? data : data[..count];
    }

    private void CheckNames(string[] names)
    {
        var seen = new HashSet<string>(names.Length);
        if (Array.FindIndex(names, name => name.Length == 0 || !seen.Add(name)) is >= 0 and int at)
        {
            throw table
                .At(rows[at], label)
                .Fail(
                    $"{(names[at].Length == 0 ? "this row has no name" : $"{Words.Quote(names[at])} has a row already")}. Give "
                        + "each contract one named row, or join the columns that tell them apart with this table's \"columns\": "
                        + "{\"asset\": [\"...\", \"...\"]}."
                );
        }
    }

    private void WarnOfWeights(string what, string otherwise) =>
        table.Log.Warn(
            WarningCode.ColumnNotRead,
            $"{Label}: {what} was not read. If it weighs the scenarios, name it as the market's \"weights\"; if not, {otherwise}."
        );

    private int Find(string name) => rowNames is null ? table.Require(name) : RowOf(name, rowNames);

    private int RowOf(string name, NameIndex index) =>
        index.Find(table.Source.Spelling(name)) is >= 0 and int row
            ? row
            : throw table.AtHeader(label).Fail($"there is no row for {Words.Quote(name)}. {index.Suggest(name)}");

    private (Row Row, int Column)? Term(int asset, Role term) =>
        terms.TryGetValue(term, out int place) ? Cell(assetSeries[asset], place) : null;

    private (Row Row, int Column) Cell(int series, int place) => rowNames is null ? (rows[place], series) : (rows[series], place);

    private double Scale(int asset) => UnitOf(assetSeries[asset]).Scale ?? 1;

    private Unit UnitOf(int series)
    {
        (Row row, int column) = Cell(series, scenarios.FirstOrDefault());
        if (units.ElementAtOrDefault(column) is not { IsPlain: false } stated)
        {
            return default;
        }

        Unit unit = stated.Beside.Aggregate(stated.Own, (own, beside) => own.Or(Unit.In($"({row.Text(beside)})")));
        if (unit.Part is not (null or Part.Points))
        {
            table.Log.Error(table.At(row, column), $"expected price units, but these figures are in {unit}. Convert them.");
        }

        return unit.Or(stated.Title);
    }

    private double[] Read(int series, double scale)
    {
        var values = new double[scenarios.Length];
        for (int s = 0; s < values.Length; s++)
        {
            (Row row, int column) = Cell(series, scenarios[s]);
            values[s] = scale * (numbers.Plain(row, column) ?? numbers.Number(row, column));
        }

        return values;
    }
}
