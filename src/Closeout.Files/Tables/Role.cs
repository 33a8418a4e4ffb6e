namespace Closeout.Files.Tables;

/// <summary>What a column is for, with the headers that it usually has, the likeliest first.</summary>
internal sealed class Role(string name, params string[] others)
{
    public static Role Member { get; } =
        new(
            "member",
            "participant",
            "name",
            "member name",
            "member id",
            "participant name",
            "participant id",
            "firm",
            "clearing member",
            "account"
        );

    public static Role Asset { get; } =
        new(
            "asset",
            "instrument",
            "symbol",
            "ticker",
            "underlying",
            "product",
            "security",
            "contract",
            "asset name",
            "asset id",
            "name"
        );

    public static Role Position { get; } =
        new("position", "net position", "quantity", "qty", "net quantity", "positions", "units", "contracts", "lots");

    public static Role Date { get; } = new("date", "observation date", "time period", "day", "datum", "timestamp");

    public string Name => name;

    /// <summary>The headers, reduced to their letters.</summary>
    public string[] Headers { get; } = [.. others.Prepend(name).Select(Names.Letters)];
}
