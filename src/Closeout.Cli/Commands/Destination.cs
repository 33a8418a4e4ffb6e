using System.Text;
using Closeout.Files.Input;
using Closeout.Files.Output;

namespace Closeout.Cli.Commands;

/// <summary>Where --out sends a command's output: to a file, or to standard output.</summary>
internal sealed class Destination(string? path)
{
    /// <summary>Null for standard output, which is written as it stands, so that a log that it is added to is kept.</summary>
    public string? File { get; } = IsStandardOutput(path) ? null : path;

    /// <summary>Refuses a file that cannot be written, or that is one of the inputs.</summary>
    public void Check(IEnumerable<string> inputs)
    {
        if (File is not null)
        {
            AtomicFile.CheckTarget(File, inputs);
        }
    }

    public void Write(Invocation call, string text) => Write(call, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public void Write(Invocation call, Action<Stream> write)
    {
        call.Cancellation.ThrowIfCancellationRequested();
        call.Streams.EndProgress();
        if (File is not null)
        {
            AtomicFile.Write(File, write);
            return;
        }

        write(call.Streams.Output);
        call.Streams.Output.Flush();
    }

    private static bool IsStandardOutput(string? path)
    {
        if (path is null or "-" or "/dev/stdout")
        {
            return true;
        }

        return !path.Contains('\0') && System.IO.File.Exists(path) && Links.Descriptor(Links.Follow(path)) == "1";
    }
}
