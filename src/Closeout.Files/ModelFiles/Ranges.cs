using Closeout.Files.Json;
using Closeout.Models;

namespace Closeout.Files.ModelFiles;

/// <summary>
/// The ranges that many keys share, as the schema shows them. The library's rules enforce them. The limit on a number's size
/// is left out, since validators that count in decimals cannot read a schema with 1E+40 in it.
/// </summary>
internal static class Ranges
{
    public static readonly Shape Positive = Shape.Above(0, null);
    public static readonly Shape NotNegative = Shape.Between(0, null);
    public static readonly Shape Fraction = Shape.Between(0, 1);
    public static readonly Shape Level = Shape.Between(Limits.LeastTail, 1 - Limits.LeastTail);
    public static readonly Shape Probability = Shape.Between(0, 1 - Limits.LeastTail);
    public static readonly Shape LatentShare = Shape.Between(0, Limits.LatentCorrelation);
    public static readonly Shape Lots = Shape.WholeBetween(1, Limits.Lots);
}
