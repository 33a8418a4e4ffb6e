using System.Buffers;
using System.Text;

namespace Closeout.Files.Tables;

/// <summary>The cells of a text file or of one worksheet.</summary>
/// <param name="Label">The file, with the sheet if there is one, for messages.</param>
/// <param name="Rows">Its rows that are not empty.</param>
/// <param name="Separator">Null for a worksheet.</param>
internal sealed record Grid(string Label, List<Row> Rows, char? Separator)
{
    /// <summary>False where commas part the cells and none is in quotes, so that no number can have a decimal comma.</summary>
    public bool MayHaveCommas { get; init; } = true;

    /// <summary>A warning for any table that is read from it.</summary>
    public string? Doubt { get; init; }

    public IReadOnlySet<int> HiddenLines { get; init; } = ImmutableHashSet<int>.Empty;

    public IReadOnlySet<int> HiddenColumns { get; init; } = ImmutableHashSet<int>.Empty;

    /// <summary>The unit that a workbook's format shows after a number, or before it, where that is not %.</summary>
    public IReadOnlyDictionary<(int Line, int Column), Unit> Formats { get; init; } = ImmutableDictionary<(int, int), Unit>.Empty;

    /// <summary>The cells that <see cref="Pivot.FillDown"/> has filled, for whichever table.</summary>
    public HashSet<(int Line, int Column)> Filled { get; } = [];

    /// <summary>
    /// Where rows and columns were swapped, the line of each column. A row's line is then its column in the file.
    /// </summary>
    public IReadOnlyList<int>? LinesAcross { get; init; }

    public Unit FormatOf(Row row, int column) =>
        Formats.GetValueOrDefault(
            LinesAcross is null ? (row.Line, column) : (LinesAcross.ElementAtOrDefault(column), row.Line - 1)
        );
}

/// <summary>Names are matched whatever their letter case and padding, and tenors however they are spelt.</summary>
internal static class Names
{
    /// <summary>A name made of these is folded already.</summary>
    private static readonly SearchValues<char> Capitals = SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789");

    public static string Fold(string name)
    {
        if (Tenor.Of(name) is string tenor)
        {
            return tenor;
        }

        if (!name.AsSpan().ContainsAnyExcept(Capitals))
        {
            return name;
        }

        var folded = new StringBuilder(name.Length);
        foreach (char letter in name.Trim())
        {
            if (!char.IsWhiteSpace(letter))
            {
                folded.Append(char.ToUpperInvariant(letter));
            }
            else if (folded[^1] != ' ')
            {
                folded.Append(' ');
            }
        }

        return folded.ToString();
    }

    /// <summary>For a column's role, where <c>default_probability</c> and <c>Default Probability</c> are the same.</summary>
    public static string Letters(string header)
    {
        if (!header.AsSpan().ContainsAnyExcept(Capitals))
        {
            return header;
        }

        var letters = new StringBuilder(header.Length);
        foreach (char letter in header)
        {
            if (char.IsLetterOrDigit(letter) || letter == '%')
            {
                letters.Append(char.ToUpperInvariant(letter));
            }
        }

        return letters.ToString();
    }

    /// <summary>Text without padding or invisible marks, or null if nothing is left.</summary>
    public static string? Clean(ReadOnlySpan<char> text) =>
        text.Trim().Trim("\u200B\u200E\u200F\u2060").Trim() is { IsEmpty: false } kept ? kept.ToString() : null;
}
