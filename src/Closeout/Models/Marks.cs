namespace Closeout.Models;

/// <summary>A settlement price after the market's date.</summary>
/// <param name="Date">Its day.</param>
/// <param name="Asset">A risk factor, or else a contract.</param>
/// <param name="Price">A factor's is in its own units. A contract's is in the market's currency.</param>
public readonly record struct Mark(DateOnly Date, string Asset, double Price);

/// <summary>A trade that the clearing house has made on the defaulters' book. Its other side is outside the model.</summary>
/// <param name="Date">After the market's date.</param>
/// <param name="Asset">The contract.</param>
/// <param name="Quantity">Units bought; negative is a sale.</param>
/// <param name="Price">For one unit, in the market's currency.</param>
public sealed record Fill(DateOnly Date, string Asset, double Quantity, double Price)
{
    /// <summary>What the whole trade cost in fees. A rebate is negative.</summary>
    public double Fee { get; init; }
}
