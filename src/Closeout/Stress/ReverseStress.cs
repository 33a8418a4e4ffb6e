using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Resolutions;
using Closeout.Strategies;
using Closeout.Validation;

namespace Closeout.Stress;

/// <summary>The least shock that exhausts the prefunded resources.</summary>
/// <param name="Multiple">As a multiple of the stress. Null if the book gains in the stress.</param>
/// <param name="BookLoss">The book's loss in that shock.</param>
/// <param name="StandardDeviations">That loss above its mean, in the book's standard deviations.</param>
/// <param name="Probability">The model's probability of a greater loss.</param>
/// <param name="PriceMoves">The moves from current prices that give it.</param>
internal sealed record LeastShock(
    double? Multiple,
    double BookLoss,
    double StandardDeviations,
    double Probability,
    ImmutableArray<double> PriceMoves
);

/// <summary>Three ways to exhaust the prefunded resources. Each is null if no amount of it would.</summary>
/// <param name="Waterfall">The starting case.</param>
/// <param name="Prefunded">The resources for the model's defaulters.</param>
/// <param name="Shock">The least shock.</param>
/// <param name="DepthFactor">The greatest factor on depth, up to 1, at which the stress exhausts them.</param>
/// <param name="Defaulters">The fewest defaulters that exhaust them in the stress.</param>
/// <param name="Warnings">From every case that was priced.</param>
internal sealed record ReverseStressResult(
    WaterfallResult Waterfall,
    double Prefunded,
    LeastShock? Shock,
    double? DepthFactor,
    FewestDefaulters Defaulters,
    ImmutableArray<string> Warnings
);

/// <summary>Asks what it would take to exhaust the resources, which stay as they were posted before the stress.</summary>
internal static class ReverseStress
{
    /// <summary>Depth is tried down to a millionth.</summary>
    public const double LeastDepth = 1e-6;

    public static ReverseStressResult Run(Model model, ResolutionOptions options, CancellationToken cancellation)
    {
        Worker worker = options.ToWorker(cancellation);
        var prepared = new PreparedModel(ModelValidator.Require(model, needsDefaulters: true), options, worker);
        WaterfallResult waterfall = Waterfall.Run(prepared, ResolutionBuilder.Resolve(prepared, worker), null);
        var resources = new Resources(prepared);
        double prefunded = resources.Prefunded(prepared.Book);
        var warnings = new List<string>(waterfall.Resolution.Warnings);
        Worker quiet = worker with { Report = null };
        double CloseOutLoss(PreparedModel market, DefaultedBook book)
        {
            PricedDefault priced = market.Price(book, market.Plans, quiet);
            warnings.AddRange(ResolutionWarnings.OfDefault(priced));
            return Resources.StressLoss(market.Market, book) + Math.Max(0, priced.Best(options.RankBy).Cost(options.RankBy));
        }

        bool Exhausts(double logDepth)
        {
            worker.Report?.Invoke("Thinning the market", logDepth / Math.Log(LeastDepth));
            var thinner = new PreparedModel(Adjustments.Set(model, Assumption.Depth, Math.Exp(logDepth)), options, quiet);
            return CloseOutLoss(thinner, thinner.Book) >= prefunded;
        }

        double? depth = waterfall.Loss >= prefunded ? 1 : DepthFactor(Exhausts, prepared.Engine is null ? 1e-9 : 1e-2);
        FewestDefaulters defaulters = new DefaulterSearch(
            prepared,
            resources,
            book => CloseOutLoss(prepared, book),
            worker
        ).Run();
        return new ReverseStressResult(
            waterfall,
            prefunded,
            Shock(prepared, waterfall, prefunded),
            depth,
            defaulters,
            [.. warnings.Distinct()]
        );
    }

    private static double? DepthFactor(Func<double, bool> exhausts, double tolerance)
    {
        const int Steps = 12;
        double step = Math.Log(LeastDepth) / Steps;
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
        return new LeastShock(
            multiple,
            needed,
            surprise / loss.Volatility,
            loss.Tail(surprise),
            [.. Enumerable.Range(0, book.Length).Select(Move)]
        );
    }
}
