using Closeout.Files.Tables;

namespace Closeout.Files.Sources;

/// <summary>The roles that tables of positions and of fills share. Each column is −1 if absent.</summary>
internal abstract class QuantityTable(Table table) : HolderColumns(table)
{
    /// <summary>The columns that hold quantities.</summary>
    public List<QuantityColumn> Values { get; protected init; } = [];

    /// <summary>Null unless rows are matched to contracts by their terms.</summary>
    public SeriesMatcher? Matcher { get; protected init; }

    public int Asset { get; protected init; } = -1;

    public int Side { get; protected init; } = -1;

    public int Multiplier { get; protected init; } = -1;

    public int Currency { get; protected init; } = -1;

    public int Date { get; protected init; } = -1;
}
