using System.Globalization;
using System.Text;

namespace Closeout.Files.Output;

internal static class PlainText
{
    /// <summary>
    /// Spells out control characters and direction overrides, so that users' text cannot move a cursor or reorder a line.
    /// </summary>
    public static string Visible(string text)
    {
        if (!text.Any(IsUnsafe))
        {
            return text;
        }

        var visible = new StringBuilder();
        foreach (char letter in text)
        {
            _ = IsUnsafe(letter) ? visible.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:x4}") : visible.Append(letter);
        }

        return visible.ToString();
    }

    private static bool IsUnsafe(char letter) =>
        char.IsControl(letter)
        || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or '\uFFFE' or '\uFFFF';
}
