using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Plans;

/// <summary>A schedule as people can trade it: in whole contracts, and within the caps.</summary>
internal sealed class OrderList
{
    /// <summary>A count of contracts this near a whole number, or a trade this near its cap, is at it.</summary>
    private const double Rounding = 1e-9;

    public OrderList(PlanProblem problem, Market market, Schedule schedule)
    {
        Screen screen = problem.Screen;
        double[][] holdings = Matrices.Zero(problem.Days, problem.Book.Length);
        var orders = new List<Order>();
        var package = new List<PackageItem>();
        for (int j = 0; j < problem.Book.Length; j++)
        {
            Contract contract = market.Contracts[j];
            TradingCost cost = screen.Costs[j];
            double held = problem.Book[j] / contract.Multiplier;
            double[] targets = Array.ConvertAll(schedule.Holdings, holding => holding[j] / contract.Multiplier);
            double[] trades = Round(held, targets, Math.Floor((cost.Cap / contract.Multiplier) + Rounding));
            for (int t = 0; t < trades.Length; t++)
            {
                held += trades[t];
                held = Math.Abs(held - Math.Round(held)) < Rounding ? Math.Round(held) : held;
                holdings[t][j] = held * contract.Multiplier;
                if (trades[t] != 0)
                {
                    orders.Add(
                        new Order(t + 1, market.Assets[j])
                        {
                            Contracts = trades[t],
                            ShareOfVolume = Math.Abs(trades[t]) / contract.Volume,
                            Cost = cost.Of(trades[t] * contract.Multiplier),
                            Holding = held,
                            OpensPosition = held * trades[t] > 0 && Math.Abs(held) >= 1,
                            AtCap = Math.Abs(schedule.Trades[t][j]) >= (1 - Rounding) * cost.Cap,
                        }
                    );
                }
            }

            if (held != 0)
            {
                package.Add(
                    new PackageItem(market.Assets[j])
                    {
                        Contracts = held,
                        Volatility = Math.Abs(holdings[^1][j]) * Math.Sqrt(problem.Factor.Variances[j] / screen.Horizon),
                        DaysToSell = cost.Cap > 0 ? screen.DaysToSell(j, problem.Book[j]) : null,
                    }
                );
            }
        }

        Orders = [.. orders.OrderBy(order => order.Day).ThenByDescending(order => order.Cost)];
        Package = [.. package.OrderByDescending(item => item.Volatility)];
        PlanDay Day(double[] holding, int day)
        {
            double volatility = problem.Factor.Volatility(holding);
            double share = problem.BookVolatility > 0 ? volatility / problem.BookVolatility : 0;
            return new PlanDay(
                day,
                orders.Where(order => order.Day == day).Sum(order => order.Cost),
                volatility / Math.Sqrt(screen.Horizon),
                share
            );
        }

        Days = [.. holdings.Prepend(problem.Book).Select(Day)];
    }

    public ImmutableArray<Order> Orders { get; }

    public ImmutableArray<PlanDay> Days { get; }

    public ImmutableArray<PackageItem> Package { get; }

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

        return trades;
    }
}
