using System.Globalization;

namespace Closeout.Reports.Charts;

/// <summary>A linear scale from round numbers to a span of the picture. Bars need zero on it, and lines do not.</summary>
internal sealed class Axis
{
    private readonly double low;
    private readonly double high;
    private readonly double start;
    private readonly double end;

    public Axis(IEnumerable<double> values, double start, double end, bool withZero = true, double leastStep = 0)
    {
        (this.start, this.end) = (start, end);
        double[] all = [.. values.DefaultIfEmpty()];
        all = withZero || all.Max() - all.Min() < 1e-3 * all.Max(Math.Abs) ? [0, .. all] : all;
        double range = all.Max() - all.Min() > 1e-9 ? all.Max() - all.Min() : 1;
        double power = Math.Pow(10, Math.Floor(Math.Log10(range / 6)));
        double step =
            power
            * (range / 6 / power) switch
            {
                <= 1 => 1,
                <= 2 => 2,
                <= 5 => 5,
                _ => 10,
            };
        step = Math.Max(step, leastStep);

        // A value that only rounding takes past a tick does not earn another.
        (int first, int last) = ((int)Math.Floor((all.Min() / step) + 1e-6), (int)Math.Ceiling((all.Max() / step) - 1e-6));
        last = Math.Max(last, first + 1);
        (low, high) = (first * step, last * step);
        int decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step) + 1e-9));
        Ticks =
        [
            .. Enumerable
                .Range(first, last - first + 1)
                .Select(k => (k * step, (k * step).ToString($"N{decimals}", CultureInfo.InvariantCulture))),
        ];
    }

    public (double Value, string Text)[] Ticks { get; }

    public double At(double value) => start + ((end - start) * (value - low) / (high - low));
}

/// <summary>Text for SVG attributes and labels.</summary>
internal static class Svg
{
    public const double Width = 760;

    /// <summary>A coordinate, written the same way in every locale.</summary>
    public static string N(double value) => value.ToString("0.#", CultureInfo.InvariantCulture);

    /// <summary>A label cut to fit. The whole of it is in the tooltip and in the table.</summary>
    public static string Fit(string text, int most)
    {
        var letters = new StringInfo(text);
        return letters.LengthInTextElements <= most ? text : letters.SubstringByTextElements(0, most - 1) + "…";
    }

    /// <summary>A width that the widest of some labels stays within, once cut.</summary>
    public static double Room(IEnumerable<string> labels, int most) =>
        labels.Select(label => Fit(label, most).Sum(LetterWidth)).DefaultIfEmpty().Max();

    /// <summary>In the charts' 12 pixels, and a font as wide as Verdana or DejaVu Sans.</summary>
    private static double LetterWidth(char letter) =>
        letter switch
        {
            'i' or 'j' or 'l' or 'f' or 't' or 'r' or 'I' or ' ' or '.' or ',' or '-' or '\'' => 5.2,
            'm' or 'w' or 'M' or 'W' or '@' or '%' or > '\u024F' => 13,
            (>= 'a' and <= 'z') or (>= '0' and <= '9') => 7.8,
            _ => 10.2,
        };
}
