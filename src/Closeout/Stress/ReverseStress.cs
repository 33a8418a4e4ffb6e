using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Strategies;

namespace Closeout.Stress;

/// <summary>Asks what it would take to exhaust the resources, which stay as they were posted before the stress.</summary>
internal static class ReverseStress
{
    public static ReverseStressResult Run(PreparedModel prepared, WaterfallResult waterfall, Worker worker)
    {
        var resources = new Resources(prepared, worker);
        double prefunded = resources.Prefunded(prepared.Book);
        List<Warning> warnings = [.. waterfall.Resolution.CodedWarnings];
        Worker quiet = worker with { Report = null };
        double CloseOutLoss(PreparedModel market, DefaultedBook book)
        {
            PricedDefault priced = market.Price(book, market.Strategies, quiet);
            warnings.AddRange(ResultWarnings.OfDefault(priced));
            return Resources.StressLoss(market.Market, book) + Math.Max(0, priced.Best.Cost);
        }

        bool Exhausts(double logDepth)
        {
            worker.Report?.Invoke("Thinning the market", logDepth / Math.Log(ReverseStressResult.LeastDepth));
            PreparedModel thinner = prepared.With(prepared.Model.With(Assumption.Depth, Math.Exp(logDepth)), worker.Cancellation);
            return CloseOutLoss(thinner, thinner.Book) >= prefunded;
        }

        double? depth = waterfall.Loss >= prefunded ? 1 : DepthFactor(Exhausts, prepared.Engine is null ? 1e-9 : 1e-2);
        FewestDefaulters defaulters = new DefaulterSearch(
            prepared,
            resources,
            book => CloseOutLoss(prepared, book),
            worker
        ).Run();
        return new ReverseStressResult(waterfall, defaulters)
        {
            Prefunded = prefunded,
            Shock = Shock(prepared, waterfall, prefunded),
            DepthFactor = depth,
            Warnings = ResultWarnings.Distinct(warnings),
        };
    }

    private static double? DepthFactor(Func<double, bool> exhausts, double tolerance)
    {
        const int Steps = 12;
        double step = Math.Log(ReverseStressResult.LeastDepth) / Steps;
        int first = Enumerable.Range(1, Steps).FirstOrDefault(k => exhausts(k * step));
        return first == 0 ? null : Math.Exp(Bisection.Boundary((first - 1) * step, first * step, tolerance, exhausts));
    }

    /// <summary>Given moves are scaled. A quantile's shock is the regression of the prices on the book's loss.</summary>
    private static LeastShock? Shock(PreparedModel prepared, WaterfallResult waterfall, double prefunded)
    {
        MarketLaw law = prepared.Market.Law;
        double[] price = prepared.Market.Home.Before.Price;
        double[] book = prepared.Book.Position;
        CentredLoss loss = law.Loss(book);
        if (loss.Volatility == 0)
        {
            return null;
        }

        double needed = Math.Max(0, prefunded - waterfall.StrategyCost);
        double surprise = needed - law.ExpectedLoss(book, price);
        double? multiple = waterfall.StressLoss > 0 ? needed / waterfall.StressLoss : null;
        double Move(int asset) =>
            waterfall.StressLevel is null && multiple is double factor
                ? factor * prepared.Market.Model.Waterfall.PriceMoves[asset]
                : law.Mean[asset]
                    - price[asset]
                    + (surprise * law.Move(asset).Covariance(loss) / (loss.Volatility * loss.Volatility));
        return new LeastShock
        {
            Multiple = multiple,
            BookLoss = needed,
            StandardDeviations = surprise / loss.Volatility,
            Probability = loss.Tail(surprise),
            PriceMoves = [.. Enumerable.Range(0, book.Length).Select(Move)],
        };
    }
}
