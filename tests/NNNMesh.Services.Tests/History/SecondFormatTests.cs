using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Dispatcher.History.Sqlite;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.History;

/// <summary>The sample is what dispatches of 7 kW and then 3 kW left, on a heater of 2 kW, a pump of 5 kW and a fan of 1 kW.</summary>
public sealed class SecondFormatTests
{
    [Fact]
    public void Format_2_opens_with_its_roster_and_its_last_dispatch()
    {
        using var folder = new ScratchFolder();
        var sample = Path.Combine(Repository.Root, "tests", "NNNMesh.Services.Tests", "History", "format-2.db");
        File.Copy(sample, folder.PathOf(HistoryFile.Name));
        using var history = SampleHistory.Open(folder.Root);

        var found = history.ReadAtStart();

        var running = found.Roster.SelectMany(agent => agent.Devices.Where((_, i) => agent.Status.Flags[i].HasAny(DeviceFlags.On)));
        Assert.Equal(["fan", "heater"], running.Select(device => device.Id).Order());
        var last = found.LastCommanded!;
        Assert.Equal(("2-a7668a3a", 4, 3), (last.Id, last.Outcome.Cost, last.Delivery.MinPowerKw));
    }
}
