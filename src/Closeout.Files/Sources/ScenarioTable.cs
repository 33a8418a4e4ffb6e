using System.Runtime.InteropServices;
using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>A table with a row for each scenario. Columns are read as the model asks for them.</summary>
internal sealed class ScenarioTable
{
    private static readonly Role Weight = Role.Of("weight", "weights|probability|prob|scenario weight|likelihood");

    private readonly Table table;
    private readonly List<Row> rows;
    private readonly NumberReader numbers;
    private readonly Dictionary<int, ImmutableArray<double>> read = [];

    /// <summary>Opens the table, given its assets and the other columns that may be asked for.</summary>
    public ScenarioTable(TableSource source, IReadOnlyList<string> assets, IReadOnlyList<string> others, ReadLog log)
    {
        table = TableReader.Open(source, [.. assets, .. others], [], log);
        int[] columns =
        [
            .. table.Require(assets).Concat(others.Select(name => table.Column(name))).Where(column => column >= 0).Distinct(),
        ];
        if (table.Body.Count > Limits.Scenarios + 100)
        {
            throw table.HeaderPlace.Fail(
                $"there are more than the limit of {Words.Count(Limits.Scenarios)} scenarios. Use a sample of them."
            );
        }

        rows = table.DataRows(columns[0], columns);

        // A last row of totals or means would count as a scenario.
        int label = Enumerable.Range(0, table.Headers.Length).Except(columns).FirstOrDefault(-1);
        while (
            rows.Count > 1
            && Names.Fold(rows[^1].Text(label)) is "TOTAL" or "TOTALS" or "SUM" or "GRAND TOTAL" or "MEAN" or "AVERAGE"
        )
        {
            log.Notes.Add(
                $"{table.Grid.Label}: passed over line {rows[^1].Line}, {Words.Quote(rows[^1].Text(label))}, as a summary."
            );
            rows.RemoveAt(rows.Count - 1);
        }

        int weights = table.Column(Weight, columns);
        if (weights >= 0 && !table.IsSettled(weights) && !columns.Any(column => Weight.Matches(table.Headers[column])))
        {
            log.Warn(
                WarningCode.ColumnNotRead,
                $"{table.Grid.Label}: {table.Name(weights)} was not read. If it weighs the scenarios, name it as the market's "
                    + "\"weights\"; if not, list it in this table's \"ignoreColumns\"."
            );
        }

        table.Describe(columns.Select((column, i) => (column, i < assets.Count ? "assets" : "receivables and weights")));
        numbers = new NumberReader(table, rows, columns);
        log.Notes.Add($"{table.Grid.Label}: read {Words.Count(rows.Count, "scenario")}.");
    }

    /// <summary>A column's values. It throws if there is no such column, and logs each cell that is no number.</summary>
    public ImmutableArray<double> Column(string name)
    {
        int column = table.Require(name);
        if (!read.TryGetValue(column, out ImmutableArray<double> values))
        {
            var all = new double[rows.Count];
            for (int i = 0; i < all.Length; i++)
            {
                all[i] = numbers.Number(rows[i], column);
            }

            read.Add(column, values = ImmutableCollectionsMarshal.AsImmutableArray(all));
        }

        return values;
    }

    public Place At(int scenario, string name) => table.At(rows[scenario], table.Require(name));
}
