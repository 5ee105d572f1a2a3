using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Services.Tests.Agents;

namespace NNNMesh.Services.Tests.Relays;

/// <summary>No command that reaches Mosquitto could overload a fuse.</summary>
public sealed class CircuitSwitchTests : IAsyncDisposable
{
    private readonly RelaySite site = new() { Circuits = [new Circuit("fuse", 5)] };

    public ValueTask DisposeAsync() => site.DisposeAsync();

    [Theory]
    [InlineData("a")]
    [InlineData("b")]
    public async Task In_a_swap_on_is_sent_only_when_off_is_confirmed(string hostOfNext)
    {
        var swap = await BeginSlowSwapAsync(hostOfNext);

        await swap.Next.HearMoreAsync(4);
        Assert.Equal((true, 0), (swap.Old.IsOn, swap.Next.CommandCount));

        swap.OldObeys.SetResult();
        await site.UntilAsync(swap.Next, isOn: true);
        Assert.Equal([true, false], swap.Old.Switches);
        Assert.Equal(["next"], await swap.Dispatch);
    }

    [Fact]
    public async Task An_agent_that_stops_starts_no_device_that_was_waiting()
    {
        var swap = await BeginSlowSwapAsync(hostOfNext: "a");

        var leaving = site.Rig.LeaveAsync("a");
        await AgentRig.UntilAsync(async () => (await site.Rig.StatusAsync()).LiveAgentCount == 0, "the agent is stopping");
        swap.OldObeys.SetResult();
        await Task.WhenAll(leaving, swap.Dispatch);

        await AgentRig.UntilAsync(() => !swap.Old.IsOn, "the old load is off");
        Assert.Equal(0, swap.Next.CommandCount);
    }

    [Theory]
    [InlineData("a", true)]
    [InlineData("a", false)]
    [InlineData("b", true)]
    [InlineData("b", false)]
    public async Task An_override_or_a_fallback_waits_until_it_fits(string host, bool isOverride)
    {
        var skippedMs = 0L;
        site.Configure = options =>
            options with { DeviceClock = () => Environment.TickCount64 + Volatile.Read(ref skippedMs) };
        var running = Add("running", 3000, device => device with { MinOnSeconds = 30, Fallback = Fallback.Off });
        var wanted = Add("wanted", 4000, device => device with { Host = host, Fallback = Fallback.On });
        await site.StartAsync();
        await site.Rig.DispatchAsync(3);
        await site.UntilAsync(running, isOn: true);

        await (isOverride ? site.OverrideAsync(wanted, Protos.Type.V1.DeviceMode.On) : site.ReleaseAsync());
        await wanted.HearMoreAsync(5);
        Assert.Equal((true, 0), (running.IsOn, wanted.CommandCount));

        await site.OverrideAsync(running, Protos.Type.V1.DeviceMode.Off);
        Interlocked.Add(ref skippedMs, 30_000);
        await site.UntilAsync(wanted, isOn: true);
        Assert.False(running.IsOn);
    }

    [Fact]
    public async Task Empty_chargers_count_at_their_full_power()
    {
        site.Circuits = [new Circuit("fuse", 15)];
        var chargers = Enumerable.Range(1, 3).Select(number => Add($"charger{number}", 7000)).ToList();
        var counts = new System.Collections.Concurrent.ConcurrentQueue<int>();
        foreach (var charger in chargers)
        {
            charger.Model.LoadKw = 0;
            charger.Model.OnSwitch += (_, _) => counts.Enqueue(chargers.Count(each => each.IsOn));
        }

        await site.StartAsync();
        foreach (var id in await site.Rig.DispatchAsync(21))
        {
            await site.Rig.UntilAsync(id, device => device is { On: true, RelayFault: RelayFault.NoDraw }, "draws nothing");
        }

        // The meters show a fuse with nothing on it, but a car may come to either charger at any moment.
        var third = Assert.Single(chargers, charger => !charger.IsOn);
        await site.Rig.DispatchAsync(21);
        await site.OverrideAsync(third, Protos.Type.V1.DeviceMode.On);
        await site.UntilAsync(third, isOn: true);

        Assert.Equal(2, counts.Max());
    }

    private EmulatedRelay Add(string name, int watts, Func<Device, Device>? rules = null) =>
        site.Add("tasmota", name, watts, device => (rules?.Invoke(device) ?? device) with { Circuit = "fuse" });

    /// <summary>Returns when the old load's relay has been told to open, which it does when the test lets it.</summary>
    private async Task<Swap> BeginSlowSwapAsync(string hostOfNext)
    {
        var old = Add("old", 3000);
        var next = Add("next", 4000, device => device with { Host = hostOfNext });
        await site.StartAsync();
        await site.Rig.DispatchAsync(3);
        await site.UntilAsync(old, isOn: true);

        var obeys = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var commandsBefore = old.CommandCount;
        old.CommandsWaitFor = obeys.Task;
        var dispatch = site.Rig.DispatchAsync(4);
        await AgentRig.UntilAsync(() => old.CommandCount > commandsBefore, "off is sent");
        return new Swap(old, next, obeys, dispatch);
    }

    private sealed record Swap(
        EmulatedRelay Old, EmulatedRelay Next, TaskCompletionSource OldObeys, Task<string[]> Dispatch);
}
