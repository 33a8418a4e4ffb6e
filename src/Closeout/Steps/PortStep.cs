using Closeout.Credit;
using Closeout.Numerics;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Steps;

/// <summary>
/// Moves the client accounts that are ported, as one package, to the survivor for which that costs least. Paper, Table 10.
/// The accounts to close out still stand, and the fund is sized afresh.
/// </summary>
internal sealed class PortStep : IStep
{
    public IStepTaken Take(CloseOutState state, StepContext context)
    {
        if (context.Batch is not { } batch)
        {
            return new Done(state);
        }

        int home = state.Home.Index;
        CreditState before = state.Credit!.State;
        HashSet<FirmId> staying = [.. state.Default.Accounts.Select(account => batch.Network.Firm(account.Owner))];
        ClientAccount[] clients =
        [
            .. before
                .Exchanges[home]
                .Where(member => batch.Defaulters.Contains(member.Firm))
                .SelectMany(member => member.Clients)
                .Where(account => !staying.Contains(account.Client)),
        ];
        if (clients.Length == 0)
        {
            return new Done(state);
        }

        CreditState stripped = before.WithOnlyClients(home, batch.Defaulters, staying);
        CreditState PortedTo(FirmId member) => stripped.WithClients(home, member, clients);
        FirmId[] members = Array.ConvertAll(state.Default.SurvivingMembers, batch.Network.Firm);
        var search = new CandidateSearch(batch.Engine, before, members, PortedTo, batch.Survivors, batch.SearchLabel);
        (Trial[] trials, Sampling sampling) = search.Choose(context.Worker);
        batch.Sampling = batch.Sampling.With(sampling);
        return new Ported(state, state with { Credit = batch.Add(PortedTo(trials[0].Firm)) }, batch, clients, search)
        {
            Trials = trials,
        };
    }
}

/// <summary>The clients that moved, and the search for their member.</summary>
internal sealed record Ported(
    CloseOutState Before,
    CloseOutState After,
    XvaBatch Batch,
    ClientAccount[] Clients,
    CandidateSearch Search
) : IStepTaken
{
    /// <summary>Every member that was tried, the chosen one first.</summary>
    public required Trial[] Trials { get; set; }

    public Sampling Refine(Worker worker)
    {
        (Trials, Sampling sampling) = Search.Refine(Trials, worker);
        return sampling;
    }

    public IEnumerable<Entry> Entries(RankBy rankBy) => [Batch.Change(StepKind.Port, Before.Credit!.Sheet, After.Credit!.Sheet)];
}
