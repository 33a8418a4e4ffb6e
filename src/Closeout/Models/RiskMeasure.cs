namespace Closeout.Models;

/// <summary>How a participant values a random loss L. A positive L is bad.</summary>
public abstract record RiskMeasure
{
    private protected RiskMeasure() { }

    internal static ExpectedShortfall Default { get; } = new(0.975);
}

/// <summary>The mean loss over the worst 1 − Level of probability.</summary>
/// <param name="Level">Strictly between 0 and 1.</param>
public sealed record ExpectedShortfall(double Level) : RiskMeasure;

/// <summary>ln E[exp(Aversion·L)] / Aversion. It is infinite on a Student market.</summary>
/// <param name="Aversion">Above 0, per unit of money.</param>
public sealed record Entropic(double Aversion) : RiskMeasure;

/// <summary>E[L] + Multiplier·stdev(L), the form of every coherent measure on an elliptical market.</summary>
/// <param name="Multiplier">Above 0.</param>
public sealed record StandardDeviation(double Multiplier) : RiskMeasure;
