using MathNet.Numerics.Distributions;

namespace Closeout.Cli.Tests.Identities;

/// <summary>An option's terms, in the market's currency, and a textbook pricer that shares nothing with the product.</summary>
/// <param name="Sign">1 for a call, and −1 for a put.</param>
/// <param name="Strike">In price units.</param>
/// <param name="Days">To the expiry.</param>
/// <param name="Volatility">For a year. Under the normal model it is in price units.</param>
internal sealed record Option(int Sign, double Strike, int Days, double Volatility)
{
    public double? Forward { get; init; }

    public double Rate { get; init; }

    public bool IsNormal { get; init; }

    public bool IsAmerican { get; init; }

    /// <summary>The factor that moves its volatility.</summary>
    public string? Index { get; init; }

    public double? Weight { get; init; }

    /// <summary>True writes its value as its price, and leaves out the volatility.</summary>
    public bool ByPrice { get; init; }

    public double Discount => Math.Exp(-Rate * Days / 365);

    /// <summary>When the underlying has moved from its level, and the index has been multiplied by a ratio.</summary>
    public double Value(double level, double move = 0, double ratio = 1)
    {
        static double Cdf(double x) => Normal.CDF(0, 1, x);
        double forward = (Forward ?? level) + move;
        double width = Volatility * Math.Pow(ratio, Weight ?? Math.Min(1, Math.Sqrt(30.0 / Days))) * Math.Sqrt(Days / 365.0);
        double gain = Sign * (forward - Strike);
        double d1 = (Math.Log(forward / Strike) / width) + (width / 2);
        double payoff = IsNormal
            ? (gain * Cdf(gain / width)) + (width * Normal.PDF(0, 1, gain / width))
            : Sign * ((forward * Cdf(Sign * d1)) - (Strike * Cdf(Sign * (d1 - width))));
        return Math.Max(Discount * payoff, IsAmerican ? gain : 0);
    }
}
