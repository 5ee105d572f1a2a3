using System.Diagnostics;
using System.Text.Json;
using NNNMesh.Benchmarks.Harness;

namespace NNNMesh.Benchmarks.Tool;

internal sealed class StartUpBenchmark : IBenchmark
{
    private const string HelloProject = """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>""";

    public string Name => "tool-start";

    public string Summary => "A whole nnnmesh solve of 50 devices, from the start of the process to its exit, beside a .NET hello-world. The tool is packed and installed first, in both ways.";

    public Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        var folder = Directory.CreateTempSubdirectory("nnnmesh-benchmark-").FullName;
        try
        {
            var (hello, portable, native) = (BuildHello(folder), Install(folder, "portable"), Install(folder, "native", "--use-current-runtime"));
            string[] solve = ["solve", Path.Combine(Checkout.Root, "examples", "homes-50.csv"), "--target", "110"];
            var seconds = Timing.SideBySide(41, () => Run(hello), () => Run(portable, solve), () => Run(native, solve));

            report.Ratio("The portable package", seconds[1], "hello-world", seconds[0], Figure.Seconds, Target.AtMost(4));
            report.Ratio("The package for this platform", seconds[2], "hello-world", seconds[0], Figure.Seconds, Target.AtMost(4));
            foreach (var tool in new[] { portable, native })
            {
                report.Check(JsonSerializer.Deserialize<JsonElement>(Run(tool, [.. solve, "--json"])).GetProperty("optimal").GetBoolean(), $"{tool} did not prove its answer.");
            }
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }

        return Task.CompletedTask;
    }

    private static string BuildHello(string folder)
    {
        var project = Directory.CreateDirectory(Path.Combine(folder, "hello")).FullName;
        File.WriteAllText(Path.Combine(project, "hello.csproj"), HelloProject);
        File.WriteAllText(Path.Combine(project, "Program.cs"), """System.Console.WriteLine("Hello, World!");""");
        Run("dotnet", "build", project, "--configuration", "Release", "--output", Path.Combine(project, "out"), "--disable-build-servers");
        return Path.Combine(project, "out", "hello");
    }

    private static string Install(string folder, string kind, params string[] packOptions)
    {
        var (packages, tools) = (Path.Combine(folder, $"{kind}-packages"), Path.Combine(folder, kind));
        Run("dotnet", ["pack", Path.Combine(Checkout.Root, "src", "NNNMesh.Cli"), "--output", packages, "--disable-build-servers", .. packOptions]);
        Run("dotnet", "tool", "install", "nnnmesh", "--tool-path", tools, "--source", packages);
        return Directory.GetFiles(tools, "nnnmesh*").Single();
    }

    private static string Run(string program, params string[] args)
    {
        using var process = Process.Start(new ProcessStartInfo(program, args) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{program} {string.Join(' ', args)} failed:\n{output}{error.Result}");
    }
}
