using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Fleet;
using NNNMesh.Core.Mesh.Messages;

namespace NNNMesh.Core.Mesh.History;

/// <summary>
/// A decision while the agents' word on it comes in. A share goes from commanded to acknowledged or to not applied, once,
/// and the totals follow it.
/// </summary>
internal sealed class Settlement
{
    private readonly DispatchResult decision;
    private readonly Share[] shares;
    private readonly Dictionary<string, int> commanded = [];
    private DeliveryTotals totals;

    public Settlement(DispatchResult decision)
    {
        this.decision = decision;
        shares = [.. decision.Shares];
        totals = decision.Delivery;
        for (var i = 0; i < shares.Length; i++)
        {
            if (shares[i].Outcome == ShareOutcome.Commanded)
            {
                commanded[shares[i].Agent] = i;
            }
        }
    }

    public bool IsSettled => commanded.Count == 0;

    public bool Awaits(string agent) => commanded.ContainsKey(agent);

    public DispatchResult Result()
    {
        var range = RangeOf(shares, decision.Outcome.PowerKw);
        return decision with { Shares = [.. shares], Delivery = totals with { Range = range } };
    }

    /// <summary>The sum of the shares' ranges. It is exactly the decided power where only rounding tells the two apart.</summary>
    public static PowerRange? RangeOf(IReadOnlyList<Share> shares, double decidedKw)
    {
        var sum = default(PowerRange);
        var sizeKw = 0.0;
        foreach (var share in shares)
        {
            if (share.Range is not { } range)
            {
                return null;
            }

            sum += range;
            sizeKw += range.SizeKw;
        }

        return sum.SnappedTo(decidedKw, sizeKw);
    }

    /// <summary>The agent applied the commit, and its status shows the devices that their rules held back.</summary>
    /// <remarks>One that is queued for room on a circuit is still on its way.</remarks>
    public void Acknowledge(string agent, DeviceEntry[] devices, DeviceStatus status)
    {
        var index = commanded[agent];
        MarkHeld(index, devices, status, flags => !flags.HasAny(DeviceFlags.Queued));
        Apply(shares[index] with { Range = PowerRange.Of(devices, status) });
    }

    /// <summary>The commit is over, so a device that a circuit still keeps waiting has not followed it.</summary>
    public void GiveUpOnQueued(Func<string, KnownAgent?> agentOf)
    {
        for (var i = 0; i < shares.Length; i++)
        {
            var isAcknowledged = shares[i].Outcome == ShareOutcome.Acknowledged;
            var agent = isAcknowledged ? agentOf(shares[i].Agent) : null;
            if (agent is { Wiring.Circuits.Count: > 0 } && agent.DeviceIds == shares[i].Ids)
            {
                MarkHeld(i, agent.Devices, agent.Status, flags => flags.HasAny(DeviceFlags.Queued | DeviceFlags.Barred));
            }
        }
    }

    /// <summary>The agent applied the commit, but its acknowledgement was lost.</summary>
    public void MarkApplied(string agent)
    {
        var share = shares[commanded[agent]];
        var range = share.Range is null ? share.Range : new PowerRange(share.PendingKw, share.PendingKw);
        Apply(share with { Range = range });
    }

    public void MarkNotApplied(string agent)
    {
        commanded.Remove(agent, out var index);
        shares[index] = shares[index] with { Outcome = ShareOutcome.NotApplied, PendingKw = 0 };
    }

    /// <param name="rangeOf">What an agent's devices may be drawing now, or null to leave its share as it is.</param>
    public void UpdateRanges(Func<string, PowerRange?> rangeOf)
    {
        for (var i = 0; i < shares.Length; i++)
        {
            if (rangeOf(shares[i].Agent) is { } range && range != shares[i].Range)
            {
                shares[i] = shares[i] with { Range = range };
            }
        }
    }

    /// <summary>
    /// Marks the devices that are not in their chosen state for a reason that counts, and takes them out of the totals.
    /// </summary>
    private void MarkHeld(int index, DeviceEntry[] devices, DeviceStatus status, Func<DeviceFlags, bool> counts)
    {
        var choices = shares[index].Choices;
        var heldKw = 0.0;
        var heldCount = 0;
        for (var i = 0; i < choices.Length; i++)
        {
            var isOn = status.Flags[i].HasAny(DeviceFlags.On);
            if (isOn == choices[i].HasFlag(Choice.On) || choices[i].HasFlag(Choice.Held) || !counts(status.Flags[i]))
            {
                continue;
            }

            // Earlier entries share the array, and other threads read those.
            choices = heldCount++ == 0 ? [.. choices] : choices;
            choices[i] |= Choice.Held;
            var deviceKw = status.PowerKwOf(i, devices[i].PowerKw);
            heldKw += isOn ? deviceKw : -deviceKw;
        }

        shares[index] = shares[index] with { Choices = choices };
        Count(heldKw, heldCount);
    }

    private void Apply(Share share)
    {
        commanded.Remove(share.Agent, out var index);
        shares[index] = share with { Outcome = ShareOutcome.Acknowledged, PendingKw = 0 };
        Count(share.PendingKw, -share.Ids.Length);
    }

    private void Count(double acknowledgedKw, int unacknowledgedCount) => totals = totals with
    {
        AcknowledgedPowerKw = totals.AcknowledgedPowerKw + acknowledgedKw,
        UnacknowledgedCount = totals.UnacknowledgedCount + unacknowledgedCount,
    };
}
