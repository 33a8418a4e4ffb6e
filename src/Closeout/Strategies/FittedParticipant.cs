using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Models;

namespace Closeout.Strategies;

/// <summary>A participant of one exchange, or an outsider, as it stands before the default.</summary>
/// <param name="given">What the model says of it.</param>
/// <param name="hedger">Its risk measure and receivable.</param>
/// <param name="position">Its position q. An outsider's is zero.</param>
/// <param name="risk">Its centred risk at that position.</param>
internal sealed class FittedParticipant(Participant given, Hedger hedger, Book position, double risk)
{
    public Participant Given => given;

    public string Name => given.Name;

    public bool IsMember => given.ClearsThrough is null;

    public Hedger Hedger => hedger;

    public Book Position => position;

    public double Risk => risk;
}
