/* The native command is compiled for x86-64-v3, and its runtime aborts on a lesser processor, before any C# runs.
   This runs earlier still. It hands over to the portable command, if the package put one beside this file. */
#include <cpuid.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The exit code of any failure that is not the input's. */
enum { FAILED = 1 };

/* Leaves of CPUID, for the features that older compilers cannot ask for by name. */
static const unsigned FEATURES = 1, EXTENDED_FEATURES = 0x80000001;

static unsigned features_in(unsigned leaf)
{
    unsigned eax, ebx, ecx, edx;
    return __get_cpuid(leaf, &eax, &ebx, &ecx, &edx) ? ecx : 0;
}

/* The first feature of x86-64-v3 that the processor lacks, or NULL. A virtual machine may hide any one of them. */
static const char *missing_feature(void)
{
    __builtin_cpu_init();
    unsigned features = features_in(FEATURES);
    return !__builtin_cpu_supports("avx2") ? "AVX2"
        : !__builtin_cpu_supports("fma") ? "FMA"
        : !__builtin_cpu_supports("bmi") ? "BMI1"
        : !__builtin_cpu_supports("bmi2") ? "BMI2"
        : !(features & bit_MOVBE) ? "MOVBE"
        : !(features & bit_F16C) ? "F16C"
        : !(features_in(EXTENDED_FEATURES) & bit_LZCNT) ? "LZCNT"
        : NULL;
}

/* Returns only if there is no portable command, or no .NET to run it. */
static void start_portable(int count, char **arguments, const char *missing)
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
    fprintf(stderr, "note: this processor has no %s, so the portable command runs on .NET. It is slower.\n", missing);
    execvp(line[0], line);
}

/* glibc gives a constructor the arguments of main, and musl does not. */
__attribute__((constructor(101))) static void check_processor(int count, char **arguments)
{
    const char *missing = missing_feature();
    if (missing == NULL)
    {
        return;
    }

#ifdef __GLIBC__
    start_portable(count, arguments, missing);
#endif
    fprintf(
        stderr,
        "error: this build of closeout needs a processor with %s, and this one has none. Install the .NET tool "
        "Closeout.Cli, which runs on any processor with dotnet on the PATH, or build the command with "
        "-p:IlcInstructionSet=x86-64-v2.\n",
        missing);
    _exit(FAILED);
}
