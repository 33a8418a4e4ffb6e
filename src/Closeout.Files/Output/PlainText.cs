using System.Text.RegularExpressions;

namespace Closeout.Files.Output;

internal static partial class PlainText
{
    /// <summary>
    /// Spells out control characters and direction overrides, so that users' text cannot move a cursor or reorder a line.
    /// </summary>
    public static string Visible(string text) => Unsafe().Replace(text, letter => $"\\u{(int)letter.ValueSpan[0]:x4}");

    [GeneratedRegex(@"[\u0000-\u001F\u007F-\u009F\u2028-\u202E\u2066-\u2069\uFFFE\uFFFF]")]
    private static partial Regex Unsafe();
}
