using Closeout.Files.Input;
using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>What a table says of one column's unit, outside its own cells.</summary>
internal sealed class ColumnUnit(Measure measure)
{
    public Measure Measure => measure;

    /// <summary>By its header, and by a row of units.</summary>
    public Unit Own { get; set; }

    /// <summary>By a title or a footnote. It gives way to anything nearer.</summary>
    public Unit Title { get; set; }

    /// <summary>The columns that give each row's unit or currency.</summary>
    public List<int> Beside { get; } = [];

    /// <summary>True if a plain cell means what it says.</summary>
    public bool IsPlain { get; set; }
}

/// <summary>Finds the units that a table states round its figures, and the columns that each is meant for.</summary>
internal static class ColumnUnits
{
    private static readonly Vocabulary Heads = new("unit|units|uom|unit of measure|scale|einheit|unité|currency|ccy");

    /// <summary>True if a header says that its column holds the units or the currencies of others.</summary>
    public static bool HeadsUnits(string header) =>
        Role.Currency.Matches(header)
        || Heads.Has(header)
        || (Vocabulary.WordsOf(header) is [_, .., string last] && Heads.Has(last));

    /// <summary>Each column's, by its place. Null for those that are read as written.</summary>
    /// <param name="table">Its notes have been passed over.</param>
    /// <param name="first">Its first row of data.</param>
    /// <param name="groups">Its figures. The first group is what the table is mainly of.</param>
    public static ColumnUnit?[] Find(Table table, Row? first, (Measure Measure, IReadOnlyList<int> Columns)[] groups)
    {
        (Measure Measure, int Column)[] measured =
        [
            .. from each in groups
            where each.Measure != Measure.Level
            from column in each.Columns
            where column >= 0
            select (each.Measure, column),
        ];
        var units = new ColumnUnit?[measured.Select(each => each.Column + 1).DefaultIfEmpty().Max()];
        foreach ((Measure measure, int column) in measured)
        {
            units[column] = new ColumnUnit(measure) { Own = table.UnitOf(column) };
        }

        int[] figures = [.. measured.Select(each => each.Column)];
        int[] main = groups[0].Measure.IsMain ? [.. groups[0].Columns.Where(column => column >= 0)] : [];

        // Words that name no column, or one of the main ones, are about all of those.
        int[] Meant(string words)
        {
            string letters = Names.Letters(words);
            bool IsNamed(int column) =>
                column < table.Headers.Length
                && Names.Letters(Unit.Without(table.Headers[column])) is { Length: > 2 } name
                && letters.Contains(name, StringComparison.Ordinal);
            int[] named = Array.FindAll(figures, IsNamed);
            return named.Length == 0 || named.Intersect(main).Any() ? [.. named.Union(main)] : named;
        }

        foreach (Row remark in figures.Length == 0 ? [] : table.Remarks)
        {
            AddRemark(table, remark, figures, units, Meant);
        }

        foreach (int column in figures.Length == 0 ? [] : table.AllColumns.Except(groups.SelectMany(each => each.Columns)))
        {
            // Beside counts and amounts, or among other names, BP is a firm or a share.
            IEnumerable<Row> filled = table.Body.Where(row => row.Has(column) && figures.Any(row.Has));
            bool showsPart =
                groups[0].Measure.Parts.Length > 0
                && Unit.Of(first?.Text(column) ?? "") is { Part: not null }
                && (first!.Text(column) != "BP" || filled.All(row => Unit.Of(row.Text(column)) is not null));
            if (!table.IsIgnored(column) && (showsPart || (HeadsUnits(table.Headers[column]) && first?.IsNumber(column) != true)))
            {
                int[] meant = Meant(table.Headers[column]) is [_, ..] some ? some : Array.FindAll(figures, c => c == column - 1);
                Array.ForEach(meant, figure => units[figure]!.Beside.Add(column));
                table.UnitColumns.UnionWith(meant.Length > 0 ? [column] : []);
            }
        }

        foreach (ColumnUnit unit in units.OfType<ColumnUnit>())
        {
            unit.IsPlain = unit.Own.IsNone && unit.Title.IsNone && unit.Beside.Count == 0 && table.Grid.Formats.Count == 0;
        }

        return units;
    }

    /// <summary>A row with units over or under several figures gives each its own. Any other is a title or a footnote.</summary>
    private static void AddRemark(Table table, Row remark, int[] figures, ColumnUnit?[] units, Func<string, int[]> meant)
    {
        string[] texts = [.. remark.Texts];
        int[] own = Array.FindAll(figures, column => Unit.Of(remark.Text(column)) is not null);
        bool isLabelled = texts is [string label, _] && (label.EndsWith(':') || HeadsUnits(label));

        // A title may be parted at its comma, as "Positions, in thousands" is.
        if (own.Length > (remark.Line < table.HeaderPlace.Line ? 1 : 0) && texts.Length > 1 && !isLabelled)
        {
            foreach (int column in own)
            {
                (Unit header, Unit row) = (units[column]!.Own, Unit.Of(remark.Text(column))!.Value);
                units[column]!.Own = header.Agrees(row) ? header.Or(row) : throw Conflict(table.At(remark, column), row, header);
            }

            return;
        }

        string text = string.Join(isLabelled ? ": " : " ", texts);
        Unit said = IsCode(text) ? default : Unit.In(text);
        int[] takers = said.IsNone ? [] : Array.FindAll(meant(text), column => !units[column]!.Measure.Within(said).IsNone);
        foreach (ColumnUnit unit in takers.Select(column => units[column]!))
        {
            Unit part = unit.Measure.Within(said);
            unit.Title = unit.Title.Agrees(part)
                ? unit.Title.Or(part)
                : throw Conflict(new Place(table.Grid.Label, remark.Line), part, unit.Title);
        }

        // A currency alone changes no figure, and is held against the market's.
        if (said.Scale is not null || said.Part is not (null or Part.Points))
        {
            string columns = Words.List(takers.Select(column => table.Headers.ElementAtOrDefault(column) ?? ""), most: 4);
            table.Log.WarnOnce(
                WarningCode.ReadingAssumed,
                $"{table.Grid.Label}: line {remark.Line} says {Words.Quote(text)}, ",
                (takers.Length > 0 ? $"so {columns} were read in {said}." : $"but no figure was read in {said}.")
                    + " To leave no doubt, state the unit in the headers that it is meant for, and remove it there."
            );
        }
    }

    /// <summary>True for a line such as "Account type: M".</summary>
    private static bool IsCode(string text) =>
        text.Split(':', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            is [string label, { Length: <= 2 } code]
        && code.All(char.IsAsciiLetterUpper)
        && !HeadsUnits(label);

    private static InputException Conflict(Place place, Unit one, Unit other) => place.Fail(Conflict(one, other));

    public static string Conflict(Unit one, Unit other) =>
        $"these figures are said to be in {one}, and also in {other}. Keep one of the two.";
}
