using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>A column of quantities.</summary>
/// <param name="Column">Its place.</param>
/// <param name="Side">1 if it holds only long positions, −1 if only short ones, and 0 if both.</param>
internal sealed record QuantityColumn(int Column, int Side = 0)
{
    /// <summary>The asset that its header names; −1 if each row names one.</summary>
    public int Asset { get; init; } = -1;

    /// <summary>The member that its header names; null if each row names one.</summary>
    public string? Member { get; init; }

    /// <summary>True if its header says that it holds clients' positions.</summary>
    public bool OfClients { get; init; }

    public string Role =>
        Member is not null ? "members"
        : Side > 0 ? "long"
        : Side < 0 ? "short"
        : "position";
}

/// <summary>Picks the columns that hold the positions: a net one, or a long and a short one; and so again for clients.</summary>
internal static class QuantityColumns
{
    private const string Cure = "this table's \"columns\": {\"position\": \"...\"}, or {\"long\": \"...\", \"short\": \"...\"}";

    public static bool IsUsual(string header) =>
        PositionWords.Position.Matches(header) || PositionWords.Longs.Has(header) || PositionWords.Shorts.Has(header);

    /// <summary>True if a header tells of a quantity of today.</summary>
    public static bool MayBe(string header) =>
        IsUsual(header)
        || ((PositionWords.Quantity.IsIn(header) || PositionWords.SideOf(header) != 0) && !PositionWords.NoQuantity.IsIn(header));

    /// <summary>The quantities of a table whose rows name the member and the asset, given its free columns of numbers.</summary>
    public static List<QuantityColumn> Of(PositionColumns columns, int[] numeric)
    {
        Table table = columns.Table;
        if (table.Source.Gives(Role.Position))
        {
            return [new(table.Require(Role.Position))];
        }

        if (table.Source.Gives(PositionWords.Long) || table.Source.Gives(PositionWords.Short))
        {
            return [new(table.Require(PositionWords.Long), 1), new(table.Require(PositionWords.Short), -1)];
        }

        // A book with no short positions leaves that column empty.
        bool IsEmptySide(int column) =>
            PositionWords.SideOf(table.Headers[column]) != 0 && columns.Says(column).All(NumberText.IsBlank);
        int[] empty = [.. columns.Free.Where(IsEmptySide)];
        if (Among(table, [.. numeric, .. empty], column => table.Headers[column]) is { Count: > 0 } found)
        {
            return found;
        }

        int[] others = Array.FindAll(numeric, column =>
            !PositionWords.NoQuantity.IsIn(table.Headers[column])
            && !table.IsRowCounter(column, table.Body)
            && !table.IsSettled(column)
        );
        int named = columns.Named(PositionWords.Position);
        if (others is not [int only] || named >= 0)
        {
            return [new(named >= 0 ? named : table.Require(Role.Position))];
        }

        table.Log.Warn(
            WarningCode.ReadingAssumed,
            $"{table.Grid.Label}: {table.Name(only)}, the one column of numbers, was taken to hold the positions. "
                + $"Say so with {Cure}."
        );
        return [new(only)];
    }

    /// <summary>Those of some columns that hold positions, judged by a text of each. Empty if none does.</summary>
    public static List<QuantityColumn> Among(Table table, int[] columns, Func<int, string> text)
    {
        bool IsAccount(int column) => PositionWords.Client.Has(text(column)) || PositionWords.House.Has(text(column));
        int[] likely = Array.FindAll(columns, column => MayBe(text(column)) || IsAccount(column));
        int[] clients = Array.FindAll(likely, column => PositionWords.IsClient(text(column)));
        int[] house = Array.FindAll(likely, column => PositionWords.House.IsIn(text(column)));
        return clients.Length > 0 && house.Length > 0
            ? [.. Pick(table, house, text), .. Pick(table, clients, text).Select(value => value with { OfClients = true })]
            : Pick(table, Array.FindAll(likely, column => MayBe(text(column))), text);
    }

    private static List<QuantityColumn> Pick(Table table, int[] columns, Func<int, string> text)
    {
        ILookup<int, int> bySide = columns.ToLookup(column => PositionWords.SideOf(text(column)));
        int Rank(int column) =>
            PositionWords.Position.Rank(text(column)) is >= 0 and int rank
                ? rank
                : PositionWords.Position.Headers.Length + (Vocabulary.WordsOf(text(column)).Contains("NET") ? 0 : 1);
        int[] nets = [.. bySide[0].OrderBy(Rank)];
        int[] longs = [.. bySide[1]];
        int[] shorts = [.. bySide[-1]];
        bool paired = longs.Length == 1 && shorts.Length == 1;
        if (paired && (nets.Length == 0 || !IsNet(table, nets[0], longs[0], shorts[0])))
        {
            return [new(longs[0], 1), new(shorts[0], -1)];
        }

        bool unclear = nets.Length == 0 ? columns.Length > 0 : nets.Length > 1 && Rank(nets[0]) == Rank(nets[1]);
        return unclear
            ? throw table.HeaderPlace.Fail(
                $"it is not clear which of {Words.List(columns.Select(column => table.Headers[column]))} hold the positions. "
                    + $"Name them with {Cure}."
            )
            : [.. nets.Take(1).Select(column => new QuantityColumn(column))];
    }

    /// <summary>False for a column beside long and short ones that is only their sum, or the size of their difference.</summary>
    private static bool IsNet(Table table, int net, int longs, int shorts)
    {
        List<Row> rows = table.Body.FindAll(row => row.IsNumber(net));
        var numbers = new NumberReader(table, rows, [net, longs, shorts]);
        double At(Row row, int column) => numbers.Find(row, column) ?? 0;
        bool Always(Func<double, double, double> combine) =>
            rows.TrueForAll(row => Totals.Agree(At(row, net), combine(At(row, longs), Math.Abs(At(row, shorts)))));
        return Always((held, owed) => held - owed)
            || !(Always((held, owed) => held + owed) || Always((held, owed) => Math.Abs(held - owed)));
    }
}
