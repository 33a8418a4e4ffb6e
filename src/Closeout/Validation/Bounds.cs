using Closeout.Models;

namespace Closeout.Validation;

/// <summary>
/// The values that a number may take. The limits on every number's size hold too. They are not among the ends, which the schema
/// shows, since validators that count in decimals cannot read a schema with 1E+40 in it.
/// </summary>
/// <param name="Least">Null if there is no lower end.</param>
/// <param name="Most">Null if there is no upper end.</param>
/// <param name="Expected">The same in words, to follow "expected".</param>
internal sealed record Bounds(double? Least, double? Most, string Expected)
{
    private const string NotHuge = "a number no larger than 1E+40 in size";
    private const string NotTiny = "a number no smaller than 1E-40";

    public static Bounds Decay { get; } = new(0, 1, "a daily weight above 0 and up to 1, such as 0.94") { ExcludesLeast = true };

    public static readonly Bounds Any = new(null, null, NotHuge);
    public static readonly Bounds NotNegative = new(0, null, "0 or more");
    public static readonly Bounds Positive = new(0, null, "a number above 0") { ExcludesLeast = true };
    public static readonly Bounds Fraction = Between(0, 1, "a fraction");
    public static readonly Bounds Level =
        new(Limits.LeastTail, 1 - Limits.LeastTail, "a fraction strictly between 0 and 1, such as 0.99");
    public static readonly Bounds Probability = new(0, 1 - Limits.LeastTail, "a probability from 0 up to, but not including, 1");
    public static readonly Bounds Horizon = new(1e-6, 1e6, "a number of days above 0, such as 2");
    public static readonly Bounds Lots = Count(1, Limits.Lots, "lots");

    public bool ExcludesLeast { get; init; }

    /// <summary>For the schema and the reader. In a model, the type of such a number keeps it whole.</summary>
    public bool IsWhole { get; init; }

    public static Bounds Between(double least, double most, string noun) =>
        new(least, most, $"{noun} from {Words.Number(least)} to {Words.Number(most)}");

    public static Bounds Count(long least, long most, string things) =>
        new(least, most, $"from {Words.Count(least)} to {Words.Count(most)} {things}") { IsWhole = true };

    public static Bounds WholeFrom(long least) => new(least, null, $"a whole number, {least} or more") { IsWhole = true };

    public static string Mismatch(string expected, double found) =>
        $"expected {expected}, but found {(double.IsFinite(found) ? Words.Number(found) : "no finite number")}.";

    public bool Holds(double value) => Fault(value) is null;

    /// <summary>What is wrong with a value. Null if nothing is.</summary>
    public string? Fault(double value)
    {
        if (double.IsNaN(value) || value < Least || value > Most || (ExcludesLeast && value == Least))
        {
            return Mismatch(Expected, value);
        }

        if (Math.Abs(value) > Limits.Magnitude)
        {
            return Mismatch(NotHuge, value);
        }

        return ExcludesLeast && value < Limits.Smallness ? Mismatch(NotTiny, value) : null;
    }
}
