using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>A square table of correlations with names on both edges, joined by name. One triangle may be left empty.</summary>
internal static class CorrelationTable
{
    /// <summary>Mirror cells, and the diagonal and 1, may differ by the rounding of a saved file.</summary>
    private const double Tolerance = 1e-6;

    private const int SampleRows = 50;

    public static double[][] Read(TableSource source, IReadOnlyList<string> assets, ReadLog log)
    {
        Table table = TableReader.Open(source, [.. assets], [], log);
        int[] columns = table.Require(assets);
        var index = new NameIndex(assets.Select(source.Spelling));
        int label = LabelColumn(table, columns);
        var rows = new Row?[assets.Count];
        foreach (
            Row row in table.DataRows(
                label,
                [
                    .. Enumerable
                        .Range(0, table.Headers.Length)
                        .Where(column => column != label && table.Headers[column].Length > 0),
                ]
            )
        )
        {
            if (index.Find(row.Text(label)) is >= 0 and int j)
            {
                rows[j] = rows[j] is null
                    ? row
                    : throw table
                        .At(row, label)
                        .Fail($"{Words.Quote(assets[j])} has a row already, on line {rows[j]!.Line}. Remove one.");
            }
        }

        if (rows.Contains(null))
        {
            throw table.HeaderPlace.Fail(
                $"there is no row for {Words.List(assets.Where((_, j) => rows[j] is null))}. "
                    + "The table needs each asset's name on both edges."
            );
        }

        var numbers = new NumberReader(table, rows!, (Measure.Share with { IsMain = true }, columns));
        double[][] matrix = [.. assets.Select(_ => new double[assets.Count])];
        for (int j = 0; j < assets.Count; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                (Row own, Row mirror) = (rows[j]!, rows[k]!);
                bool hasMirror = !mirror.IsBlank(columns[j]);
                bool isBlank = own.IsBlank(columns[k]);
                if (isBlank && j == k)
                {
                    matrix[j][j] = 1;
                    continue;
                }

                double below = isBlank && hasMirror ? numbers.Number(mirror, columns[j]) : numbers.Number(own, columns[k]);
                double above = hasMirror ? numbers.Number(mirror, columns[j]) : below;
                matrix[j][k] = matrix[k][j] = j == k ? 1 : 0.5 * (below + above);
                if (Fault(j == k, below, above, mirror.Line) is string fault)
                {
                    log.Error(table.At(own, columns[k]), fault);
                }
            }
        }

        return matrix;
    }

    /// <summary>Of the columns that are not read, the first whose cells most often repeat the header's names.</summary>
    private static int LabelColumn(Table table, int[] read)
    {
        HashSet<string> headers = [.. table.Headers.Where(header => header.Length > 0).Select(Names.Fold)];
        List<Row> sample = table.Body[..Math.Min(table.Body.Count, SampleRows)];
        (int Column, int Names) best = (0, -1);
        for (int column = 0; column <= table.Headers.Length && best.Names < sample.Count; column++)
        {
            int names = read.Contains(column) ? -1 : sample.Count(row => headers.Contains(Names.Fold(row.Text(column))));
            best = names > best.Names ? (column, names) : best;
        }

        return best.Column;
    }

    private static string? Fault(bool onDiagonal, double below, double above, int mirrorLine)
    {
        if (onDiagonal && Math.Abs(below - 1) > Tolerance)
        {
            return $"an asset's correlation with itself is 1, but this is {Words.Number(below)}. Give correlations, "
                + "as fractions or with % signs.";
        }

        if (Math.Abs(below) > 1 + Tolerance)
        {
            return $"expected a correlation from -1 to 1, but found {Words.Number(below)}.";
        }

        if (Math.Abs(below - above) > Tolerance)
        {
            return $"this correlation is {Words.Number(below)}, but {Words.Number(above)} across the diagonal, "
                + $"on line {mirrorLine}. Make them equal.";
        }

        return null;
    }
}
