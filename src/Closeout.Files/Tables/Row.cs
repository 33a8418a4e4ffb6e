using System.Buffers;
using System.Globalization;
using System.Text;

namespace Closeout.Files.Tables;

/// <summary>A workbook's number that is shown as a percentage.</summary>
internal sealed record Percentage(double Value);

/// <summary>
/// One row that is not empty. A cell is null, trimmed text, or a workbook's double, percentage or date. A row of a text file
/// only marks its cells in the file's bytes, so that a big table's numbers go from there into arrays and never become text.
/// </summary>
internal sealed class Row
{
    /// <summary>Its place among the marks of its text.</summary>
    private readonly int first;

    /// <summary>The <see cref="CellText"/> that has its cells, or its <see cref="Own"/>. There may be millions of rows.</summary>
    private object content;

    public Row(int line, object?[] cells, Row? written = null)
    {
        Line = line;
        content = new Own(cells, written);
    }

    public Row(int line, CellText text, int first)
    {
        Line = line;
        content = text;
        this.first = first;
    }

    public int Line { get; }

    /// <summary>How many cells it has, empty ones included.</summary>
    public int Width => content is CellText text ? text.Width(first) : ((Own)content).Cells.Length;

    /// <summary>The cells that the file has, without those that joined columns add.</summary>
    public Row Written => (content as Own)?.Written ?? this;

    public IEnumerable<object?> Cells => Enumerable.Range(0, Width).Select(column => this[column]);

    /// <summary>The text of each cell that is not empty.</summary>
    public IEnumerable<string> Texts => Enumerable.Range(0, Width).Where(Has).Select(Text);

    public object? this[int column]
    {
        get =>
            content is CellText text ? text.Read(text.Bytes(first, column))
            : column >= 0 && column < Width ? ((Own)content).Cells[column]
            : null;
        set
        {
            Own own = content as Own ?? new Own([.. Cells], null);
            own.Cells[column] = value;
            content = own;
        }
    }

    /// <summary>This row with the cells that joining columns gives it.</summary>
    public Row Joined(object?[] joined) => new(Line, joined, Written);

    /// <summary>True unless the cell is empty.</summary>
    public bool Has(int column) =>
        (Bytes(column) is [.., byte last] && char.IsAsciiLetterOrDigit((char)last)) || this[column] is not null;

    public bool HasAny(ReadOnlySpan<int> columns)
    {
        foreach (int column in columns)
        {
            if (Has(column))
            {
                return true;
            }
        }

        return false;
    }

    public bool IsPercentage(int column) => content is CellText ? Holds(column, '%') : NumberText.IsPercentage(this[column]);

    /// <summary>True if the cell is text with this ASCII sign in it.</summary>
    public bool Holds(int column, char sign) =>
        content is CellText ? Bytes(column).Contains((byte)sign) : this[column] is string cell && cell.Contains(sign);

    /// <summary>A quick way to most cells' numbers. Where it gives null, the cell itself must be read.</summary>
    public double? PlainNumber(int column, char mark) => NumberText.Plain(Bytes(column), mark);

    /// <summary>A quick sign that the cell does not start with a letter. Where it is false, the cell must be read.</summary>
    public bool StartsAsFigure(int column) => Bytes(column) is [(>= (byte)'0' and <= (byte)'9') or (byte)'-', ..];

    public bool IsNumber(int column) => PlainNumber(column, '.') is not null || NumberText.IsNumber(this[column]);

    public bool IsBlank(int column) =>
        !(Bytes(column) is [.., byte last] && char.IsAsciiDigit((char)last)) && NumberText.IsBlank(this[column]);

    /// <summary>The place among some names of the one in a cell, or −1. A plain name never becomes a string.</summary>
    public int Find(int column, NameIndex names)
    {
        const int LongestPlain = 64;
        Span<char> name = stackalloc char[LongestPlain];
        return CellText.IsPlain(Bytes(column)) && Ascii.ToUtf16(Bytes(column), name, out int length) == OperationStatus.Done
            ? names.Find(name[..length])
            : names.Find(Text(column));
    }

    /// <summary>A quick sign that a cell is that of another row. Where it is false, the cells must be read.</summary>
    public bool Repeats(Row other, int column) => Bytes(column) is [_, ..] own && own.SequenceEqual(other.Bytes(column));

    /// <summary>The last column that passes a test, or −1.</summary>
    public int LastColumn(Func<int, bool> test) => Enumerable.Range(0, Width).LastOrDefault(test, -1);

    public bool HasCellsOf(Row other)
    {
        ReadOnlySpan<byte> start = Bytes(0);
        ReadOnlySpan<byte> others = other.Bytes(0);
        if (Width != other.Width || (CellText.IsPlain(start) && CellText.IsPlain(others) && !start.SequenceEqual(others)))
        {
            return false;
        }

        int same = 0;
        while (same < Width && Equals(this[same], other[same]))
        {
            same++;
        }

        return same == Width;
    }

    /// <summary>A cell as a name. Text is kept as written, so that 007 and 1170E1 stay what they are.</summary>
    public string Text(int column) =>
        this[column] switch
        {
            null => "",
            string name => name,
            double number => number.ToString(
                Math.Abs(number) < 1e21 && number == Math.Round(number) ? "F0" : "R",
                CultureInfo.InvariantCulture
            ),
            Percentage percentage => (100 * percentage.Value).ToString("G15", CultureInfo.InvariantCulture) + "%",
            object other => ((DateTime)other).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        };

    /// <summary>As <see cref="Text"/>, for a cell that no other repeats, and that is not worth remembering.</summary>
    public string UniqueText(int column) =>
        CellText.IsPlain(Bytes(column)) ? Encoding.UTF8.GetString(Bytes(column)) : Text(column);

    /// <summary>Empty unless the cell is in the text.</summary>
    private ReadOnlySpan<byte> Bytes(int column) => content is CellText text ? text.Bytes(first, column) : [];

    private sealed record Own(object?[] Cells, Row? Written);
}
