using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Reads each quantity with its sign, which it has itself, or takes from a side column or from its own column.</summary>
internal sealed class Sides
{
    /// <summary>Letters and codes for long and short, as pairs. One table uses one pair.</summary>
    private static readonly (string Long, string Short)[] Codes =
    [
        ("B", "S"),
        ("L", "S"),
        ("K", "V"),
        ("A", "V"),
        ("C", "V"),
        ("+", "-"),
        ("1", "-1"),
        ("+1", "-1"),
        ("1", "2"),
    ];

    /// <summary>The first so many pairs tell a side even under a header that does not.</summary>
    private const int TellingCodes = 2;

    private readonly Table table;
    private readonly int column;
    private readonly NumberReader numbers;
    private readonly Dictionary<string, int> signs = [];

    /// <summary>The columns whose short positions are written as negative numbers already.</summary>
    private readonly HashSet<int> signed = [];

    /// <summary>Settles the signs from the rows that are surely no totals, and logs any that contradict each other.</summary>
    public Sides(PositionColumns columns, List<Row> rows, NumberReader numbers)
    {
        table = columns.Table;
        column = columns.Side;
        this.numbers = numbers;
        string[] said = column < 0 ? [] : [.. rows.Select(row => row.Text(column)).Where(text => text.Length > 0).Distinct()];
        Array.ForEach(said, text => signs[text] = Sign(text, said, table.Source));
        foreach (QuantityColumn value in columns.Values.Where(value => column >= 0 || value.Side != 0))
        {
            if (rows.Find(row => numbers.Find(row, value.Column) < 0) is not null)
            {
                signed.Add(value.Column);
            }
        }

        if (column >= 0 && signed.Count > 0)
        {
            signed.UnionWith(columns.Values.Where(value => value.Side == 0).Select(value => value.Column));
        }

        foreach (QuantityColumn value in columns.Values.Where(value => column >= 0 || value.Side != 0))
        {
            rows.ForEach(row => Check(row, value));
        }
    }

    /// <summary>
    /// The side column: by the settings, by its header, or by its saying only long and short. −1 if there is none.
    /// </summary>
    public static int Find(PositionColumns columns)
    {
        int named = columns.Named(PositionWords.Side);
        bool IsQuantity(int column) =>
            columns.Says(column).Any(text => NumberText.IsNumber(text) && text.TrimStart('+', '-') is not ("0" or "1" or "2"));
        if (columns.Table.Source.Gives(PositionWords.Side) || (named >= 0 && !IsQuantity(named)))
        {
            return named;
        }

        bool IsSide(int column)
        {
            const int MostWords = 12;
            string[] said = columns.Says(column, MostWords);
            if (PositionWords.Member.Matches(columns.Table.Headers[column]))
            {
                return false;
            }

            if (columns.Table.Source.ShortWords is { } shorts)
            {
                return said.Any(text => shorts.Any(word => Names.Fold(word) == Names.Fold(text)));
            }

            int[] sides =
            [
                .. said.Where(text => !IsFlat(text)).Select(text => Sign(text, said, columns.Table.Source, TellingCodes)),
            ];
            return said.Length < MostWords
                && sides.Contains(-1)
                && !sides.Contains(0)
                && (sides.Contains(1) || said[0].Length > 1)
                && (
                    said[0].Length > 1
                    || columns.Free.Any(other => other != column && PositionWords.Member.Matches(columns.Table.Headers[other]))
                );
        }

        // Beside signed positions in several assets, a word such as "long" can only describe the member.
        bool IsSigned(Row row) => columns.Values.Exists(value => row.Text(value.Column) is ['-' or '(', _, ..]);
        return columns.Asset < 0 && columns.Sure.Any(IsSigned) ? -1 : columns.Free.FirstOrDefault(IsSide, -1);
    }

    /// <summary>What a cell's number is multiplied by.</summary>
    public int Of(Row row, QuantityColumn value) => SideOf(row, value) >= 0 || signed.Contains(value.Column) ? 1 : -1;

    /// <summary>1 if a word says long, −1 if it says short, and otherwise 0, given all that its column says.</summary>
    public static int Sign(string text, string[] said, TableSource source) => Sign(text, said, source, Codes.Length);

    private static bool IsFlat(string text) => Names.Letters(text) is "FLAT" or "NONE" or "NIL" or "0" or "NEUTRAL";

    private static int Sign(string text, string[] said, TableSource source, int codes)
    {
        if (source.ShortWords is { } shorts)
        {
            return shorts.Any(word => Names.Fold(word) == Names.Fold(text)) ? -1 : 1;
        }

        string[] all = [.. said.Where(each => !IsFlat(each)).Select(Names.Fold)];
        foreach (
            (string held, string owed) in Codes
                .Take(codes)
                .Where(pair => all.All(each => each == pair.Long || each == pair.Short))
        )
        {
            return (Names.Fold(text) == held ? 1 : 0) - (Names.Fold(text) == owed ? 1 : 0);
        }

        // "Sell short" is short, and "Buy to cover" long; "Sell long" says both.
        return PositionWords.SideOf(text);
    }

    private int SideOf(Row row, QuantityColumn value) =>
        value.Side != 0 || column < 0 ? value.Side : signs.GetValueOrDefault(row.Text(column));

    private void Check(Row row, QuantityColumn value)
    {
        double quantity = numbers.Find(row, value.Column) ?? 0;
        int side = SideOf(row, value);
        if (quantity == 0)
        {
            return;
        }

        if (side == 0 && !signed.Contains(value.Column))
        {
            table.Log.Error(
                table.At(row, column),
                "expected long or short, but found "
                    + $"{(!row.Has(column) ? "an empty cell" : Words.Quote(row.Text(column)))}. List what means short in "
                    + "this table's \"shortWords\", or if the column gives no signs, in \"ignoreColumns\"."
            );
        }
        else if (signed.Contains(value.Column) && side * quantity < 0)
        {
            table.Log.Error(
                table.At(row, value.Column),
                $"this {(side > 0 ? "long" : "short")} position is {Words.Quote(row.Text(value.Column))}, while the column "
                    + "has negative numbers, so the signs are unclear. Write every short position as negative, or none"
                    + (value.Side == 0 ? $"; or list {table.Name(column)} in this table's \"ignoreColumns\"." : "."),
                kind: "unclear sign"
            );
        }
    }
}
