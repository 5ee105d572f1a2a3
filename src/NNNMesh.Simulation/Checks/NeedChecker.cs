using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Needs;
using NNNMesh.Simulation.Network;
using static NNNMesh.Simulation.Checks.BrokenPromiseException;

namespace NNNMesh.Simulation.Checks;

/// <summary>What really holds for one device during one tick.</summary>
/// <param name="DrawKw">What its load draws when it runs.</param>
/// <param name="IsHindered">Something that the promise names, or its agent's absence, keeps it from starting.</param>
/// <param name="IsUnruled">The same for stopping.</param>
internal readonly record struct DeviceTruth(bool IsOn, double DrawKw, bool IsHindered, bool IsUnruled);

/// <summary>
/// Follows one window of one device by the power that really flows, and checks that a need that can be met is met.
/// </summary>
/// <remarks>
/// Waiting is the agent's own choice for as long as the rest still fits. From then on it answers for every tick in which the
/// device is off and nothing hinders it. So no hindrance excuses more than its own length.
/// </remarks>
/// <param name="lagMs">How long a switch, or a reading, may take.</param>
internal sealed class NeedChecker(Need need, Device device, SimulatedAgent agent, long lagMs)
{
    /// <summary>A meter is believed only once it has settled, and until then the listed power is counted.</summary>
    private double doubt;
    private double done;
    private long idleMs;
    private long shortForMs;
    private long overForMs;
    private bool wasOn;

    /// <summary>What the agent may have lost in a crash or missed under a wrong clock, and so deliver twice.</summary>
    private double forgotten;
    private double doneAtSave;

    private bool IsMet => done + doubt >= need.Amount;

    public void Saved() => doneAtSave = done;

    public void Started()
    {
        forgotten += done - doneAtSave;
        doneAtSave = done;
    }

    /// <summary>The minimum off time is no excuse where the agent chose to begin it.</summary>
    public void CheckStop(double drawKw, long nowMs)
    {
        var restEndsAtMs = nowMs + (1000 * device.MinOffSeconds);
        var lateMs = restEndsAtMs - LatestStartMs(need.RateAt(drawKw));
        if (!IsMet && nowMs < need.ByMs && restEndsAtMs > need.FromMs && lateMs > lagMs)
        {
            Throw(Promise.MeetsNeeds, $"{device.Id} is stopped, and its rest will make its need {lateMs:0} ms late");
        }
    }

    /// <summary>Takes the tick that ends now.</summary>
    public void Check(DeviceTruth truth, long settleMs, long nowMs)
    {
        var rate = need.RateAt(truth.DrawKw);
        var isOpen = nowMs > need.FromMs && nowMs - MeshTiming.TickMs < need.ByMs;
        if (truth.IsOn && (!wasOn || truth.IsUnruled))
        {
            var unseenMs = wasOn ? MeshTiming.TickMs : settleMs + lagMs;
            doubt += (MeshTiming.TickMs * rate) + (unseenMs * (need.RateAt(device.PowerKw) - rate));
        }

        wasOn = truth.IsOn;
        if (!isOpen)
        {
            return;
        }

        var hasWrongClock = agent.ClockErrorMs != 0;
        var gained = truth.IsOn ? MeshTiming.TickMs * rate : 0;
        done += gained;
        forgotten += hasWrongClock ? gained + (MeshTiming.TickMs * rate) : 0;
        var laxityMs = LatestStartMs(rate) - nowMs;
        idleMs = !IsMet && laxityMs < 0 && !truth.IsOn && !truth.IsHindered && !hasWrongClock ? idleMs + MeshTiming.TickMs : 0;
        if (idleMs > lagMs)
        {
            Throw(Promise.MeetsNeeds, $"{device.Id} is off with nothing in its way, although its need is {-laxityMs:0} ms behind");
        }

        CheckReported(nowMs);
        var isOver = need.Kind == NeedKind.Session && done > need.Amount + doubt + forgotten + (lagMs * rate);
        overForMs = isOver && truth.IsOn && !truth.IsUnruled ? overForMs + MeshTiming.TickMs : 0;
        if (overForMs > lagMs)
        {
            Throw(Promise.MeetsNeeds, $"{device.Id} goes on running with {done:G4} of {need.Amount:G4}");
        }
    }

    private double LatestStartMs(double rate) => need.ByMs - ((need.Amount - done - doubt) / rate);

    /// <summary>A need that would fall short even at its listed power must be flagged, by any agent that is up.</summary>
    private void CheckReported(long nowMs)
    {
        var isShort = need.Amount - done - doubt > need.RateAt(device.PowerKw) * (need.ByMs - nowMs + lagMs);
        var isUnreported = isShort
            && nowMs < need.ByMs
            && agent is { Node: { } node, IsPaused: false, ClockErrorMs: 0 }
            && !node.FlagsOf(device.Id, agent.Now).HasAny(DeviceFlags.NeedShort);
        shortForMs = isUnreported ? shortForMs + MeshTiming.TickMs : 0;
        if (shortForMs > lagMs)
        {
            Throw(Promise.MeetsNeeds, $"the need of {device.Id} can no longer be met, and that is not reported");
        }
    }
}
