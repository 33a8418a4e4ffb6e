using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>A table of named stresses: a name, and then a move for each asset. A percentage is relative to the price.</summary>
/// <param name="Stresses">Its rows.</param>
/// <param name="Places">Where each is named.</param>
/// <param name="OfUnderlyings">True if the moves are those of the underlyings, and not of the contracts.</param>
internal sealed record StressTable(List<StressScenario> Stresses, List<Place> Places, bool OfUnderlyings)
{
    private static readonly Role Name = new("scenario", "stress", "stress scenario", "stress test", "name");

    public static StressTable Read(
        TableSource source,
        ImmutableArray<string> contracts,
        ImmutableArray<string> underlyings,
        ReadLog log
    )
    {
        Table table = TableReader.Open(source, [.. contracts.Union(underlyings)], [Name], log);
        bool ofUnderlyings = !underlyings.IsEmpty && contracts.Except(underlyings).All(contract => table.Column(contract) < 0);
        ImmutableArray<string> assets = ofUnderlyings ? underlyings : contracts;
        int[] columns = table.Require(assets);
        int name = table.Column(Name, columns) is >= 0 and int named ? named : table.LabelColumn(columns);
        List<Row> rows = table.Keep(table.Body, [name, .. columns]);
        var numbers = new NumberReader(table, rows, columns);
        table.Describe([(name, "name of the stress"), .. columns.Select(column => (column, "price move"))]);
        double Move(Row row, int asset, bool relative)
        {
            if (NumberText.IsPercentage(row[columns[asset]]) != relative)
            {
                return 0;
            }

            if (NumberText.IsGap(row[columns[asset]]))
            {
                log.Error(
                    table.At(row, columns[asset]),
                    $"the stress {Words.Quote(row.Text(name))} has no move for {Words.Quote(assets[asset])}. Give one, "
                        + "or 0 if it stays still."
                );
                return 0;
            }

            return numbers.Number(row, columns[asset]);
        }

        StressScenario Stress(Row row) =>
            new(row.Text(name), [.. assets.Select((_, j) => Move(row, j, relative: false))])
            {
                RelativeMoves = [.. assets.Select((_, j) => Move(row, j, relative: true))],
            };
        return new StressTable(rows.ConvertAll(Stress), rows.ConvertAll(row => table.At(row, name)), ofUnderlyings);
    }
}
