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
    public void Acknowledge(string agent, IReadOnlyList<DeviceEntry> devices, DeviceStatus status)
    {
        var share = shares[commanded[agent]];
        var choices = share.Choices;
        var powerKw = share.PendingKw;
        var heldCount = 0;
        for (var i = 0; i < choices.Length; i++)
        {
            var isOn = status.Flags[i].HasAny(DeviceFlags.On);
            if (isOn == choices[i].HasFlag(Choice.On))
            {
                continue;
            }

            // Earlier entries share the array, and other threads read those.
            choices = heldCount++ == 0 ? [.. choices] : choices;
            choices[i] |= Choice.Held;
            var deviceKw = status.PowerKwOf(i, devices[i].PowerKw);
            powerKw += isOn ? deviceKw : -deviceKw;
        }

        var range = PowerRange.Of(devices, status);
        Apply(share with { Choices = choices, Range = range }, powerKw, heldCount);
    }

    /// <summary>The agent applied the commit, but its acknowledgement was lost.</summary>
    public void MarkApplied(string agent)
    {
        var share = shares[commanded[agent]];
        var range = share.Range is null ? share.Range : new PowerRange(share.PendingKw, share.PendingKw);
        Apply(share with { Range = range }, share.PendingKw, heldCount: 0);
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

    private void Apply(Share share, double powerKw, int heldCount)
    {
        commanded.Remove(share.Agent, out var index);
        shares[index] = share with { Outcome = ShareOutcome.Acknowledged, PendingKw = 0 };
        totals = totals with
        {
            AcknowledgedPowerKw = totals.AcknowledgedPowerKw + powerKw,
            UnacknowledgedCount = totals.UnacknowledgedCount - share.Ids.Length + heldCount,
        };
    }
}
