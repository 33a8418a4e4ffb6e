using System.Text.RegularExpressions;

namespace Closeout.Files.Tables;

/// <summary>The ways in which exports say one thing, whatever the letter case and punctuation.</summary>
/// <param name="phrases">Parted by |.</param>
internal sealed partial class Vocabulary(string phrases)
{
    /// <summary>Scripts from here on put no spaces between words.</summary>
    private const char FirstUnspacedLetter = '\u2E80';

    private readonly HashSet<string> known = [.. phrases.Split('|').Select(Names.Letters)];

    /// <summary>The runs of letters and of digits in a text, in capitals. "NetQty_2" has NET, QTY and 2.</summary>
    public static string[] WordsOf(string text)
    {
        var words = new List<string>();
        foreach (ValueMatch word in Word().EnumerateMatches(text))
        {
            words.Add(text.Substring(word.Index, word.Length).ToUpperInvariant());
        }

        return [.. words];
    }

    /// <summary>True if the whole text is one of the phrases.</summary>
    public bool Has(string text) => known.Contains(Names.Letters(text));

    /// <summary>True if the text, one of its words, or two of them in a row is one of the phrases.</summary>
    public bool IsIn(string text)
    {
        string[] words = WordsOf(text);
        return Has(text)
            || words.Any(known.Contains)
            || words.Zip(words.Skip(1), string.Concat).Any(known.Contains)
            || (
                text.AsSpan().ContainsAnyInRange(FirstUnspacedLetter, char.MaxValue)
                && known.Any(phrase => phrase[0] >= FirstUnspacedLetter && text.Contains(phrase, StringComparison.Ordinal))
            );
    }

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})|[\p{Lo}\p{Lm}]+|\d+|%")]
    private static partial Regex Word();
}
