using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>Members of one exchange that default together, each with its own house position.</summary>
internal sealed class DefaultedBook
{
    public DefaultedBook(FittedExchange exchange, FittedParticipant[] defaulters)
    {
        Exchange = exchange;
        Defaulters = defaulters;
        Position = new double[exchange.Net.Length];
        foreach (FittedParticipant defaulter in defaulters)
        {
            Vectors.AddScaled(Position, 1, defaulter.Position);
        }
    }

    /// <summary>Their home exchange, D.</summary>
    public FittedExchange Exchange { get; }

    public FittedParticipant[] Defaulters { get; }

    public ImmutableArray<string> Names => [.. Defaulters.Select(defaulter => defaulter.Name)];

    /// <summary>The book b: the sum of their positions.</summary>
    public double[] Position { get; }

    /// <summary>The home exchange's other clearing members.</summary>
    public FittedParticipant[] SurvivingMembers => Array.FindAll(Exchange.Members, member => !Contains(member));

    public bool Contains(FittedParticipant participant) => Array.IndexOf(Defaulters, participant) >= 0;
}
