using System.Globalization;
using System.Runtime.InteropServices;
using Closeout.Files.Input;
using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>A header and the rows under it. Columns are found by name, and no row or column is passed over in silence.</summary>
internal sealed class Table
{
    private readonly Row header;
    private readonly NameIndex index;
    private readonly string[] folded;
    private readonly HashSet<string> repeated;

    /// <summary>How many columns the file's own header has. Joined columns follow them.</summary>
    private readonly int written;

    private readonly Dictionary<int, string> settled = [];

    /// <summary>The columns whose whole header is a name that was asked for, and so states no unit.</summary>
    private readonly HashSet<int> named = [];

    /// <summary>The roles are those that "where" may name in place of a header.</summary>
    public Table(TableSource source, Grid grid, int headerAt, Role[] roles, ReadLog log)
    {
        Source = source;
        Grid = grid;
        Log = log;
        header = grid.Rows[headerAt];
        written = header.LastColumn(header.Has) + 1;
        Headers = [.. Enumerable.Range(0, written).Select(header.Text), .. source.Joins.Keys.Select(source.Spelling)];
        folded = Array.ConvertAll(Headers, Names.Fold);
        index = new NameIndex(Headers);
        HashSet<string> seen = [];
        repeated = [.. Headers.Where(name => !seen.Add(name))];

        if (grid.Doubt is string doubt)
        {
            log.WarnOnce(WarningCode.SuspectData, doubt, "");
        }

        // A header comes again after a page break, and where files were joined.
        Body = grid.Rows[(headerAt + 1)..];
        Body.RemoveAll(row => row.HasCellsOf(header));
        Skipped(grid.Rows[..headerAt], "above the header");
        if (source.Joins.Count + source.Where.Count > 0)
        {
            JoinAndFilter([.. roles, Role.Date, Role.Currency, Role.Exchange]);
        }
    }

    public TableSource Source { get; }

    public Grid Grid { get; }

    public ReadLog Log { get; }

    public string[] Headers { get; }

    /// <summary>Every row under the header that "where" keeps, notes included.</summary>
    public List<Row> Body { get; private set; }

    /// <summary>The rows that were passed over: titles, notes and totals.</summary>
    public List<Row> Remarks { get; } = [];

    /// <summary>The columns that gave figures their units.</summary>
    public HashSet<int> UnitColumns { get; } = [];

    /// <summary>The columns that "where" and joined "columns" have read, and what for.</summary>
    public IReadOnlyDictionary<int, string> Settled => settled;

    /// <summary>The cells that <see cref="Pivot.FillDown"/> has filled.</summary>
    public HashSet<(int Line, int Column)> Filled => Grid.Filled;

    /// <summary>The column by which these rows were chosen as one exchange's; −1 if they were not.</summary>
    public int Exchange
    {
        get;
        init => settled[field = value] = "exchange";
    } = -1;

    /// <summary>The columns that have a header or lie between those that do.</summary>
    public IEnumerable<int> AllColumns => Enumerable.Range(0, Headers.Length);

    /// <summary>The headers without their units.</summary>
    private NameIndex Bare => field ??= new NameIndex(Headers.Select(Unit.Without));

    private string[] BareLetters => field ??= [.. Bare.All.Select(Names.Letters)];

    public Place HeaderPlace => new(Grid.Label, header.Line);

    public Place At(Row row, int column)
    {
        if (Grid.LinesAcross is { } lines)
        {
            return new(Grid.Label, lines[Math.Min(column, lines.Count - 1)], $"column {row.Line}");
        }

        return new(
            Grid.Label,
            row.Line,
            column < Headers.Length && Headers[column].Length > 0 ? $"column {Name(column)}" : Name(column)
        );
    }

    /// <summary>The row of the body that starts on a line.</summary>
    public Row RowOn(int line) => Body[CollectionsMarshal.AsSpan(Body).BinarySearch(new AtLine(line))];

    public Place AtHeader(int column) => At(header, column);

    /// <summary>The column with this name, or with the header that the settings give it; −1 if there is none.</summary>
    public int Column(string name)
    {
        string wanted = Source.Spelling(name);
        int column = index.Find(wanted);
        bool twice = column >= 0 ? repeated.Contains(Headers[column]) : index.HasLike(wanted);
        if (column >= 0 && wanted == name)
        {
            named.Add(column);
        }

        return twice
            ? throw HeaderPlace.Fail($"more than one column is named {Words.Quote(wanted)}. Rename or remove all but one.")
            : column;
    }

    /// <summary>The same, or else the only column that has this name with a unit after it, as in "Oil (%)".</summary>
    public int ColumnInUnits(string name) => Column(name) is >= 0 and int column ? column : Bare.Find(Source.Spelling(name));

    /// <summary>Says that these columns' headers are names, whatever they look like.</summary>
    public void AreNames(IEnumerable<int> columns) => named.UnionWith(columns);

    /// <summary>What a column's header says of its unit.</summary>
    public Unit UnitOf(int column) => column >= Headers.Length || named.Contains(column) ? default : Unit.In(Headers[column]);

    /// <summary>
    /// The column of currencies: by its header, or else, with a warning, the only one not taken that holds nothing but codes.
    /// </summary>
    public int CurrencyColumn(params int[] taken)
    {
        bool HoldsCodes(int column) =>
            !IsSettled(column)
            && Body.Exists(row => row.Has(column))
            && Body.TrueForAll(row => !row.Has(column) || CurrencyCodes.IsCode(row.Text(column)));
        int headed = Column(Role.Currency, taken);
        if (headed >= 0 || AllColumns.Except(taken).Where(HoldsCodes).ToArray() is not [int only])
        {
            return headed;
        }

        Log.Warn(
            WarningCode.ReadingAssumed,
            $"{Grid.Label}: {Name(only)} was read as each row's currency. To confirm that, head it 'currency'. "
                + "If it is something else, list it in this table's \"ignoreColumns\"."
        );
        return only;
    }

    /// <summary>The column with a role, among those not yet taken; −1 if there is none.</summary>
    public int Column(Role role, params int[] taken)
    {
        if (Source.Gives(role))
        {
            return Require(role.Name);
        }

        string[] whole = Array.ConvertAll(Headers, Names.Letters);
        foreach ((string[] letters, string usual) in new[] { whole, BareLetters }.SelectMany(_ => role.Headers, (a, b) => (a, b)))
        {
            int[] matches =
            [
                .. AllColumns.Where(column => letters[column] == usual && !taken.Contains(column) && !IsIgnored(column)),
            ];
            if (matches.Length > 0)
            {
                return matches.Length == 1
                    ? matches[0]
                    : throw HeaderPlace.Fail(
                        $"more than one column is named {Words.Quote(Headers[matches[0]])}. Rename or remove all but one."
                    );
            }
        }

        return -1;
    }

    /// <summary>The column that the settings give a role, or else those of some with a usual header, the best first.</summary>
    public IEnumerable<int> Ranked(Role role, IEnumerable<int> among) =>
        Source.Gives(role)
            ? [Require(role.Name)]
            : among
                .Select(column => (Column: column, Rank: role.Rank(Headers[column])))
                .Where(each => each.Rank >= 0 && !Source.Columns.Values.Any(given => Names.Fold(given) == folded[each.Column]))
                .OrderBy(each => each.Rank)
                .Select(each => each.Column);

    /// <summary>The text of a cell that may be left empty; null if it is. A failed lookup, such as #N/A, is a fault.</summary>
    public string? Optional(Row row, int column)
    {
        object? cell = column < 0 ? null : row[column];
        if (!NumberText.IsGap(cell) && cell is not (string and ['#', .., '!' or '?']))
        {
            return cell as string ?? row.Text(column);
        }

        if (cell is string and ['#', ..])
        {
            Log.Error(
                At(row, column),
                $"the row of {Words.Quote(row.Texts.First())} has {Words.Quote(row.Text(column))}, a lookup that failed. "
                    + "Give the value, or for the default, empty the cell.",
                kind: "failed lookup"
            );
        }

        return null;
    }

    public int Require(string name) => Column(name) is >= 0 and int column ? column : throw new InputException(Missing(name));

    public int Require(Role role, params int[] taken) =>
        Column(role, taken) is >= 0 and int column ? column : throw new InputException(Missing(role.Name));

    /// <summary>The column of each name. It throws, listing all that are missing.</summary>
    public int[] Require(IReadOnlyList<string> names)
    {
        int[] columns = [.. names.Select(name => Column(name))];
        return columns.Contains(-1)
            ? throw new InputException([.. names.Where((_, i) => columns[i] < 0).Take(20).Select(Missing)])
            : columns;
    }

    public bool IsIgnored(int column) =>
        (column == Exchange && column >= 0)
        || (column < folded.Length && Source.IgnoredColumns.Any(name => Names.Fold(name) == folded[column]));

    /// <summary>True if the settings say what becomes of a column: it is ignored, filtered by, or joined to another.</summary>
    public bool IsSettled(int column) => settled.ContainsKey(column) || IsIgnored(column);

    /// <summary>True for one of the parts of a joined column.</summary>
    public bool IsJoined(int column) => Source.Joins.Values.Any(parts => parts.Any(part => index.Find(part) == column));

    /// <summary>A column for a message: its header in quotes, or its number.</summary>
    public string Name(int column) =>
        column < Headers.Length && Headers[column].Length > 0 ? Words.Quote(Headers[column]) : $"column {column + 1}";

    /// <summary>The first column that is not taken and holds text, or else the last one before those that are taken.</summary>
    public int LabelColumn(IReadOnlyCollection<int> taken)
    {
        HashSet<int> used = [.. taken];
        Row[] sample = [.. Body.Where(row => taken.Any(row.IsNumber)).Take(50)];
        int[] free =
        [
            .. Enumerable
                .Range(0, Headers.Length + 1)
                .Where(column =>
                    !used.Contains(column)
                    && !IsIgnored(column)
                    && !settled.ContainsKey(column)
                    && sample.Any(row => row.Has(column))
                ),
        ];
        return free.Length == 0
            ? throw HeaderPlace.Fail("no column holds the rows' names, or there are no rows. Put each row's name first.")
            : free.FirstOrDefault(column => !IsRowCounter(column, sample), free[0]);
    }

    /// <summary>True for the 0, 1, 2 or 1, 2, 3 that exports put in a column with no name.</summary>
    public bool IsRowCounter(int column, IReadOnlyList<Row> rows) =>
        (column >= Headers.Length || folded[column] is "" or "#" or "INDEX" or "UNNAMED: 0")
        && rows.Count > 0
        && rows[0].Text(column) is "0" or "1"
        && rows.Select((row, i) => row.Text(column) == (i + rows[0].Text(column)[0] - '0').ToString(CultureInfo.InvariantCulture))
            .All(same => same);

    /// <summary>
    /// The rows that hold data in the value columns. Rows with nothing there are notes, and so are rows of words before
    /// the first number or after the last, unless they fill the table's width as data would.
    /// In a table that writes zeros as empty cells, or where every name needs its figures, a bare name among them is data too.
    /// </summary>
    public List<Row> DataRows(int label, IReadOnlyList<int> values, bool blankIsZero = false, bool namesCount = false)
    {
        bool HasNumber(Row row) => values.Any(row.IsNumber) && !IsRemark(row, label);
        (int first, int last) = (Body.FindIndex(HasNumber), Body.FindLastIndex(HasNumber));
        bool IsData(Row row, int i) =>
            values.Any(row.Has)
            && !IsRemark(row, label)
            && (
                (i >= first && i <= last)
                || (row.Has(label) && values.All(row.Has) && Touches(i, first, last))
            );

        bool usesBlanks = namesCount || (blankIsZero && Body.Exists(row => !values.All(row.Has) && HasNumber(row)));
        bool IsBareName(Row row, int i) =>
            usesBlanks
            && row.Has(label)
            && values.All(column => !row.Has(column))
            && ((i > first && i < last) || (Touches(i, first, last) && !row.Text(label).AsSpan().ContainsAny(" :#")));

        return Keep([.. Body.Where((row, i) => IsData(row, i) || IsBareName(row, i))], [label, .. values]);
    }

    /// <summary>Takes these rows as the data: notes the others, and checks that no row has slipped against the header.</summary>
    public List<Row> Keep(List<Row> rows, IReadOnlyList<int> used)
    {
        if (rows.Count == 0)
        {
            throw HeaderPlace.Fail("there are no rows of data under this header. Add some.");
        }

        if (rows.Count < Body.Count)
        {
            HashSet<int> kept = [.. rows.Select(row => row.Line)];
            Skipped(Body.FindAll(row => !kept.Contains(row.Line)), "as notes");
        }

        Check(rows, used);
        return rows;
    }

    /// <summary>
    /// Checks that none of these rows has slipped against the header, and warns of any that the user cannot see.
    /// </summary>
    public void Check(List<Row> rows, IReadOnlyList<int> used)
    {
        WarnOfHidden(rows, used);
        int lastUsed = Source.Joins.Count > 0 ? used.Concat(settled.Keys).Where(column => column < written).Max() : used.Max();
        int width = Math.Max(written, lastUsed + 1);
        static int LastNumber(Row row) => row.Written.LastColumn(row.Written.IsNumber);
        var lastNumbers = new Lazy<int>(() =>
            Math.Max(lastUsed, rows.Max(row => LastNumber(row)))
        );
        foreach (Row row in rows)
        {
            int cells = row.Written.Width;
            if (cells > width && LastNumber(row) >= width)
            {
                Log.Error(
                    new(Grid.Label, row.Line),
                    $"this row has a number beyond the header's {Words.Count(width, "column")}. "
                        + (
                            Grid.Separator is char mark
                                ? $"Put quotes round any name or number that holds '{mark}', or add"
                                : "Add"
                        )
                        + " the missing header.",
                    kind: "long row"
                );
            }
            else if (cells < width && Grid.Separator is not null && cells <= Math.Min(lastNumbers.Value, width - 1))
            {
                Log.Error(
                    new(Grid.Label, row.Line),
                    $"this row has {Words.Count(cells, "cell")}, but the header has {width}. "
                        + "The file may be cut short; complete the row, with empty cells if need be.",
                    kind: "short row"
                );
            }
        }
    }

    private void WarnOfHidden(List<Row> rows, IReadOnlyList<int> used)
    {
        int[] lines = Grid.HiddenLines.Count == 0 ? [] : [.. rows.Select(row => row.Line).Where(Grid.HiddenLines.Contains)];
        string[] hidden =
        [
            .. lines.Take(1).Select(line => $"{Words.Count(lines.Length, "hidden row")}, from line {line}"),
            .. used.Where(Grid.HiddenColumns.Contains).Take(3).Select(column => $"the hidden column {Name(column)}"),
        ];
        if (hidden.Length > 0 && Source.ReadsHidden is null)
        {
            Log.WarnOnce(
                WarningCode.ReadingAssumed,
                $"{Grid.Label}: what was read includes ",
                $"{string.Join(", and ", hidden)}. Set this table's \"hidden\" to \"read\" or \"skip\"."
            );
        }
    }

    private void JoinAndFilter(Role[] roles)
    {
        int Find(string name) =>
            Column(name) < 0 && Array.Find(roles, role => role.Name == name) is { } role ? Require(role) : Require(name);
        int Part(string part) => index.Find(part) is >= 0 and int column ? column : Require(part);
        int[][] joins = [.. Source.Joins.Values.Select(parts => Array.ConvertAll(parts, Part))];
        if (Array.Exists(roles, role => role.Name == Role.Asset.Name))
        {
            // Labels must be whole before they are matched or joined.
            Role[] labels = Array.FindAll(roles, role => role.Name is "member" or "asset" or "date");
            IEnumerable<int> named = AllColumns.Where(column =>
                labels.Any(role => role.Matches(Headers[column]) || Source.Spelling(role.Name) == Headers[column])
            );
            int[] columns = [.. named.Where(column => column < written), .. joins.Select(parts => parts[0])];
            int innermost = columns.DefaultIfEmpty().Max();
            columns = [.. columns, .. joins.SelectMany(parts => parts).Where(part => part > innermost)];
            this.FillDown(columns.Where(column => !Role.Date.Matches(Headers[column])));
            this.FillDown(columns);
        }

        if (joins.Length > 0)
        {
            object? Join(Row row, int[] parts) =>
                Names.Clean(string.Join(' ', parts.Select(row.Text).Where(text => text.Length > 0)));
            Body = Body.ConvertAll(row =>
                row.Joined([
                    .. Enumerable.Range(0, written).Select(column => row[column]),
                    .. joins.Select(parts => Join(row, parts)),
                ])
            );
            Array.ForEach([.. joins.SelectMany(parts => parts)], column => settled[column] = "joined");
        }

        int before = Body.Count;
        foreach ((string name, string[] values) in Source.Where)
        {
            int column = Find(name);
            Body = RowFilter.Keep(this, Body, column, values);
            settled[column] = $"kept where {Words.List(values, "or")}";
        }

        if (Source.Where.Count > 0)
        {
            Log.Notes.Add($"{Grid.Label}: \"where\" kept {Words.Count(Body.Count)} of {Words.Count(before, "row")}.");
        }
    }

    /// <summary>"# a comment", or a footer such as "Rows:", whose value is no datum.</summary>
    private bool IsRemark(Row row, int label) =>
        row[0] is string first
        && (
            first.StartsWith("# ", StringComparison.Ordinal)
            || (label == 0 && first.EndsWith(':') && row.Cells.Count(cell => cell is not null) <= 2)
        )
        && row.Line > header.Line;

    /// <summary>True unless an empty line parts the row from the data.</summary>
    private bool Touches(int i, int first, int last) =>
        first < 0 || (i < first ? Body[first].Line - Body[i].Line == first - i : Body[i].Line - Body[last].Line == i - last);

    private InputError Missing(string name)
    {
        string wanted = Source.Spelling(name);
        return HeaderPlace.Error(
            $"there is no column {Words.Quote(wanted)}. {Words.Suggest(wanted, Headers.Where(each => each.Length > 0))} "
                + $"If it has another header, say so with this table's \"columns\": {{\"{name}\": \"...\"}}."
        );
    }

    /// <summary>Notes rows that were passed over.</summary>
    public void Skipped(List<Row> rows, string reason)
    {
        Remarks.AddRange(rows);
        if (rows.Count > 0)
        {
            IEnumerable<string> shown = rows.Take(3)
                .Select(row => $"line {row.Line} {Words.Quote(row.Texts.First())}");
            Log.Notes.Add(
                $"{Grid.Label}: passed over {Words.Count(rows.Count, "row")} {reason} "
                    + $"({string.Join(", ", shown)}{(rows.Count > 3 ? ", ..." : "")})."
            );
        }
    }

    private readonly record struct AtLine(int Line) : IComparable<Row>
    {
        public int CompareTo(Row? other) => Line.CompareTo(other!.Line);
    }
}
