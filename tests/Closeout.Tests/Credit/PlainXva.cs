using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Closeout.Tests.Credit;

/// <summary>An account, as plain data. One that names a client belongs to that client and is cleared by the member.</summary>
internal sealed record PlainAccount(string Exchange, string Member, string? Client, double[] Position, double Cost);

/// <summary>
/// XVA by plain simulation, straight from the formulas. It shares no code with the engine: paths are unweighted, a firm
/// counts only where it survives, and default thresholds are the sample's own quantiles.
/// </summary>
internal sealed class PlainXva
{
    public const int Batches = 20;
    private const int Paths = 200_000;

    private readonly Model model;
    private readonly CreditSettings credit;
    private readonly Participant[] participants;
    private readonly Random random = new(99);
    private readonly double[][] moves;
    private readonly int[] rows = [];
    private readonly double[] spreads = [];
    private readonly Dictionary<string, double[]> owed = [];
    private readonly Dictionary<string, bool[]> defaulted = [];

    public PlainXva(Model model, Resolution result)
    {
        (this.model, credit) = (model, model.Credit!);
        participants = [.. model.Exchanges.SelectMany(exchange => exchange.Participants), .. model.Outsiders];
        if (model.Market is ScenarioMarket table)
        {
            Mean = [.. table.Payoffs.Select(column => column.Average())];
            rows = Draw(_ => random.Next(table.Payoffs[0].Length));
            moves = Draw(path => table.Payoffs.Select((column, j) => column[rows[path]] - Mean[j]).ToArray());
        }
        else
        {
            Mean = [.. Moments.Mean];
            Matrix<double> factor = Gamma.Cholesky().Factor;
            spreads = Draw(_ =>
                Moments.DegreesOfFreedom is double dof ? Math.Sqrt((dof - 2) / ChiSquared.Sample(random, dof)) : 1
            );
            moves = Draw(path =>
                (factor * Vector<double>.Build.DenseOfEnumerable(random.Normals(Mean.Length, spreads[path]))).ToArray()
            );
        }

        double[] common = Draw(_ => Normal.Sample(random, 0, 1));
        foreach (string firm in participants.Select(each => each.Name).Distinct())
        {
            double[] own =
            [
                .. Mean.Select(
                    (_, j) =>
                        result
                            .Before.SelectMany(at => at.Positions)
                            .Where(holding => holding.Name == firm)
                            .Sum(holding => holding.Position[j])
                ),
            ];
            defaulted[firm] = Defaults(common, own.Any(units => units != 0) ? Losses(own, 0) : null, Probability(firm));
        }

        foreach (OtcCounterparty counterparty in participants.SelectMany(Counterparties))
        {
            owed[counterparty.Name] = Owed(counterparty.Receivable);
            defaulted[counterparty.Name] = Defaults(common, owed[counterparty.Name], counterparty.DefaultProbability);
        }
    }

    public double[] Mean { get; }

    private EllipticalMarket Moments => (EllipticalMarket)model.Market;

    private Matrix<double> Gamma => Matrix<double>.Build.Dense(Mean.Length, Mean.Length, (j, k) => Moments.Covariance[j][k]);

    /// <summary>Each firm's CVA, MVA, KVA and FVA on each batch of paths.</summary>
    public Dictionary<string, double[][]> Of(IReadOnlyList<PlainAccount> accounts)
    {
        string[] firms =
        [
            .. accounts
                .Select(account => account.Member)
                .Concat(accounts.Select(account => account.Client).OfType<string>())
                .Distinct(),
        ];
        Dictionary<string, double[]> loss = firms.ToDictionary(firm => firm, _ => new double[Paths]);
        Dictionary<string, double> posted = firms.ToDictionary(firm => firm, _ => 0.0);
        double called = credit.Collateral ? 1 : 0;
        void Claim(string firm, string debtor, double[] amounts, double margin)
        {
            (double[] own, bool[] defaults) = (loss[firm], defaulted[debtor]);
            for (int path = 0; path < Paths; path++)
            {
                own[path] += defaults[path] ? Math.Max(0, amounts[path] - margin) : 0;
            }
        }

        foreach (IGrouping<string, PlainAccount> exchange in accounts.GroupBy(account => account.Exchange))
        {
            ShareLosses([.. exchange], loss, posted);
        }

        foreach (
            PlainAccount account in accounts
                .Where(account => account.Client is not null)
                .GroupBy(a => (a.Exchange, a.Member, a.Client))
                .Select(Sum)
        )
        {
            posted[account.Client!] += called * ValueAtRisk(account, credit.MarginLevel);
            Claim(
                account.Member,
                account.Client!,
                Losses(account.Position, account.Cost),
                called * ValueAtRisk(account, credit.MarginLevel)
            );
        }

        foreach (Participant participant in participants.Where(each => firms.Contains(each.Name)))
        {
            foreach (OtcCounterparty counterparty in Counterparties(participant))
            {
                posted[participant.Name] += counterparty.MarginPosted;
                Claim(participant.Name, counterparty.Name, owed[counterparty.Name], counterparty.MarginReceived);
            }
        }

        return firms.ToDictionary(
            firm => firm,
            firm => Enumerable.Range(0, Batches).Select(batch => Terms(firm, loss[firm], posted[firm], batch)).ToArray()
        );
    }

    private static T[] Draw<T>(Func<int, T> value) => [.. Enumerable.Range(0, Paths).Select(value)];

    private static IEnumerable<OtcCounterparty> Counterparties(Participant participant) =>
        (participant.Exposure as OtcBook)?.Counterparties ?? [];

    private static PlainAccount Sum(IEnumerable<PlainAccount> same) =>
        same.Aggregate((a, b) => a with { Position = [.. a.Position.Zip(b.Position, (x, y) => x + y)], Cost = a.Cost + b.Cost });

    private static double Expected(Exposure exposure) =>
        exposure switch
        {
            MomentReceivable moments => moments.Mean,
            ScenarioReceivable column => column.Values.Average(),
            OtcBook book => book.Counterparties.Sum(each => Expected(each.Receivable)),
            _ => 0,
        };

    private void ShareLosses(PlainAccount[] accounts, Dictionary<string, double[]> loss, Dictionary<string, double> posted)
    {
        double called = credit.Collateral ? 1 : 0;
        PlainAccount[][] members =
        [
            .. accounts
                .GroupBy(account => account.Member)
                .Select(own => own.GroupBy(account => account.Client is null).Select(Sum).ToArray()),
        ];
        double[] stress = Array.ConvertAll(
            members,
            own => own.Sum(account => ValueAtRisk(account, credit.FundLevel) - ValueAtRisk(account, credit.MarginLevel))
        );
        double[] fund = Array.ConvertAll(stress, own => own / stress.Sum() * stress.OrderDescending().Take(credit.Cover).Sum());
        (double[] total, double[] surviving) = (new double[Paths], new double[Paths]);
        for (int i = 0; i < members.Length; i++)
        {
            double[] margins = Array.ConvertAll(members[i], account => called * ValueAtRisk(account, credit.MarginLevel));
            double[][] beyond = [.. members[i].Select((account, k) => Losses(account.Position, account.Cost - margins[k]))];
            bool[] defaults = defaulted[members[i][0].Member];
            posted[members[i][0].Member] += margins.Sum() + (called * fund[i]);
            for (int path = 0; path < Paths; path++)
            {
                total[path] += defaults[path] ? Math.Max(0, beyond.Sum(each => Math.Max(0, each[path])) - (called * fund[i])) : 0;
                surviving[path] += defaults[path] ? 0 : fund[i];
            }
        }

        for (int i = 0; i < members.Length; i++)
        {
            double[] own = loss[members[i][0].Member];
            for (int path = 0; path < Paths; path++)
            {
                own[path] +=
                    surviving[path] > 0 ? fund[i] / surviving[path] * Math.Max(0, total[path] - credit.SkinInTheGame) : 0;
            }
        }
    }

    private double[] Terms(string firm, double[] loss, double posted, int batch)
    {
        bool[] defaults = defaulted[firm];
        double[] alive =
        [
            .. Enumerable
                .Range(batch * (Paths / Batches), Paths / Batches)
                .Where(path => !defaults[path])
                .Select(path => loss[path]),
        ];
        double tail = (1 - credit.CapitalLevel) * alive.Length;
        double shortfall =
            alive.Where(each => each > 0).OrderDescending().Select((each, rank) => each * Math.Clamp(tail - rank, 0, 1)).Sum()
            / tail;
        (double gamma, double cva) = (Probability(firm), alive.Average());
        double mva = credit.FundingBlend * gamma * posted;
        double receivable = participants.Where(each => each.Name == firm).Sum(each => Expected(each.Exposure));
        return
        [
            cva,
            mva,
            (shortfall - cva) * credit.HurdleRate / (1 + credit.HurdleRate),
            gamma / (1 + gamma) * Math.Max(0, receivable - mva - shortfall),
        ];
    }

    private double Probability(string firm) =>
        participants.Where(each => each.Name == firm).Max(each => each.DefaultProbability) ?? credit.DefaultProbability;

    private double[] Losses(double[] position, double cost) =>
        Array.ConvertAll(
            moves,
            move =>
            {
                double loss = cost;
                for (int j = 0; j < move.Length; j++)
                {
                    loss -= position[j] * move[j];
                }

                return loss;
            }
        );

    private double ValueAtRisk(PlainAccount account, double level)
    {
        if (model.Market is ScenarioMarket table)
        {
            double[] sorted =
            [
                .. table
                    .Payoffs[0]
                    .Select(
                        (_, s) =>
                            account.Cost - account.Position.Select((units, j) => units * (table.Payoffs[j][s] - Mean[j])).Sum()
                    )
                    .Order(),
            ];
            return Math.Max(0, sorted[(int)Math.Ceiling((level * sorted.Length) - 1e-9) - 1]);
        }

        Vector<double> q = Vector<double>.Build.DenseOfArray(account.Position);
        double unit = Moments.DegreesOfFreedom is double dof
            ? StudentT.InvCDF(0, Math.Sqrt((dof - 2) / dof), dof, level)
            : Normal.InvCDF(0, 1, level);
        return Math.Max(0, account.Cost + (unit * Math.Sqrt(q * Gamma * q)));
    }

    private double[] Owed(Receivable receivable)
    {
        if (receivable is not MomentReceivable moments)
        {
            return Array.ConvertAll(rows, row => ((ScenarioReceivable)receivable).Values[row]);
        }

        double[] beta = Gamma.Solve(Vector<double>.Build.DenseOfEnumerable(moments.Covariance)).ToArray();
        double residual = Math.Sqrt(moments.Variance - Dot(beta, moments.Covariance));
        return Draw(path => moments.Mean + Dot(beta, moves[path]) + Normal.Sample(random, 0, residual * spreads[path]));
    }

    private bool[] Defaults(double[] common, double[]? ownLoss, double probability)
    {
        double omega = ownLoss is null ? 0 : credit.WrongWay;
        double[] ranks = omega == 0 ? [] : ownLoss.Ranks();
        double[] latent = Draw(path =>
            (Math.Sqrt(credit.Correlation) * common[path])
            + Normal.Sample(random, 0, Math.Sqrt(1 - credit.Correlation - omega))
            - (omega == 0 ? 0 : Math.Sqrt(omega) * Normal.InvCDF(0, 1, (ranks[path] - 0.5) / Paths))
        );
        double threshold = latent.Quantile(probability);
        return Array.ConvertAll(latent, each => probability > 0 && each <= threshold);
    }
}
