using System.Diagnostics;
using System.Text.RegularExpressions;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.OpenAdr;

public sealed class ExampleTests
{
    [Fact]
    public async Task The_garage_keeps_the_events_ceiling_then_fills_its_fuse_and_never_passes_it()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The example is a shell script.");
        Assert.SkipWhen(ScriptedChargers.Locate(Repository.Root) is null, $"The chargers are not built: {ScriptedChargers.HowToBuild}");
        var start = new ProcessStartInfo("sh", [Path.Combine(Repository.Root, "examples", "garage-event", "run")]);
        start.Environment["NNNMESH"] = Path.Combine(ServiceProcess.Programs, "nnnmesh");

        // Below the ports that other tests take.
        start.Environment["PORT"] = $"{Random.Shared.Next(15_000, 19_000)}";

        var told = (await ToolRun.Of(start)).Succeeded().Output;

        var afterEvent = told[told.IndexOf("publishes its event", StringComparison.Ordinal)..];
        var carCounts = Regex.Matches(afterEvent, "[#.]{8}").Select(match => match.Value.Count('#')).ToList();
        Assert.Equal((2, 5), (carCounts.Min(), carCounts[^1]));
        Assert.Contains("The most that ever flowed was 37.0 kW", told);
    }
}
