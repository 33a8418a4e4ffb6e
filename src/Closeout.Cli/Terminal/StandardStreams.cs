using System.Runtime.InteropServices;

namespace Closeout.Cli.Terminal;

/// <summary>
/// Opens the process's streams, which its caller may have closed. The number of a closed one goes to the next file that is
/// opened, so to write there would put messages into the result.
/// </summary>
internal static partial class StandardStreams
{
    private const int Output = 1;
    private const int Error = 2;

    /// <summary>If it was closed, a file that is open only for reading stands in, so that each write fails.</summary>
    public static Stream OpenOutput(Func<Stream> open) =>
        IsInherited(Output) ? open() : new FileStream(File.OpenHandle("/dev/null"), FileAccess.Write, bufferSize: 0);

    /// <summary>If it was closed, no messages are wanted.</summary>
    public static Stream OpenError(Func<Stream> open) => IsInherited(Error) ? open() : Stream.Null;

    /// <summary>Whatever .NET opens is flagged to close on exec. An inherited descriptor cannot be, and has no flags.</summary>
    private static bool IsInherited(int descriptor)
    {
        const int GetFlags = 1;
        return OperatingSystem.IsWindows() || Control(descriptor, GetFlags) == 0;
    }

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command);
}
