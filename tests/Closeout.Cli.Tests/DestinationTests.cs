using System.Diagnostics;
using System.Text;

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

    [NeedsTheory("getfacl .", "This needs getfacl and setfacl.")]
    [InlineData("touch out; setfacl -m u:1234:rw,g::-,o::- out", "run")]
    [InlineData("touch out; chmod 660 out; setfacl -d -m u:1234:rw .", "run")]
    [InlineData("mkdir out; chgrp 5678 out; setfacl -m u:1234:rwx,g::-,d:u:1234:r out", "auction")]
    public void WhatIsReplaced_KeepsItsAccessControlList(string setUp, string verb)
    {
        const string Show = "ls -ldn out | awk '{print $1, $3, $4}'; getfacl -n out";
        string before = Shell($"{setUp}; {Show}");
        string[] options = verb == "run" ? [model, "--market-only", "--out"] : [Call.Example("drill/model.json"), "--invite"];

        Calls.Succeed([verb, .. options, scratch.Path("out")]);

        Assert.Equal(before, Shell(Show));
    }

    [NeedsTheory("unshare -rm true", "This needs a mount namespace of its own.")]
    [InlineData("", 1)]
    [InlineData("", 100_000)]
    [InlineData("mount --bind -o ro in in; ", 1)]
    public void AMountedFile_IsWrittenInPlace(string folder, int oldLength)
    {
        scratch.Write("in/r.csv", "");
        scratch.Write("host.csv", new string('x', oldLength));

        string said = Shell(
            $"unshare -rm sh -c \"{folder}mount --bind host.csv in/r.csv; "
                + $"dotnet '{Tool}' run '{model}' --market-only --out in/r.csv\"; echo $?; ls -A in"
        );

        Assert.Equal("0\nr.csv\n", said);
        Assert.Equal(Calls.Succeed("run", model, "--market-only", "--format", "csv").Output, Shell("cat host.csv"));
    }

    [NeedsTheory("unshare -rm true", "This needs a mount namespace of its own.")]
    [InlineData("r.json")]
    public void AMountedFile_OnAFullDisk_StaysAsItWas(string name)
    {
        string said = Shell(
            $"mkdir disk; touch {name}; unshare -rm sh -c \"mount -t tmpfs -o size=4k none disk; echo old > disk/r; "
                + $"mount --bind disk/r {name}; dotnet '{Tool}' run '{model}' --market-only --out {name} 2>&1; cat {name}\""
        );

        Assert.Matches($@"error: {name}: writing failed \(No space left on device.*\nold\n$", said);
    }

    /// <summary>The model has a warning. To lose it is a failure, but to close the log is the caller's choice.</summary>
    [UnixTheory]
    [InlineData("--out r.csv 2< r.csv", 1)]
    [InlineData("> r.csv 2>&-", 0)]
    [InlineData("--out r.csv <&- >&- 2>&-", 0)]
    public void ALogThatCannotBeWritten_DoesNotCostTheResult(string redirection, int exit)
    {
        string warned = Repository.Path("tests/Closeout.Cli.Tests/Models/stalled.json");

        string said = Shell($"touch r.csv; dotnet '{Tool}' run '{warned}' --format csv {redirection}; echo $?; cat r.csv");

        Assert.Equal($"{exit}\n{Calls.Succeed("run", warned, "--format", "csv").Output}", said);
    }

    [Fact]
    public void NoRoomForAThread_IsAWantOfMemory()
    {
        using var log = new MemoryStream();

        int exit = App.Failed(new TaskSchedulerException(new InsufficientMemoryException()), new(Stream.Null, log, false, false));

        Assert.Equal(1, exit);
        Assert.StartsWith("error: there is not enough memory.", Encoding.UTF8.GetString(log.ToArray()), StringComparison.Ordinal);
    }

    [UnixFact]
    public void AClosedStandardOutput_IsNamed() =>
        Assert.Matches(
            @"^error: standard output: writing failed \(Bad file descriptor\).*\n1\n$",
            Shell($"dotnet '{Tool}' schema 2>&1 >&-; echo $?")
        );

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
