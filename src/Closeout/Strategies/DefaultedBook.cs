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
    public FittedParticipant[] SurvivingMembers => Survivors(Exchange.Members);

    public bool Contains(FittedParticipant participant)
    {
        foreach (FittedParticipant defaulter in Defaulters)
        {
            if (ReferenceEquals(defaulter, participant))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Those of some participants who have not defaulted, and then any who join them.</summary>
    public FittedParticipant[] Survivors(FittedParticipant[] participants, params FittedParticipant[] joining)
    {
        var survivors = new List<FittedParticipant>(participants.Length + joining.Length);
        foreach (FittedParticipant participant in participants)
        {
            if (!Contains(participant))
            {
                survivors.Add(participant);
            }
        }

        survivors.AddRange(joining);
        return [.. survivors];
    }
}
