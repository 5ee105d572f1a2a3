using System.Diagnostics;
using System.Formats.Tar;
using System.Reflection;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;

namespace NNNMesh.Benchmarks.Harness;

/// <summary>This program as one commit builds it. Each run is a process of its own, so that both builds start alike.</summary>
internal sealed record BenchmarkBuild(string Name, string Program)
{
    private static readonly Assembly Self = typeof(BenchmarkBuild).Assembly;

    public static BenchmarkBuild Today { get; } = new("today", Self.Location);

    /// <summary>Builds a commit from the git history, in today's configuration. The build is kept for the next time.</summary>
    public static async Task<BenchmarkBuild> OfAsync(string revision, CancellationToken cancellation)
    {
        string[] find = ["rev-parse", "--verify", "--short", "--end-of-options", $"{revision}^{{commit}}"];
        var found = await RunAsync("git", find, cancellation);
        if (found.ExitCode != 0)
        {
            throw new InputException($"The git history does not hold the commit '{revision}'.");
        }

        var commit = found.Output.Trim();
        var checkout = Path.Combine(Checkout.Root, "artifacts", "compared", commit, "checkout");
        if (!Directory.Exists(checkout))
        {
            await ExtractAsync(commit, checkout, cancellation);
        }

        Terminal.Print($"Building {commit}.");
        var project = Path.Combine(checkout, "benchmarks", "NNNMesh.Benchmarks");
        var configuration = Self.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;

        // A build server that stayed behind would share the processor with the benchmarks.
        await SucceedAsync(
            "dotnet",
            ["build", project, "--configuration", configuration, "--disable-build-servers", "-p:RunAnalyzers=false"],
            cancellation);
        return new BenchmarkBuild(commit, Path.Combine(checkout, Path.GetRelativePath(Checkout.Root, Today.Program)));
    }

    /// <summary>Runs one benchmark. Returns its times, or null when it failed a check or is not in this build.</summary>
    public async Task<List<MeasuredTime>?> MeasureAsync(string benchmark, string outFolder, CancellationToken cancellation)
    {
        var watch = Stopwatch.StartNew();
        var run = await RunAsync("dotnet", [Program, benchmark, "--out", outFolder], cancellation);
        if (run.ExitCode != 0)
        {
            Terminal.Error($"{benchmark} failed in {Name}:\n{run.Output}");
            return null;
        }

        Terminal.Print($"{benchmark} ran for {watch.Elapsed.TotalSeconds:0} s in {Name}.");
        return MeasuredTime.Read(Path.Combine(outFolder, "results.csv"));
    }

    private static async Task ExtractAsync(string commit, string checkout, CancellationToken cancellation)
    {
        var archive = $"{checkout}.tar";
        var partial = Directory.CreateDirectory($"{checkout}.partial").FullName;
        await SucceedAsync("git", ["archive", "--output", archive, commit], cancellation);
        await TarFile.ExtractToDirectoryAsync(archive, partial, overwriteFiles: true, cancellation);
        File.Delete(archive);

        // Both builds must find the same reference data beside their checkouts.
        var link = Path.GetFullPath(Path.Combine(checkout, "..", "shared"));
        if (Checkout.SharedFile("") is { } shared && !Path.Exists(link))
        {
            Directory.CreateSymbolicLink(link, shared);
        }

        Directory.Move(partial, checkout);
    }

    private static async Task SucceedAsync(string program, string[] args, CancellationToken cancellation)
    {
        var run = await RunAsync(program, args, cancellation);
        if (run.ExitCode != 0)
        {
            throw new IOException($"{program} {string.Join(' ', args)} failed:\n{run.Output}");
        }
    }

    private static async Task<(int ExitCode, string Output)> RunAsync(string program, string[] args, CancellationToken cancellation)
    {
        var start = new ProcessStartInfo(program, args)
        {
            WorkingDirectory = Checkout.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        using var stop = cancellation.Register(() => process.Kill(entireProcessTree: true));
        var outputs = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(cancellation), process.StandardError.ReadToEndAsync(cancellation));
        await process.WaitForExitAsync(cancellation);
        return (process.ExitCode, string.Concat(outputs));
    }
}
