using Closeout.Files.Input;

namespace Closeout.Files.Tables;

/// <summary>A table's file, and the settings that settle whatever it leaves ambiguous. Null settings are detected.</summary>
internal sealed record TableSource(string Path)
{
    /// <summary>Where the file was named.</summary>
    public Place? NamedAt { get; init; }

    /// <summary>Its cells, if they could be read on another thread.</summary>
    public Func<List<(string Name, Grid Grid)>?>? GridsAhead { get; init; }

    /// <summary>The exchange whose positions or settings it holds.</summary>
    public string? Exchange { get; init; }

    public SharedTable? Shared { get; init; }

    /// <summary>True if the market's prices are in basis points.</summary>
    public bool IsLadder { get; init; }

    public string? Sheet { get; init; }

    public char? Separator { get; init; }

    public char? DecimalMark { get; init; }

    public string? Encoding { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>A day that its last date should be near, where its few dates do not show their order.</summary>
    public DateOnly? Near { get; init; }

    /// <summary>The header of an asset or a role, where the file calls it something else.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = ImmutableDictionary<string, string>.Empty;

    /// <summary>The headers of a role that is several columns, joined with a space.</summary>
    public IReadOnlyDictionary<string, string[]> Joins { get; init; } = ImmutableDictionary<string, string[]>.Empty;

    /// <summary>For a header or a role, the values that a row must have one of.</summary>
    public IReadOnlyDictionary<string, string[]> Where { get; init; } = ImmutableDictionary<string, string[]>.Empty;

    public IReadOnlyList<string> IgnoredColumns { get; init; } = [];

    /// <summary>Whether a workbook's hidden rows and columns count. Null reads them, with a warning.</summary>
    public bool? ReadsHidden { get; init; }

    /// <summary>The ticks in a point, for prices such as 110'27; 1 if there are no such prices.</summary>
    public int? Fractions { get; init; }

    /// <summary>Prices that stand for no value.</summary>
    public IReadOnlyList<double>? Placeholders { get; init; }

    /// <summary>The names of the rows or columns of positions that are totals.</summary>
    public IReadOnlyList<string>? Totals { get; init; }

    /// <summary>What a side column says of a short position.</summary>
    public IReadOnlyList<string>? ShortWords { get; init; }

    /// <summary>What a column of account types says of clients' positions.</summary>
    public IReadOnlyList<string>? ClientWords { get; init; }

    /// <summary>Every header that the settings name.</summary>
    public IEnumerable<string> NamedHeaders => Columns.Values.Concat(Joins.Values.SelectMany(parts => parts)).Concat(Where.Keys);

    /// <summary>The same table, with every row and no joined column.</summary>
    public TableSource Unfiltered =>
        this with
        {
            Where = ImmutableDictionary<string, string[]>.Empty,
            Joins = ImmutableDictionary<string, string[]>.Empty,
        };

    /// <summary>What the file calls an asset or a role.</summary>
    public string Spelling(string name) =>
        Joins.TryGetValue(name, out string[]? parts) ? string.Join(" + ", parts) : Columns.GetValueOrDefault(name, name);

    /// <summary>True if the settings give a role its column.</summary>
    public bool Gives(Role role) => Columns.ContainsKey(role.Name) || Joins.ContainsKey(role.Name);
}

/// <summary>A table that several exchanges may name. Its cells are read once.</summary>
internal sealed class SharedTable
{
    private readonly Dictionary<(string, char?, string?, bool?), List<(string Name, Grid Grid)>> cells = [];

    /// <summary>The table as each of them names it.</summary>
    public List<TableSource> Readers { get; } = [];

    public TableSource Add(TableSource source, string exchange)
    {
        Readers.Add(source with { Exchange = exchange, Shared = this });
        return Readers[^1];
    }

    public List<(string Name, Grid Grid)> Grids(TableSource source, Func<List<(string Name, Grid Grid)>> read)
    {
        var key = (source.Path, source.Separator, source.Encoding, source.ReadsHidden);
        return Readers.Count == 1 ? read() : cells[key] = cells.GetValueOrDefault(key) ?? read();
    }
}

/// <summary>The order of the parts of an all-numeric date.</summary>
internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}
