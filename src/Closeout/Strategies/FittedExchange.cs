using Closeout.Equilibria;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>One exchange's participants as hedgers, and their equilibrium before the default.</summary>
internal sealed class FittedExchange
{
    private readonly Dictionary<string, FittedParticipant> byName;

    public FittedExchange(
        Exchange exchange,
        int index,
        IEquilibriumSolver solver,
        double[] mean,
        double depth,
        CancellationToken cancellation
    )
    {
        Exchange = exchange;
        Index = index;
        Depth = depth;
        Names = [.. exchange.Participants.Select(participant => participant.Name)];
        double[] price = exchange.Price.IsEmpty ? mean : [.. exchange.Price];
        Hedger?[] fitted = [.. exchange.Participants.Select(participant => solver.Fit(participant, price, depth))];
        if (fitted.Contains(null))
        {
            throw new InvalidModelException(
                $"exchanges[{index}].price",
                $"at this price {Words.List(Names.Where((_, i) => fitted[i] is null))} would trade without limit, so no equilibrium has it. "
                    + "Give a price nearer the mean payoffs, or risk measures that are more averse, or leave the price out."
            );
        }

        Hedgers = fitted!;
        FromPositions = exchange.Participants[0].Exposure is ObservedPosition;
        Before = FromPositions
            ? solver.Observed(
                Hedgers,
                [.. exchange.Participants.Select(p => ((ObservedPosition)p.Exposure).Position.ToArray())],
                price
            )
            : solver.Solve(Hedgers, new double[mean.Length], cancellation);
        Participants =
        [
            .. exchange.Participants.Select(
                (given, i) => new FittedParticipant(given, Hedgers[i], Positions[i], Before.Risks[i])
            ),
        ];
        Members = Array.FindAll(Participants, participant => participant.IsMember);
        byName = Participants.ToDictionary(participant => participant.Name);
        Net = new double[mean.Length];
        foreach (double[] position in Positions)
        {
            Vectors.AddScaled(Net, 1, position);
        }
    }

    public Exchange Exchange { get; }

    public string Name => Exchange.Name;

    /// <summary>Its index among the model's exchanges.</summary>
    public int Index { get; }

    /// <summary>The factor on every appetite.</summary>
    public double Depth { get; }

    public bool FromPositions { get; }

    public FittedParticipant[] Participants { get; }

    /// <summary>The participants that are not clients.</summary>
    public FittedParticipant[] Members { get; }

    public string[] Names { get; }

    public Hedger[] Hedgers { get; }

    public Equilibrium Before { get; }

    public double[][] Positions => Before.Positions.Value;

    /// <summary>The sum of the positions, which is zero but for rounding.</summary>
    public double[] Net { get; }

    public FittedParticipant Participant(string name) => byName[name];
}
