using System.Globalization;

namespace Closeout.Models;

/// <summary>Pieces of messages. Numbers are written the same way in every locale.</summary>
internal static class Words
{
    public static string Capitalise(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    public static string Number(double value) =>
        value.ToString("G6", CultureInfo.InvariantCulture).Replace("E+0", "E+", StringComparison.Ordinal);

    public static string Count(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    public static string Date(DateOnly date) => date.ToString("O", CultureInfo.InvariantCulture);

    /// <summary>"1 asset" or "2 assets".</summary>
    public static string Count(long value, string noun) => $"{Count(value)} {noun}{(value == 1 ? "" : "s")}";

    /// <summary>A fraction as a percentage, to three digits.</summary>
    public static string Percent(double fraction) =>
        double.Parse((100 * fraction).ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            .ToString(CultureInfo.InvariantCulture) + "%";

    /// <summary>In quotes, and cut short if it is long.</summary>
    public static string Quote(string? text) =>
        text is { Length: > 80 } ? $"'{text[..(char.IsHighSurrogate(text[76]) ? 76 : 77)]}...'" : $"'{text}'";

    /// <summary>"'A', 'B' and 'C'", or the first few and how many more there are.</summary>
    public static string List(IEnumerable<string> names, string conjunction = "and", int most = 8)
    {
        string[] all = [.. names.Select(Quote)];
        return all.Length switch
        {
            0 => "none",
            1 => all[0],
            _ when all.Length > most => $"{string.Join(", ", all[..most])} {conjunction} {Count(all.Length - most)} more",
            _ => $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}",
        };
    }

    /// <summary>A name like the wanted one that is not taken.</summary>
    public static string FreeName(string wanted, IEnumerable<string> taken) =>
        taken.Contains(wanted) ? FreeName("new " + wanted, taken) : wanted;

    /// <summary>The cure for an unknown name: the nearest known one if it is near, and otherwise the choices.</summary>
    public static string Suggest(string? unknown, IEnumerable<string> known)
    {
        string[] choices = [.. known.Where(name => !string.IsNullOrEmpty(name)).Distinct()];
        return Nearest(unknown, choices) is string nearest ? $"Did you mean {Quote(nearest)}?"
            : choices.Length == 0 ? "There are none to choose from."
            : $"Use {List(choices, "or", 16)}.";
    }

    /// <summary>The known name that a slip of the keys would explain, if there is one.</summary>
    public static string? Nearest(string? unknown, IEnumerable<string> known)
    {
        string wanted = (unknown ?? "").ToUpperInvariant();
        (string? Name, int Slips) nearest = known
            .Where(name => name.Length <= 64 && wanted.Length <= 64)
            .Select(name => (Name: name, Slips: Distance(wanted, name.ToUpperInvariant())))
            .DefaultIfEmpty()
            .MinBy(each => (each.Slips, -each.Name?.Length));
        int longer = Math.Max(wanted.Length, nearest.Name?.Length ?? 0);
        return nearest.Slips < longer && nearest.Slips <= Math.Max(1, longer / 3) ? nearest.Name : null;
    }

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours.</summary>
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                            cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
