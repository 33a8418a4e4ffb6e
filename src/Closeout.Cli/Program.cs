using System.Runtime.InteropServices;
using Closeout.Cli.Terminal;

namespace Closeout.Cli;

/// <summary>Connects the commands to the real process: its streams and its signals.</summary>
internal static class Program
{
    /// <summary>How long work may take to notice that it should stop, before the process ends without it.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    private static int Main(string[] arguments)
    {
        WarmUp.Start(arguments);
        using var stop = new CancellationTokenSource();
        using Stream output = Console.OpenStandardOutput();
        using Stream error = Console.OpenStandardError();
        var streams = new Streams(output, error, !Console.IsOutputRedirected, !Console.IsErrorRedirected);
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
            Task.Delay(Grace).ContinueWith(_ => Environment.Exit(App.Stopped(streams)), TaskScheduler.Default);
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        return App.Run(arguments, streams, stop.Token);
    }
}
