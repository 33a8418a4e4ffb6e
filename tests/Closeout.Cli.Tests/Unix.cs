using System.Diagnostics;

namespace Closeout.Cli.Tests;

internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "This needs a Unix shell." : null;
}

internal sealed class UnixTheoryAttribute : TheoryAttribute
{
    public UnixTheoryAttribute() => Skip = OperatingSystem.IsWindows() ? "This needs a Unix shell." : null;
}

/// <summary>Skipped unless a shell command succeeds on Linux.</summary>
internal sealed class NeedsTheoryAttribute : TheoryAttribute
{
    public NeedsTheoryAttribute(string command, string otherwise)
    {
        using Process? shell = OperatingSystem.IsLinux() ? Process.Start("sh", ["-c", $"{command} > /dev/null 2>&1"]) : null;
        shell?.WaitForExit();
        Skip = shell?.ExitCode == 0 ? null : otherwise;
    }
}
