using System.Collections.Concurrent;
using NNNMesh.Agent.Fleet;
using NNNMesh.Agent.State;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Agents;

public sealed class StateJournalTests : IDisposable
{
    private const int Count = 6;

    private readonly ScratchFolder folder = new();

    private string JournalPath => folder.PathOf(StateFile.JournalName);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_write_that_is_cut_at_any_byte_loses_none_before_it()
    {
        var ends = WriteSaves(3);
        var journal = File.ReadAllBytes(JournalPath);

        for (var length = 0; length <= journal.Length; length++)
        {
            // A power cut can also leave a file at its new length, with zeros for what was not written.
            foreach (var zeros in (int[])[0, journal.Length - length])
            {
                File.WriteAllBytes(JournalPath, [.. journal[..length], .. new byte[zeros]]);

                var memory = Read();
                var saves = memory.Devices.Count(device => device.IsOn);
                Assert.InRange(saves, ends.Count(end => end <= length), ends.Count(end => end - 1 <= length));
                Assert.Equal($"save-{saves}", memory.LastDispatchId);
            }
        }
    }

    [Fact]
    public void Lines_that_a_crash_left_from_the_snapshot_before_are_passed_over()
    {
        WriteSaves(3);
        var earlier = File.ReadAllBytes(JournalPath);
        WriteSaves(0);
        File.WriteAllBytes(JournalPath, earlier);

        Assert.DoesNotContain(Read().Devices, device => device.IsOn);
    }

    [Fact]
    public void A_journal_that_is_damaged_before_its_end_or_gone_stops_the_start()
    {
        WriteSaves(3);
        var journal = File.ReadAllBytes(JournalPath);
        journal[40] ^= 1;
        File.WriteAllBytes(JournalPath, journal);
        Assert.StartsWith($"{JournalPath} is damaged near byte 0", Assert.Throws<InputException>(Read).Message);

        File.Delete(JournalPath);
        Assert.StartsWith($"{JournalPath} cannot be read", Assert.Throws<InputException>(Read).Message);
    }

    [Fact]
    public void A_full_journal_asks_for_a_snapshot()
    {
        using var file = new StateFile(folder.Root);
        file.Write(() => Save(0, Enumerable.Range(0, Count)), beginsJournal: true);

        Assert.InRange(Enumerable.Range(1, 100).TakeWhile(number => file.TryAppend(Save(number, [0]))).Count(), 2, 20);
    }

    /// <summary>The sample is what three saves left, a minute apart.</summary>
    [Fact]
    public void Format_2_opens_whole()
    {
        foreach (var path in Directory.GetFiles(Path.Combine(Repository.Root, "tests", "NNNMesh.Services.Tests", "Agents", "format-2")))
        {
            File.Copy(path, folder.PathOf(Path.GetFileName(path)));
        }

        var memory = Read();

        Assert.Equal([60_000, 120_000, 180_000, null, null, null], memory.Devices.Select(device => device.SwitchedAtMs));
        Assert.Equal([120, 60, 0, 0, 0, 0], memory.RanSeconds!.Select(seconds => Math.Round(seconds)));
        Assert.Equal("save-3", memory.LastDispatchId);
    }

    [Fact]
    public async Task A_large_agent_writes_only_its_changes_before_it_switches_and_a_restart_flips_nothing()
    {
        await using var rig = await AgentRig.StartAsync();
        var switches = new ConcurrentQueue<string>();
        var unsaved = new ConcurrentQueue<string>();
        Device[] devices = [.. Enumerable.Range(0, StateSaver.LeastJournalled).Select(i => new Device($"d{i}", 1, 1 + (i / 1000.0)))];
        var options = rig.Options("a", devices) with
        {
            DataFolder = folder.Root,
            OnSwitch = (_, actions) =>
            {
                actions.ToList().ForEach(action => switches.Enqueue(action.Device.Id));
                var onDisk = File.ReadAllText(folder.PathOf(StateFile.FileName)) + File.ReadAllText(JournalPath);
                actions.Select(action => $$"""{"id":"{{action.Device.Id}}","on":true""")
                    .Where(text => actions[0].IsOn && !onDisk.Contains(text, StringComparison.Ordinal))
                    .ToList()
                    .ForEach(unsaved.Enqueue);
            },
        };
        await rig.JoinAsync(options);
        await rig.DispatchAsync(100);
        await rig.DispatchAsync(103);
        Assert.InRange(new FileInfo(JournalPath).Length, 100, 1000);
        await rig.Client.OverrideDeviceAsync(
            new() { Id = "d0", Mode = Protos.Type.V1.DeviceMode.Off }, cancellationToken: TestContext.Current.CancellationToken);

        await rig.LeaveAsync("a");
        await rig.JoinAsync(options);

        Assert.Equal(102, (await rig.DispatchAsync(102)).Length);
        Assert.Equal((104, "d0"), (switches.Count, switches.Last()));
        Assert.Empty(unsaved);
    }

    private static StoredState Save(int number, IEnumerable<int> places)
    {
        DeviceMemory[] devices =
            [.. places.Select(i => new DeviceMemory($"d{i}", i < number, i < number ? 60_000 * number : null, null, null, false))];
        var memory = new AgentMemory(devices, $"save-{number}", true, false, 1, 0)
        {
            SavedAtMs = 60_000 * number,
            RanSeconds = new float[devices.Length],
        };
        return StoredState.Of(memory, new Dictionary<string, Amendment>());
    }

    /// <summary>Each save switches one more device on. Returns where each ends in the journal.</summary>
    private List<long> WriteSaves(int count)
    {
        using var file = new StateFile(folder.Root);
        file.Write(() => Save(0, Enumerable.Range(0, Count)), beginsJournal: true);
        var ends = new List<long>();
        for (var number = 1; number <= count; number++)
        {
            Assert.True(file.TryAppend(Save(number, [number - 1])));
            ends.Add(new FileInfo(JournalPath).Length);
        }

        return ends;
    }

    private AgentMemory Read()
    {
        using var file = new StateFile(folder.Root);
        return file.TakeMemory()!;
    }
}
