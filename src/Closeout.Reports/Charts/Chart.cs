namespace Closeout.Reports.Charts;

/// <summary>What a chart shows. Values are already in the unit that the axis names.</summary>
public abstract record Chart(string AxisLabel);

/// <summary>A named colour in a legend.</summary>
public sealed record Series(string Name, string Colour);

/// <summary>One horizontal bar. Positive parts stack to the right of zero, and negative ones to the left.</summary>
/// <param name="Label">What it is of.</param>
/// <param name="Parts">A value for each series.</param>
/// <param name="Text">Its figure, written at the end of its row.</param>
public sealed record Bar(string Label, double[] Parts, string Text)
{
    /// <summary>Says which of its label's bars this is.</summary>
    public string? Measure { get; init; }

    /// <summary>Marked with a diamond, where parts of both signs hide their sum.</summary>
    public double? Net { get; init; }

    public double StandardError { get; init; }
}

public sealed record BarChart(string AxisLabel, Series[] Series, Bar[] Bars) : Chart(AxisLabel);

/// <summary>One point of a line, with the standard error of its value.</summary>
public sealed record Point(double Across, double Value, double StandardError = 0);

/// <summary>A line through some points.</summary>
public sealed record Line(Series Series, string Dashes, Point[] Points)
{
    /// <summary>False for a staircase or a level, whose corners are not results.</summary>
    public bool Marked { get; init; } = true;
}

public sealed record LineChart(string AxisLabel, string AcrossLabel, Line[] Lines) : Chart(AxisLabel)
{
    /// <summary>True if what is across is counted, so that no tick falls between whole numbers.</summary>
    public bool Counted { get; init; }
}

/// <summary>What a close-out from one date lost, beside what was predicted.</summary>
public sealed record DatedLoss(DateOnly Date, double Loss, double Predicted, bool IsBreach);

/// <summary>Losses through time, the oldest first. There is at least one.</summary>
public sealed record TimeChart(string AxisLabel, DatedLoss[] Points) : Chart(AxisLabel);

/// <summary>The lower triangle of a symmetric table: each cell's value, and its text.</summary>
public sealed record HeatMap(string AxisLabel, string[] Names, (double Value, string Text)[][] Cells) : Chart(AxisLabel);

/// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart.</summary>
internal static class Palette
{
    public const string Blue = "#0072B2";
    public const string Sky = "#56B4E9";
    public const string Green = "#009E73";
    public const string Orange = "#E69F00";
    public const string Vermilion = "#D55E00";
    public const string Purple = "#CC79A7";
    public const string Slate = "#4A525C";
    public const string Grey = "#B8BEC4";

    /// <summary>From near white to dark blue, so that order shows as lightness alone.</summary>
    public static string Shade(double share) =>
        $"#{Blend(0xF2, 0x08, share):X2}{Blend(0xF7, 0x3A, share):X2}{Blend(0xFB, 0x6B, share):X2}";

    private static int Blend(int from, int to, double share) => (int)Math.Round(from + ((to - from) * Math.Clamp(share, 0, 1)));
}
