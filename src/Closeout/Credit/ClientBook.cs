using Closeout.Models;

namespace Closeout.Credit;

/// <summary>A member's margin on each of its clients' accounts, and its claims for what they lose beyond it.</summary>
internal sealed record CalledClients(double[] Margins, ClaimBook Claims);

/// <summary>
/// The accounts that one member clears on one exchange. A port or a taker leaves most books alone, so states share them, and
/// with them all that has been worked out for them.
/// </summary>
internal sealed class ClientBook(FirmId member, ImmutableArray<ClientAccount> clients)
{
    private CalledClients? called;

    public ImmutableArray<ClientAccount> Clients => clients;

    public Account Pool { get; } = clients.Select(client => client.Cleared).Aggregate((a, b) => a.Plus(b));

    /// <summary>A book belongs to one model, so the settings never differ. Every thread gets the same object.</summary>
    public CalledClients Called(CreditSettings settings)
    {
        if (called is null)
        {
            var margins = new double[clients.Length];
            var claims = new List<Claim>(clients.Length);
            for (int k = 0; k < margins.Length; k++)
            {
                Account account = clients[k].Cleared;
                margins[k] = settings.Collateral ? account.Margin(settings.MarginLevel) : 0;
                claims.Add(new Claim(clients[k].Client.Index, account.CentredLoss, account.Cost - margins[k]));
            }

            Interlocked.CompareExchange(ref called, new CalledClients(margins, new ClaimBook(member.Index, claims)), null);
        }

        return called;
    }
}
