using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Dispatcher.History;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Services.Tests.History;

public sealed class StoredSpellTests
{
    [Fact]
    public async Task A_spell_joins_its_own_dispatch_in_memory()
    {
        using var history = new MemoryHistory();
        await AssertJoinsOnceAsync(history);
    }

    /// <summary>However often it is told.</summary>
    internal static async Task AssertJoinsOnceAsync(IHistory history)
    {
        var held = SampleHistory.Of(1, DispatchState.Completed, []);
        held.Record.Settings.HoldSeconds = 60;
        var id = held.Record.Id;
        var east = new Spell(id, 5000, 9000, SwitchCount: 1500, [new SpellSwitch("bé", IsOn: true, SwitchCause.Hold, 7000)]);
        var west = new Spell(id, 4000, 8000, SwitchCount: 1, [new SpellSwitch("c", IsOn: false, SwitchCause.Need, 6000)]);
        AgentSpells[] told = [new("east", [east]), new("west", [west, west with { DispatchId = "1-ffffffff", FromMs = 1 }])];

        await history.WriteAsync(new HistoryBatch(SampleHistory.State, [held], Roster: null) { Spells = told });
        await history.WriteAsync(new HistoryBatch(SampleHistory.State, [held], Roster: null) { Spells = told });

        var alone = history.Find(id)!.Record.HeldAlone;
        Assert.Equal((4, 9, 2, 1501), (alone.StartTime.Seconds, alone.EndTime.Seconds, alone.AgentCount, alone.SwitchCount));
        Assert.Equal(["west c False Need", "east bé True Hold"], alone.Switches.Select(made => $"{made.Agent} {made.DeviceId} {made.On} {made.Cause}"));
        Assert.True(history.List(long.MaxValue, 10) is [{ HeldAlone: { SwitchCount: 1501, Switches.Count: 0 } }]);
    }
}
