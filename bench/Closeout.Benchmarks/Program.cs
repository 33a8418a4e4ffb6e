using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using BenchmarkDotNet.Running;
using Closeout.Benchmarks;
using Closeout.Equilibria;
using Closeout.Files.ModelFiles;
using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Strategies;

// "solve MODEL" and "resolve MODEL THREADS" time work in process for bench/run.py. Other arguments go to BenchmarkDotNet.
if (args is ["solve", string path])
{
    var market = new FittedMarket(ModelFile.Read(path).Model, CancellationToken.None);
    Equilibrium last = market.Home.Before;
    double seconds = MedianSeconds(() =>
        _ = (last = market.Solver.Solve(market.Home.Hedgers, new double[market.AssetCount], CancellationToken.None))
            .Positions
            .Value
    );
    Console.WriteLine(
        JsonSerializer.Serialize(
            new
            {
                seconds,
                risk = last.Risks.Sum(),
                price = last.Price,
                converged = last.Converged,
            }
        )
    );
    return last.Converged ? 0 : 1;
}

if (args is ["resolve", string file, string threads])
{
    Model model = ModelFile.Read(file).Model;
    var options = new ResolutionOptions { Threads = int.Parse(threads, CultureInfo.InvariantCulture) };
    Console.WriteLine(JsonSerializer.Serialize(new { seconds = MedianSeconds(() => Resolver.Resolve(model, options)) }));
    return 0;
}

BenchmarkSwitcher.FromTypes([typeof(Kernels)]).Run(args.Length > 0 ? args : ["--filter", "*"]);
return 0;

// The first half of the runs only warms the compiler up.
static double MedianSeconds(Action work)
{
    var times = new List<double>();
    for (var clock = Stopwatch.StartNew(); times.Count < 6 || clock.Elapsed.TotalSeconds < 3;)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        times.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    return times[(times.Count / 2)..].Order().ElementAt(times.Count / 4);
}
