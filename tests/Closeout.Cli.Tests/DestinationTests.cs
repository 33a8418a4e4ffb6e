using System.Diagnostics;

namespace Closeout.Cli.Tests;

/// <summary>No command that writes may lose an input, a log, or its own work.</summary>
public sealed class DestinationTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string model;

    public DestinationTests() => model = scratch.Write("deep/real/m.json", File.ReadAllText(Call.First));

    private static string Tool => Path.Combine(AppContext.BaseDirectory, "closeout.dll");

    public void Dispose() => scratch.Dispose();

    [UnixTheory]
    [InlineData("ln -s deep/real link", "link/m.json")]
    [InlineData("ln -s deep/real link", "link/../real/m.json")]
    [InlineData("ln -s deep/real/m.json soft.json", "soft.json")]
    [InlineData("ln deep/real/m.json hard.json", "hard.json")]
    public void AnInput_IsKnownUnderAnyName(string link, string name)
    {
        Shell(link);

        Assert.All(
            ["run", "reverse", "report", "waterfall"],
            verb => Call.Of(verb, model, "--market-only", "--out", scratch.Path(name)).Refused("one of the input files")
        );
        Call.Of("init", "--positions", model, "--history", "h.csv", "--force", "--out", scratch.Path(name))
            .Refused("one of the input files");
        Assert.Equal(File.ReadAllText(Call.First), File.ReadAllText(model));
    }

    [UnixFact]
    public void AModelInALinkedFolder_FindsItsTablesFromTheRealOne()
    {
        string prices = scratch.Write("deep/data/prices.csv", File.ReadAllText(Call.Example("tables/prices.csv")));
        string positions = scratch.Write("deep/data/positions.csv", File.ReadAllText(Call.Example("tables/positions.csv")));
        Shell("ln -s deep/real link");

        Calls.Succeed("init", "--positions", positions, "--history", prices, "--out", scratch.Path("link/new.json"));

        Assert.Contains("\"../data/prices.csv\"", File.ReadAllText(scratch.Path("link/new.json")), StringComparison.Ordinal);
        Assert.Equal(
            Calls.Succeed("run", scratch.Path("deep/real/new.json"), "--format", "csv").Output,
            Calls.Succeed("run", scratch.Path("link/new.json"), "--format", "csv").Output
        );
        Call.Of("run", scratch.Path("link/new.json"), "--out", prices).Refused("one of the input files");
    }

    [Theory]
    [InlineData("run", "-", "liquidate")]
    [InlineData("run", "/dev/stdout", "liquidate")]
    [InlineData("report", "-", "</html>")]
    public void StandardOutput_HasNames(string verb, string name, string expected) =>
        Assert.Contains(expected, Calls.Succeed(verb, model, "--market-only", "--out", name).Output, StringComparison.Ordinal);

    [UnixTheory]
    [InlineData("--out /dev/fd/1 >> log")]
    [InlineData("--out /dev/fd/5 5>> log")]
    public void ALog_IsAddedTo(string redirection)
    {
        Shell($"echo before > log; dotnet '{Tool}' init {redirection}");

        Assert.Equal("before\n" + Calls.Succeed("init", "--out", "-").Output, File.ReadAllText(scratch.Path("log")));
    }

    [Theory]
    [InlineData("--out")]
    [InlineData("--default")]
    [InlineData("--table")]
    public void AnOption_IsNoValue(string option)
    {
        Call call = Call.Of("run", model, option, "--market-only");

        call.Refused(option);
        Assert.False(File.Exists("--market-only"));
    }

    [Fact]
    public void AShard_CannotGoToStandardOutput() =>
        Call.Of("sweep", model, "--size", "1", "--shard", "0/1", "--out", "-").Refused("a shard goes into a folder");

    [UnixFact]
    public void AReplacedFile_KeepsItsOwnerItsModeAndItsLink()
    {
        // Only root can give the file away. For anyone else the owner is their own.
        const string Show = "ls -ln out.csv | awk '{print $1, $3, $4}'";
        string before = Shell($"echo old > out.csv; chown 1234:5678 out.csv; chmod 640 out.csv; ln -s out.csv soft.csv; {Show}");

        Calls.Succeed("run", model, "--market-only", "--out", scratch.Path("soft.csv"));

        Assert.Equal(before, Shell(Show));
        Assert.StartsWith("rank,", File.ReadAllText(scratch.Path("out.csv")), StringComparison.Ordinal);
    }

    /// <summary>The work is cancelled from the start, so only a check before it can give this error.</summary>
    [UnixTheory]
    [InlineData("run")]
    [InlineData("report")]
    [InlineData("sweep --size 1 --shard 0/1")]
    public void AnUnwritableOutput_IsFoundBeforeTheWork(string command)
    {
        string path = scratch.Path(new string('x', 300));

        Call call = Call.Of([.. command.Split(' '), model, "--out", path], new CancellationToken(canceled: true));

        call.Refused($"{path}: this cannot be written (File name too long)");
    }

    [UnixFact]
    public void AFileSizeLimit_IsNamed_AndTheOldFileStays()
    {
        scratch.Write("out/r.json", "old");

        // The runtime's own double mapping of code counts against the limit.
        string said = Shell(
            "ulimit -f 2; DOTNET_EnableWriteXorExecute=0 "
                + $"dotnet '{Tool}' run '{model}' --market-only --out out/r.json 2>&1; echo $?"
        );

        Assert.Matches(@"error: out/r.json: writing failed \(File too large.*\n1\n$", said);
        Assert.Equal("old", File.ReadAllText(Directory.GetFiles(scratch.Path("out")).Single()));
    }

    [UnixFact]
    public void AFileSizeLimit_LeavesNoFolderOfInvitations()
    {
        string said = Shell(
            "mkdir out; ulimit -f 1; DOTNET_EnableWriteXorExecute=0 "
                + $"dotnet '{Tool}' auction '{Call.Example("drill/model.json")}' --invite out/sent 2>&1; echo $?"
        );

        Assert.Matches(@"^error: out/sent: writing failed \(File too large.*\n1\n$", said);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Path("out")));
    }

    [Fact]
    public void TheModel_MayFollowAListOfNames() =>
        Assert.Equal(
            Calls.Succeed("run", model, "--market-only", "--default", "Alpha", "Beta"),
            Call.Of("run", "--default", "Alpha", "Beta", model, "--market-only")
        );

    [Fact]
    public void Check_TakesTheOptionThatItAdvises()
    {
        string undecided = scratch.Write(
            "undecided.json",
            """
            {"market": {"assets": ["P"], "mean": [1], "covariance": [[1]]}, "exchanges": [{"name": "D", "participants": [
              {"name": "A", "position": [2]}, {"name": "B", "position": [-1]}, {"name": "C", "position": [-1]}]}]}
            """
        );

        Call.Of("check", undecided).Refused("--default");
        Calls.Succeed("check", undecided, "--default", "A");
        Call.Of("check", undecided, "--default", "Z").Refused("'Z'");
    }

    [UnixTheory]
    [InlineData("", "--threads 4")]
    [InlineData("--threads 2", "--threads 2")]
    [InlineData("--threads=2", "--threads=2")]
    public void TheSlurmScript_GivesThreadsOnce(string options, string expected) =>
        Assert.Equal(
            $"sweep m --out f --shard 3/8 {expected}\n",
            Shell(
                "CLOSEOUT=echo SLURM_ARRAY_TASK_ID=3 SLURM_CPUS_PER_TASK=4 "
                    + $"bash '{Repository.Path("slurm/sweep.sbatch")}' 8 m f {options}"
            )
        );

    private string Shell(string script)
    {
        using Process shell = Process.Start(
            new ProcessStartInfo("sh", ["-c", $"exec 2>/dev/null; {script}"])
            {
                WorkingDirectory = scratch.Folder,
                RedirectStandardOutput = true,
            }
        )!;
        string output = shell.StandardOutput.ReadToEnd();
        shell.WaitForExit();
        return output;
    }
}
