using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Needs;
using NNNMesh.Simulation.Faults;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>Works out what really holds for one device, from its relay and the wire, and has its needs checked by that.</summary>
internal sealed class NeedWatch
{
    /// <summary>The agent's tick and the checker's, and one for a reading.</summary>
    private const long PerfectLagMs = 3 * MeshTiming.TickMs;

    /// <summary>A modelled relay must also be read after a start, and close.</summary>
    private const long RelayLagMs = 1000;

    /// <summary>Room on a fuse passes through the dispatcher and its disk, twice where another device must give it up.</summary>
    private const long HandoverMs = 2000;

    private readonly Device device;
    private readonly Need[] needs;
    private readonly NeedChecker[] windows;
    private readonly StoreChecker? store;
    private readonly long lagMs;
    private (DeviceMode Mode, long UntilMs) owner;
    private bool wasOn;
    private long? switchedAtMs;
    private long outsideForMs;

    public NeedWatch(Device device, SimulatedAgent agent, NeedScenario scenario, long sensorTimeoutMs)
    {
        this.device = device;
        Agent = agent;
        wasOn = device.IsOn;
        lagMs = (scenario.Troubles is null ? PerfectLagMs : RelayLagMs) + (scenario.Circuits.Count > 0 ? HandoverMs : 0);
        needs = [.. scenario.Needs.Needs.Where(need => need.DeviceId == device.Id)];
        windows = Array.ConvertAll(needs, need => new NeedChecker(need, device, agent, lagMs));
        var model = Array.Find(scenario.Stores, each => each.Store.DeviceId == device.Id);
        store = model is null ? null : new StoreChecker(model, device, sensorTimeoutMs, lagMs);
    }

    public SimulatedAgent Agent { get; }

    public string DeviceId => device.Id;

    public bool IsOn => Agent.Driver?.Relays[device.Id].IsOn ?? Agent.Relays[device.Id];

    public double DrawKw => Agent.Driver?.Relays[device.Id].LoadKw ?? device.PowerKw;

    /// <summary>Its owner or its minimum time keeps it on, so it may hold room that a need wants.</summary>
    public bool HoldsRoom(long nowMs) => IsOn && (IsOwned(DeviceMode.On, nowMs) || IsLocked(nowMs));

    public void Overridden(OverrideOrder order, long nowMs) => owner = (order.Mode, nowMs + (order.DurationMs ?? 0));

    public void Saved() => Array.ForEach(windows, window => window.Saved());

    /// <summary>A relay that was switched as the agent died starts its minimum time again.</summary>
    public void Started(long nowMs)
    {
        switchedAtMs = switchedAtMs is null && nowMs == 0 ? null : nowMs;
        store?.Started();
        Array.ForEach(windows, window => window.Started());
    }

    public void Switching(SwitchAction action, long nowMs)
    {
        var isChoice = action.Cause is SwitchCause.Commit or SwitchCause.Fallback or SwitchCause.Resume or SwitchCause.Hold;
        if (!action.IsOn && isChoice && Agent.ClockErrorMs == 0)
        {
            Array.ForEach(windows, window => window.CheckStop(DrawKw, nowMs));
        }

        switchedAtMs = nowMs;
    }

    /// <summary>Takes the tick that ends now.</summary>
    /// <param name="lacksRoom">The fuse may be keeping it off.</param>
    public void Check(bool lacksRoom, long settleMs, long nowMs)
    {
        // A minimum time runs from when the agent hears of the switch.
        var isAway = !Agent.IsUp || Agent.IsPaused;
        var isUnheard = isAway && Agent.Driver is not null && nowMs - switchedAtMs <= RelayLagMs;
        switchedAtMs = IsOn != wasOn || isUnheard ? nowMs : switchedAtMs;
        wasOn = IsOn;
        var isHeld = isAway || IsLocked(nowMs);
        var truth = new DeviceTruth(
            IsOn, DrawKw, isHeld || lacksRoom || IsOwned(DeviceMode.Off, nowMs), isHeld || IsOwned(DeviceMode.On, nowMs));
        store?.Check(truth);
        foreach (var window in windows)
        {
            window.Check(truth, settleMs, nowMs);
        }

        var isOutside = needs is [{ Kind: NeedKind.Session }, ..] && !needs.Any(need => nowMs >= need.FromMs && nowMs < need.ByMs);
        outsideForMs = isOutside && IsOn && !truth.IsUnruled && Agent.ClockErrorMs == 0 ? outsideForMs + MeshTiming.TickMs : 0;
        if (outsideForMs > lagMs)
        {
            Throw(Promise.MeetsNeeds, $"{device.Id} runs outside its sessions");
        }
    }

    private bool IsOwned(DeviceMode mode, long nowMs) => owner.Mode == mode && nowMs < owner.UntilMs;

    private bool IsLocked(long nowMs) => nowMs - switchedAtMs < 1000 * (IsOn ? device.MinOnSeconds : device.MinOffSeconds);
}
