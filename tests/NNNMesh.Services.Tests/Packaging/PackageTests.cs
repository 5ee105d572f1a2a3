using System.Diagnostics;
using System.Reflection;
using System.Text.RegularExpressions;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Packaging;

/// <summary>Packs what was built, and uses it from a folder outside the checkout, with no package source but local folders.</summary>
public sealed class PackageTests : IDisposable
{
    private static readonly string Configuration = typeof(PackageTests).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task The_installed_tool_dispatches_and_the_manuals_programs_run_against_the_libraries()
    {
        var projects = string.Concat(((string[])["Cli", "Solvers", "Client", "Core", "Simulation", "Protos"])
            .Select(name => $"<Project Path='{Path.Combine(Repository.Root, "src", $"NNNMesh.{name}", $"NNNMesh.{name}.csproj")}' />"));
        await Dotnet("pack", folder.Write("packages.slnx", $"<Solution>{projects}</Solution>"), "--no-build", "-c", Configuration, $"-p:PackageOutputPath={folder.PathOf("feed")}", "-m:1");

        // Third-party packages come from the cache that the build filled, and ours stay out of it.
        var cache = (await Dotnet("nuget", "locals", "global-packages", "--list")).Output.Split(':', 2)[1].Trim();
        folder.Write("nuget.config", $"""
            <configuration>
              <config><add key="globalPackagesFolder" value="restored" /></config>
              <packageSources><clear /><add key="feed" value="feed" /><add key="cache" value="{cache}" /></packageSources>
              <packageSourceMapping>
                <packageSource key="feed"><package pattern="nnnmesh*" /></packageSource>
                <packageSource key="cache"><package pattern="*" /></packageSource>
              </packageSourceMapping>
            </configuration>
            """);
        await Dotnet("tool", "install", "nnnmesh", "--tool-path", "tool");

        await ToolRun.Of(Installed("generate", "homes", "--devices", "8", "--out", "fleet.csv"));
        var dispatch = (await ToolRun.Of(Installed("dispatch", "fleet.csv", "--target", "16", "--json"))).Json;
        var solve = (await ToolRun.Of(Installed("solve", "fleet.csv", "--target", "16", "--json"))).Json;
        Assert.Equal(solve.GetProperty("cost").GetDouble(), dispatch.GetProperty("cost").GetDouble(), 1e-9);

        var manual = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "docs", "libraries.md"), TestContext.Current.CancellationToken);
        var programs = manual.Split("```csharp")[1..].Select(block => block.Split("```")[0]).ToList();
        await Dotnet("build", folder.Write("examples.slnx", $"<Solution>{Example("Solvers", programs[0])}{Example("Client", programs[1])}</Solution>"), "-m:1");
        Assert.Contains($"It prints `{(await Dotnet("Solvers/out/Solvers.dll")).Output.Trim()}`", manual);

        await using var mesh = ServiceProcess.Start(Installed("up", "fleet.csv", "--port", "0"));
        var address = (await mesh.WaitForAsync(new Regex(@"Dispatcher\s+(http\S+)"))).Groups[1].Value;
        Assert.Equal($"Completed: {solve.GetProperty("powerKw").GetDouble():0.#} kW.", (await Dotnet("Client/out/Client.dll", address)).Output.Trim());
    }

    private string Example(string library, string program)
    {
        Directory.CreateDirectory(folder.PathOf(library));
        folder.Write($"{library}/Program.cs", program);
        var project = folder.Write($"{library}/{library}.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><OutDir>out</OutDir><UseAppHost>false</UseAppHost>
                <ImplicitUsings>enable</ImplicitUsings><Nullable>enable</Nullable><WarningsAsErrors>nullable</WarningsAsErrors>
                <InvariantGlobalization>true</InvariantGlobalization><RunAnalyzers>false</RunAnalyzers><NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="NNNMesh.{library}" Version="*" /></ItemGroup>
            </Project>
            """);
        return $"<Project Path='{project}' />";
    }

    private ProcessStartInfo Installed(params string[] args) => new(folder.PathOf("tool/nnnmesh"), args) { WorkingDirectory = folder.Root };

    private async Task<ToolRun> Dotnet(params string[] args)
    {
        var start = new ProcessStartInfo("dotnet", args) { WorkingDirectory = folder.Root };

        // A build server that outlived the command would hold its output open.
        start.Environment["MSBUILDDISABLENODEREUSE"] = start.Environment["DOTNET_NOLOGO"] = "1";
        start.Environment["UseSharedCompilation"] = "false";
        return (await ToolRun.Of(start)).Succeeded();
    }
}
