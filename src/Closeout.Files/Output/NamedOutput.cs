using System.Runtime.InteropServices;

namespace Closeout.Files.Output;

/// <summary>A stream whose failures give the user's own name for it, and the cure. The inner stream is left open.</summary>
internal sealed class NamedOutput(Stream inner, string name) : Stream
{
    public override bool CanRead => false;

    public override bool CanSeek => inner.CanSeek;

    public override bool CanWrite => true;

    public override long Length => inner.Length;

    public override long Position
    {
        get => inner.Position;
        set => inner.Position = value;
    }

    /// <summary>The system's reason, without the path that .NET adds, which may be a temporary file's.</summary>
    public static string Reason(Exception failure)
    {
        const int WindowsCode = 0xFFFF;
        const int FromWindows = unchecked((int)0x80070000);
        string reason = failure switch
        {
            UnauthorizedAccessException { InnerException: IOException cause } => Reason(cause),
            UnauthorizedAccessException => "Permission denied",
            PathTooLongException => "File name too long",
            FileNotFoundException or DirectoryNotFoundException => "No such file or directory",

            // This is how .NET reports EFBIG.
            ArgumentOutOfRangeException => "File too large for the limit on file sizes",
            { HResult: > 0 } => Marshal.GetPInvokeErrorMessage(failure.HResult),
            _ when (failure.HResult & ~WindowsCode) == FromWindows =>
                Marshal.GetPInvokeErrorMessage(failure.HResult & WindowsCode),
            _ => failure.Message,
        };
        return reason.TrimEnd('.', ' ', '\r', '\n');
    }

    public static bool IsWriteFault(Exception failure) =>
        failure is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            inner.Write(buffer);
        }
        catch (Exception failure) when (IsWriteFault(failure))
        {
            throw new OutputException(name, failure);
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => inner.Flush();

    public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}

/// <summary>Writing failed after it had started.</summary>
internal sealed class OutputException(string name, Exception cause)
    : IOException($"{name}: writing failed ({NamedOutput.Reason(cause)}). Make room, or write somewhere else.", cause);
