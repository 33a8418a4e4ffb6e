using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>
/// Gives a position or a trade its sign, which it has itself, or takes from a side column or from its own column.
/// </summary>
internal sealed class Sides
{
    /// <summary>A column with so many different words is no side.</summary>
    public const int MostWords = 12;

    /// <summary>Letters and codes for long and short, as pairs. One table uses one pair.</summary>
    private static readonly string[][] Codes =
        [["B", "S"], ["L", "S"], ["K", "V"], ["A", "V"], ["C", "V"], ["+", "-"], ["1", "-1"], ["+1", "-1"], ["1", "2"]];

    /// <summary>The first so many pairs tell a side even under a header that does not.</summary>
    private const int TellingCodes = 2;

    private readonly Table table;
    private readonly int column;
    private readonly bool ofTrades;
    private readonly Dictionary<string, int> signs;

    /// <summary>The columns whose short positions are written as negative numbers already.</summary>
    private readonly HashSet<int> signed;

    /// <summary>Settles the signs from the rows that are surely no totals, and logs any that contradict each other.</summary>
    public Sides(QuantityTable columns, List<Row> rows, NumberReader numbers)
    {
        (table, column, ofTrades) = (columns.Table, columns.Side, columns is FillColumns);
        string[] said =
            column < 0 ? [] : [.. rows.Select(row => row.Text(column)).Distinct().Where(text => ofTrades || text != "")];
        signs = said.ToDictionary(text => text, text => Sign(text, said, columns));
        List<QuantityColumn> sided = columns.Values.FindAll(value => column >= 0 || value.Side != 0);
        signed = [.. sided.Select(value => value.Column).Where(each => rows.Exists(row => numbers.Find(row, each) < 0))];
        if (signed.Count > 0)
        {
            signed.UnionWith(sided.Where(value => value.Side == 0).Select(value => value.Column));
        }

        sided.ForEach(value => rows.ForEach(row => Check(row, value, numbers.Find(row, value.Column) ?? 0)));
    }

    public IReadOnlySet<int> Signed => signed;

    /// <summary>
    /// The positions' side column: by the settings, by its header, or by its saying only long and short. −1 if there is none.
    /// </summary>
    public static int Find(PositionColumns columns)
    {
        Table table = columns.Table;
        int named = columns.Named(PositionWords.Side);
        static bool IsQuantity(string text) => NumberText.IsNumber(text) && text.TrimStart('+', '-') is not ("0" or "1" or "2");
        if (table.Source.Gives(PositionWords.Side) || (named >= 0 && !columns.Says(named).Any(IsQuantity)))
        {
            return named;
        }

        bool OfMembers(int column) => PositionWords.Member.Matches(table.Headers[column]);
        bool IsSide(int column)
        {
            string[] said = columns.Says(column, MostWords);
            IEnumerable<string> told = said.Where(text => table.Source.ShortWords is not null || !IsFlat(text));
            int[] sides = [.. told.Select(text => Sign(text, said, columns, TellingCodes))];

            // Single letters may be the members' names.
            bool IsPlain() =>
                said.Length < MostWords
                && !sides.Contains(0)
                && (said[0].Length > 1 || (sides.Contains(1) && columns.Free.Any(OfMembers)));
            return !OfMembers(column) && sides.Contains(-1) && (table.Source.ShortWords is not null || IsPlain());
        }

        // Beside signed positions in several assets, a word such as "long" can only describe the member.
        bool IsSigned(Row row) => columns.Values.Exists(value => row.Text(value.Column) is ['-' or '(', _, ..]);
        return columns.Asset < 0 && columns.Sure.Any(IsSigned) ? -1 : columns.Free.FirstOrDefault(IsSide, -1);
    }

    /// <summary>
    /// 1 if a word says long or buy, −1 if it says short or sell, and otherwise 0, given all that its column says.
    /// </summary>
    public static int Sign(string text, string[] said, QuantityTable columns, int codes = int.MaxValue)
    {
        if (columns.Table.Source.ShortWords is { } shorts)
        {
            return shorts.Any(word => Names.Fold(word) == Names.Fold(text)) ? -1 : 1;
        }

        IEnumerable<string> all = said.Where(each => !IsFlat(each)).Select(Names.Fold);
        string[]? pair = Codes.Take(codes).FirstOrDefault(each => all.All(each.Contains));

        // "Sell short" is short, and "Buy to cover" long; "Sell long" says both.
        int side = pair is null ? PositionWords.SideOf(text) : Sign(Names.Fold(text) == pair[0], Names.Fold(text) == pair[1]);
        return side == 0 && columns is FillColumns ? Sign(FillWords.Buys.Has(text), FillWords.Sells.Has(text)) : side;
    }

    /// <summary>What a cell's number is multiplied by.</summary>
    public int Of(Row row, QuantityColumn value) => SideOf(row, value) >= 0 || signed.Contains(value.Column) ? 1 : -1;

    private static int Sign(bool isLong, bool isShort) => (isLong ? 1 : 0) - (isShort ? 1 : 0);

    private static bool IsFlat(string text) => Names.Letters(text) is "FLAT" or "NONE" or "NIL" or "0" or "NEUTRAL";

    private int SideOf(Row row, QuantityColumn value) =>
        value.Side != 0 || column < 0 ? value.Side : signs.GetValueOrDefault(row.Text(column));

    private void Check(Row row, QuantityColumn value, double quantity)
    {
        int side = SideOf(row, value);
        (string held, string owed) = ofTrades ? ("purchase", "sale") : ("long position", "short position");
        if (side == 0 && quantity != 0 && (ofTrades || !signed.Contains(value.Column)))
        {
            string found = row.Has(column) ? Words.Quote(row.Text(column)) : "an empty cell";
            table.Log.Error(
                table.At(row, column),
                $"expected {(ofTrades ? "buy or sell" : "long or short")}, but found {found}. List what means a {owed} in "
                    + "this table's \"shortWords\", or if the column gives no signs, in \"ignoreColumns\"."
            );
        }
        else if (side * quantity < 0 && signed.Contains(value.Column))
        {
            table.Log.Error(
                table.At(row, value.Column),
                $"this {(side > 0 ? held : owed)} is {Words.Quote(row.Text(value.Column))}, while the column "
                    + $"has negative numbers, so the signs are unclear. Write every {owed} as negative, or none"
                    + (value.Side == 0 ? $"; or list {table.Name(column)} in this table's \"ignoreColumns\"." : "."),
                kind: "unclear sign"
            );
        }
    }
}
