using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Plans;

/// <summary>A schedule as people can trade it: in whole contracts, and within the caps.</summary>
internal sealed class OrderList
{
    /// <summary>A count of contracts this near a whole number, or a trade this near its cap, is at it.</summary>
    public const double Rounding = 1e-9;

    private readonly PlanProblem problem;
    private readonly FittedMarket market;
    private readonly Schedule exact;

    /// <summary>For each contract and day, in contracts: what is traded, and what is then held.</summary>
    private readonly double[][] traded;
    private readonly double[][] held;

    public OrderList(PlanProblem problem, FittedMarket market, Schedule exact)
    {
        this.problem = problem;
        this.market = market;
        this.exact = exact;
        traded = new double[problem.Book.Length][];
        held = Matrices.Zero(traded.Length, problem.Days);
        double[] multipliers = [.. problem.Book.Select((_, j) => j < Contracts.Length ? Terms(Contracts[j]).Multiplier : 1)];
        for (int j = 0; j < traded.Length; j++)
        {
            double multiplier = multipliers[j];
            double position = problem.Book[j] / multiplier;
            double[] targets = Array.ConvertAll(exact.Holdings, holding => holding[j] / multiplier);
            traded[j] = Round(position, targets, Math.Floor((problem.Costs[j].Cap / multiplier) + Rounding));
            for (int t = 0; t < problem.Days; t++)
            {
                held[j][t] = position = Whole(position + traded[j][t]);
            }
        }

        double[][] InUnits(double[][] contracts) =>
            Matrices.Transpose([.. contracts.Select((row, j) => Vectors.Scale(multipliers[j], row))], problem.Days);
        Schedule = problem.Evaluate(InUnits(traded), InUnits(held));
    }

    /// <summary>The orders in units, with their own objective.</summary>
    public Schedule Schedule { get; }

    private int[] Contracts => problem.Scope.Contracts;

    private ImmutableArray<string> Assets => market.Model.Market.Assets;

    /// <summary>Each day's, the dearest first.</summary>
    public ImmutableArray<Order> Orders() =>
        [
            .. from t in Enumerable.Range(0, problem.Days)
            from j in Enumerable.Range(0, traded.Length)
            where traded[j][t] != 0
            let order = new Order(t + 1, Assets[Contracts[j]])
            {
                Contracts = traded[j][t],
                Dv01 = market.Model.Market.IsLadder ? Schedule.Trades[t][j] : null,
                ShareOfVolume = Math.Abs(traded[j][t]) / Terms(Contracts[j]).Volume,
                Cost = problem.Costs[j].Of(Schedule.Trades[t][j]),
                Holding = held[j][t],
                OpensPosition = held[j][t] * traded[j][t] > 0 && Math.Abs(held[j][t]) >= 1,
                AtCap = Math.Abs(exact.Trades[t][j]) >= (1 - Rounding) * problem.Costs[j].Cap,
            }
            orderby t, order.Cost descending
            select order,
        ];

    /// <summary>The book as it stands, and then each evening.</summary>
    /// <param name="stressLoss">What a book would lose at once.</param>
    public ImmutableArray<PlanDay> Days(Func<Book, double> stressLoss)
    {
        PlanDay Day(double[] holding, int day)
        {
            double volatility = problem.Factor.Volatility(holding);
            Book book = problem.Scope.Holding(holding);
            return new PlanDay(day)
            {
                Cost = day == 0 ? 0 : problem.Scope.Cost(Schedule.Trades[day - 1]),
                Volatility = volatility / Math.Sqrt(problem.Screen.Horizon),
                ShareOfRisk = problem.BookVolatility > 0 ? volatility / problem.BookVolatility : 0,
                StressLoss = stressLoss(book),
                LazyGreeks = new(() => market.Law.Greeks(book)),
            };
        }

        return [.. Schedule.Holdings.Prepend(problem.Book).Select(Day)];
    }

    /// <summary>What is left, the riskiest first.</summary>
    public ImmutableArray<PackageItem> Package()
    {
        SparseVector book = problem.Scope.Whole.Units;
        (int Index, double Value)[] left =
        [
            .. problem.Scope.Holding(Schedule.Holdings[^1]).Units.NonZeros.Where(each => InContracts(each) != 0),
        ];
        double[] volatilities = market.Law.Volatilities(Array.ConvertAll(left, each => each.Index));
        PackageItem Item((int Index, double Value) each, double volatility)
        {
            TradingCost cost = Screen.CostOf(market.Model, each.Index);
            return new PackageItem(Assets[each.Index])
            {
                Contracts = InContracts(each),
                Dv01 = market.Model.Market.IsLadder ? each.Value : null,
                Volatility = Math.Abs(each.Value) * volatility / Math.Sqrt(problem.Screen.Horizon),
                DaysToSell = cost.Cap > 0 ? cost.DaysToSell(book[each.Index]) : null,
            };
        }

        return [.. left.Zip(volatilities, Item).OrderByDescending(item => item.Volatility)];
    }

    /// <summary>Adding 0 turns a rounded −0 into 0.</summary>
    private static double Whole(double contracts) =>
        Math.Abs(contracts - Math.Round(contracts)) < Rounding ? Math.Round(contracts) + 0 : contracts;

    /// <summary>
    /// Each day trades to the whole number nearest its target, so that roundings do not add up. A cap that is rounded down can
    /// leave the last day short, and earlier days with room make that up.
    /// </summary>
    private static double[] Round(double held, double[] targets, double cap)
    {
        var trades = new double[targets.Length];
        for (int t = 0; t < trades.Length; t++)
        {
            trades[t] = Math.Clamp(Math.Round(targets[t] - held), -cap, cap);
            held += trades[t];
        }

        for (int t = trades.Length - 1; t >= 0; t--)
        {
            double more = Math.Clamp(trades[t] + Math.Round(targets[^1] - held), -cap, cap) - trades[t];
            trades[t] += more;
            held += more;
        }

        // Adding 0 turns a rounded −0 into 0.
        return Array.ConvertAll(trades, trade => trade + 0);
    }

    private Contract Terms(int asset) => market.Model.Market.Contracts[asset];

    private double InContracts((int Index, double Value) units) => Whole(units.Value / Terms(units.Index).Multiplier);
}
