/* The native command is compiled for AVX2, and its runtime aborts on a processor without it, before any C# runs.
   This runs earlier still. It hands over to the portable command, if the package put one beside this file. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The exit code of any failure that is not the input's. */
enum { FAILED = 1 };

static int has_x86_64_v3(void)
{
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi")
        && __builtin_cpu_supports("bmi2");
}

/* Returns only if there is no portable command, or no .NET to run it. */
static void start_portable(int count, char **arguments)
{
    static const char portable[] = "/portable/closeout.dll";
    char path[PATH_MAX + sizeof portable];
    if (realpath("/proc/self/exe", path) == NULL)
    {
        return;
    }

    strcpy(strrchr(path, '/'), portable);
    char **line = calloc(count + 2, sizeof *line);
    if (line == NULL || access(path, R_OK) != 0)
    {
        return;
    }

    line[0] = "dotnet";
    line[1] = path;
    memcpy(line + 2, arguments + 1, (count - 1) * sizeof *line);
    fputs("note: this processor has no AVX2, so the portable command runs on .NET. It is slower.\n", stderr);
    execvp(line[0], line);
}

/* glibc gives a constructor the arguments of main, and musl does not. */
__attribute__((constructor(101))) static void check_processor(int count, char **arguments)
{
    if (has_x86_64_v3())
    {
        return;
    }

#ifdef __GLIBC__
    start_portable(count, arguments);
#endif
    fputs(
        "error: this build of closeout needs a processor with AVX2, and this one has none. Install the .NET tool "
        "Closeout.Cli, which runs on any processor with dotnet on the PATH, or build the command with "
        "-p:IlcInstructionSet=x86-64-v2.\n",
        stderr);
    _exit(FAILED);
}
