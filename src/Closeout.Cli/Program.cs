using System.Runtime.InteropServices;
using System.Text;
using Closeout.Cli.Terminal;
using Closeout.Files.Output;

namespace Closeout.Cli;

/// <summary>Connects the commands to the real process: its streams and its signals.</summary>
internal static class Program
{
    /// <summary>How long work may take to notice that it should stop, before the process ends without it.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    /// <summary>SIGXFSZ, on Linux and macOS. Left alone, it ends the process in the middle of a write.</summary>
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private static int Main(string[] arguments)
    {
        // Not disposed, since the input may end while the process does.
        var stop = new CancellationTokenSource();
        using Stream output = StandardStreams.OpenOutput(Console.OpenStandardOutput);
        using Stream error = StandardStreams.OpenError(Console.OpenStandardError);
        var streams = new Streams(
            new NamedOutput(output, "standard output"),
            error,
            !Console.IsOutputRedirected,
            !Console.IsErrorRedirected
        );
        void End()
        {
            stop.Cancel();
            Task.Delay(Grace).ContinueWith(_ => Environment.Exit(App.Stopped(streams)), TaskScheduler.Default);
        }

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            End();
        }

        if (Environment.GetEnvironmentVariable("CLOSEOUT_STOP") == "end-of-input")
        {
            AfterInputEnds(End);
        }

        streams.MessagesInJson = Environment.GetEnvironmentVariable("CLOSEOUT_MESSAGES") == "json";

        // The runtime's own threads fail too when memory runs out, where no command can catch it.
        AppDomain.CurrentDomain.UnhandledException += (_, fault) =>
            Environment.Exit(App.Failed((Exception)fault.ExceptionObject, streams));
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using PosixSignalRegistration? tooLarge = OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
        {
            ShowUtf8();
        }

        return App.Run(arguments, streams, stop.Token);
    }

    /// <summary>A caller that holds standard input open cannot leave the command running, however it ends itself.</summary>
    private static void AfterInputEnds(Action action)
    {
        void Watch()
        {
            Console.OpenStandardInput().CopyTo(Stream.Null);
            action();
        }

        new Thread(Watch) { IsBackground = true }.Start();
    }

    /// <summary>A Windows console shows bytes in its code page. That outlasts the process, so it is put back.</summary>
    private static void ShowUtf8()
    {
        Encoding before = Console.OutputEncoding;
        Console.OutputEncoding = new UTF8Encoding(false);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => Console.OutputEncoding = before;
    }
}
