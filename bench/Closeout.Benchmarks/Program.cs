using System.Diagnostics;
using System.Text.Json;
using BenchmarkDotNet.Running;
using Closeout.Benchmarks;
using Closeout.Equilibria;
using Closeout.Files.ModelFiles;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Plans;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Strategies;

// "solve", "plan" and "threads" time work on a model in process, for bench/run.py. Other arguments go to BenchmarkDotNet.
if (args is ["solve", string path])
{
    var market = new FittedMarket(ModelFile.Read(path).Model, Worker.Serial);
    Equilibrium last = market.Exchanges[0].Before;
    var nothing = Book.Nothing(market.AssetCount);
    double seconds = MedianSeconds(() =>
        _ = (last = market.Solver.Solve(market.Exchanges[0].Hedgers, nothing, nothing, CancellationToken.None)).Positions.Value
    );
    Console.WriteLine(
        JsonSerializer.Serialize(
            new
            {
                seconds,
                risk = last.Risks.Sum(),
                price = last.Price.Values,
                converged = last.Converged,
            }
        )
    );
    return last.Converged ? 0 : 1;
}

if (args is ["plan", string planned])
{
    var prepared = new PreparedModel(ModelFile.Read(planned).Model, null, marketOnly: true, [], Worker.Serial);
    var screen = new Screen(prepared.Market);
    PlanProblem problem = screen.Problem(prepared.Default(Worker.Serial), screen.Settings.Days);
    double seconds = MedianSeconds(() => PlanSolver.Solve(problem, CancellationToken.None));
    Console.WriteLine(JsonSerializer.Serialize(new { seconds }));
    return PlanSolver.Solve(problem, CancellationToken.None).Status == SolveStatus.Converged ? 0 : 1;
}

if (args is ["threads", string file])
{
    Model model = ModelFile.Read(file).Model;
    double Time(int threads) => Seconds(() => Resolver.Resolve(model, new ResolutionOptions { Threads = threads }));

    // A shared machine's speed drifts, so the two take turns, and the pair with the median ratio counts.
    (double One, double Two)[] pairs = [.. Enumerable.Range(0, 8).Select(_ => (Time(1), Time(2)))];
    (double one, double two) = pairs.Skip(1).OrderBy(pair => pair.One / pair.Two).ElementAt(3);
    Console.WriteLine(JsonSerializer.Serialize(new { one, two }));
    return 0;
}

BenchmarkSwitcher.FromTypes([typeof(Kernels)]).Run(args.Length > 0 ? args : ["--filter", "*"]);
return 0;

static double Seconds(Action work)
{
    long start = Stopwatch.GetTimestamp();
    work();
    return Stopwatch.GetElapsedTime(start).TotalSeconds;
}

// The first half of the runs only warms the compiler up.
static double MedianSeconds(Action work)
{
    var times = new List<double>();
    for (var clock = Stopwatch.StartNew(); times.Count < 6 || clock.Elapsed.TotalSeconds < 3;)
    {
        times.Add(Seconds(work));
    }

    return times[(times.Count / 2)..].Order().ElementAt(times.Count / 4);
}
