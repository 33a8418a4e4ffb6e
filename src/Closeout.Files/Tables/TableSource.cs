using Closeout.Files.Input;

namespace Closeout.Files.Tables;

/// <summary>A table's file, and the settings that settle whatever it leaves ambiguous. Null settings are detected.</summary>
internal sealed record TableSource(string Path)
{
    /// <summary>Where the file was named.</summary>
    public Place? NamedAt { get; init; }

    public string? Sheet { get; init; }

    public char? Separator { get; init; }

    public char? DecimalMark { get; init; }

    public string? Encoding { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>The header of an asset or a role, where the file calls it something else.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = ImmutableDictionary<string, string>.Empty;

    public IReadOnlyList<string> IgnoredColumns { get; init; } = [];
}

/// <summary>The order of the parts of an all-numeric date.</summary>
internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}
