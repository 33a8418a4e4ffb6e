using Closeout.Numerics;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Steps;

/// <summary>One step of a close-out. It starts from the state that the last one left. An auction is the last.</summary>
internal interface IStep
{
    /// <summary>Turns a state into the next, and adds to the batch each credit state whose XVA it will need.</summary>
    IStepTaken Take(CloseOutState state, StepContext context);
}

/// <summary>A step that has been taken. Its costs can be posted once the batch has been evaluated.</summary>
internal interface IStepTaken
{
    CloseOutState After { get; }

    /// <summary>What it costs. The ranking chooses the taker, where there is one to choose.</summary>
    IEnumerable<Entry> Entries(RankBy rankBy);

    /// <summary>
    /// Makes the candidates that it ruled out fit to report, once the batch has been evaluated. No cost changes.
    /// </summary>
    Sampling Refine(Worker worker) => default;
}

/// <summary>A step that has no more to tell than its entries, if it has any.</summary>
internal sealed record Done(CloseOutState After, params IEnumerable<Entry> Costs) : IStepTaken
{
    public IEnumerable<Entry> Entries(RankBy rankBy) => Costs;
}

/// <summary>What a step needs beside the state.</summary>
/// <param name="Batch">Null without credit cost.</param>
/// <param name="Worker">Its threads and cancellation.</param>
internal sealed record StepContext(XvaBatch? Batch, Worker Worker);
