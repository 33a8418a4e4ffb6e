using System.Buffers;
using System.Globalization;
using System.Text;

namespace Closeout.Files.Tables;

/// <summary>Reads one number as people and spreadsheets write it, given the decimal mark. It never consults the locale.</summary>
internal static class NumberText
{
    private const string Currencies = "$€£¥₹";
    private const string Minuses = "-−–";
    private const int MaxPlainLength = 32;

    private static readonly HashSet<string> Gaps = new(
        [
            ".",
            "..",
            "...",
            "ND",
            "NA",
            "N/A",
            "N.A.",
            "N.A",
            "N/D",
            "#N/A",
            "#N/A N/A",
            "#NA",
            "#NV",
            "<NA>",
            "NAN",
            "NULL",
            "NONE",
            "MISSING",
            "NC",
            "\\N",
            "?",
            ":",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>Empty, or the dash that accounting formats show for nothing.</summary>
    public static bool IsBlank(object? cell) => cell is null or "-" or "–" or "—" or "--";

    /// <summary>One of the usual ways to say that there is no value.</summary>
    public static bool IsGap(object? cell) =>
        IsBlank(cell) || (cell is string text && text is not [.., >= '0' and <= '9'] && Gaps.Contains(text));

    public static bool IsNumber(object? cell) =>
        cell is double or Percentage || (cell is string text && (Parse(text, '.') ?? Parse(text, ',')) is not null);

    public static bool IsPercentage(object? cell) => cell is Percentage || (cell is string text && text.Contains('%'));

    /// <summary>A finite number, or null. Groups of thousands must have their proper length, so 1,5 is never 15.</summary>
    public static double? Parse(ReadOnlySpan<char> text, char mark)
    {
        Span<byte> ascii = stackalloc byte[MaxPlainLength];
        if (Ascii.FromUtf16(text, ascii, out int length) == OperationStatus.Done && Plain(ascii[..length], mark) is double plain)
        {
            return plain;
        }

        bool negative = false,
            signed = false,
            percent = false;
        text = text is ['\'', _, ..] ? text[1..] : text;
        while ((text = text.Trim().Trim(Currencies).Trim()).Length > 1)
        {
            if (!signed && text is ['(', .., ')'])
            {
                (negative, signed) = (true, true);
                text = text[1..^1];
            }
            else if (!signed && (text[0] == '+' || Minuses.Contains(text[0]) || Minuses.Contains(text[^1])))
            {
                (negative, signed) = (text[0] != '+', true);
                text = text[0] == '+' || Minuses.Contains(text[0]) ? text[1..] : text[..^1];
            }
            else if (!percent && text[^1] == '%')
            {
                percent = true;
                text = text[..^1];
            }
            else
            {
                break;
            }
        }

        // A decimal shift rounds 4.35% exactly as 0.0435 is rounded.
        return Digits(text, mark, percent ? -2 : 0) is double size && double.IsFinite(size)
            ? negative
                ? 0 - size
                : size
            : null;
    }

    /// <summary>
    /// Most cells are digits, with perhaps a minus, a mark and an exponent. Up to 15 digits and their power of ten are exact as
    /// doubles, so their quotient is rounded correctly (Clinger, 1990). Null for anything else.
    /// </summary>
    public static double? Plain(ReadOnlySpan<byte> text, char mark)
    {
        const int ExactDigits = 15;
        bool negative = text is [(byte)'-', ..];
        long digits = 0;
        int count = 0;
        double power = 0;
        foreach (byte letter in negative ? text[1..] : text)
        {
            if (char.IsAsciiDigit((char)letter) && count++ < ExactDigits)
            {
                digits = (10 * digits) + (letter - '0');
                power *= 10;
            }
            else if (letter == mark && power == 0)
            {
                power = 1;
            }
            else
            {
                bool isLong = count > ExactDigits || (count > 0 && letter is (byte)'e' or (byte)'E');
                return isLong && mark == '.' ? Long(text) : null;
            }
        }

        return count == 0 ? null : (negative ? -digits : digits) / Math.Max(1, power);
    }

    /// <summary>A number as programs print it. Adding 0 turns −0 into 0.</summary>
    private static double? Long(ReadOnlySpan<byte> text)
    {
        const NumberStyles Printed = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return text.Length <= MaxPlainLength
            && double.TryParse(text, Printed, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value + 0.0
            : null;
    }

    private static double? Digits(ReadOnlySpan<char> text, char mark, int shift)
    {
        int exponent = 0;
        if (text.IndexOfAny('e', 'E') is >= 0 and int at)
        {
            if (
                !int.TryParse(text[(at + 1)..], NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out exponent)
                || exponent is < -9999 or > 9999
            )
            {
                return null;
            }

            text = text[..at];
        }

        int point = text.IndexOf(mark);
        ReadOnlySpan<char> whole = point < 0 ? text : text[..point];
        ReadOnlySpan<char> fraction = point < 0 ? [] : text[(point + 1)..];
        if (
            text.Length > 400
            || whole.Length + fraction.Length == 0
            || fraction.ContainsAnyExceptInRange('0', '9')
            || !IsGrouped(whole, mark)
        )
        {
            return null;
        }

        Span<char> plain = stackalloc char[text.Length + 8];
        int length = 0;
        foreach (char digit in text)
        {
            plain[length] = digit;
            length += char.IsAsciiDigit(digit) ? 1 : 0;
        }

        plain[length++] = 'e';
        (exponent + shift - fraction.Length).TryFormat(plain[length..], out int written, provider: CultureInfo.InvariantCulture);
        return double.Parse(plain[..(length + written)], NumberStyles.AllowExponent, CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// Plain digits, or groups with one kind of separator: three digits in the last, and three or (as in India) two before.
    /// </summary>
    private static bool IsGrouped(ReadOnlySpan<char> whole, char mark)
    {
        int first = whole.IndexOfAnyExceptInRange('0', '9');
        if (first < 0)
        {
            return true;
        }

        char separator = whole[first];
        if (
            first is 0 or > 3
            || whole[0] == '0'
            || !(separator == (mark == '.' ? ',' : '.') || separator is ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '’')
        )
        {
            return false;
        }

        ReadOnlySpan<char> rest = whole[(first + 1)..];
        foreach (Range range in rest.Split(separator))
        {
            ReadOnlySpan<char> group = rest[range];
            bool indian = group.Length == 2 && separator == ',' && range.End.Value < rest.Length;
            if ((group.Length != 3 && !indian) || group.ContainsAnyExceptInRange('0', '9'))
            {
                return false;
            }
        }

        return true;
    }
}
