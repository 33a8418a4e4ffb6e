using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>One row of a table of contracts. A term that is null was left empty.</summary>
/// <param name="Name">Its own, or one that was made of its terms.</param>
/// <param name="Line">Its line.</param>
/// <param name="Layout">What it shares with the other rows.</param>
internal sealed record ContractRow(string Name, int Line, ContractLayout Layout)
{
    public string? Underlying { get; init; }

    /// <summary>Its product, where a column or its OCC symbol names one: SPXW is a root on SPX.</summary>
    public string? Root { get; init; }

    public string? Currency { get; init; }

    public string? Package { get; init; }

    public double? Multiplier { get; init; }

    public double? Delta { get; init; }

    public double? BasisVolatility { get; init; }

    public double? Volume { get; init; }

    public double? Spread { get; init; }

    public double? Price { get; init; }

    public OptionTerms? Option { get; init; }

    /// <summary>Blank unless the table has terms. An option that is given only by its delta has no expiry.</summary>
    public Series Series { get; init; }

    /// <summary>True if it is defined by another asset's price, and not by a price of its own.</summary>
    public bool IsDerived =>
        Option is not null || Underlying is not null || Delta is not (null or 1) || BasisVolatility is not (null or 0);

    public Place Place => At("");

    public Place At(string role) => Layout.At(Line, role);
}

/// <summary>How a table of contracts is laid out.</summary>
/// <param name="Whole">The header of the column that stands for a whole row.</param>
/// <param name="Headers">The header of each role that has a column.</param>
/// <param name="HasTerms">True if the columns of options were read.</param>
/// <param name="Names">The rows' names, in their order.</param>
internal sealed record ContractLayout(Place Whole, Dictionary<string, Place> Headers, bool HasTerms, NameIndex Names)
{
    /// <summary>The options that were given by a delta, or by nothing, in place of their terms.</summary>
    public HashSet<string> ByDelta { get; } = [];

    /// <summary>A term's cell, or the row if the table has no column for it.</summary>
    public Place At(int line, string role) => Headers.GetValueOrDefault(role, Whole) with { Line = line };
}
