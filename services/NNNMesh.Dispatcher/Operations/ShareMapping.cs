using Google.Protobuf;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>A dispatch's devices as messages of a bounded size.</summary>
internal static class ShareMapping
{
    /// <summary>A missing device's power, with its tags.</summary>
    private const int PowerBytes = 12;

    public static DeviceDetail DetailOf(DeviceDetail asked, DeviceDetail usual) =>
        Refusals.Known(asked, "device_detail") == DeviceDetail.Unspecified ? usual : asked;

    public static IEnumerable<AgentShare> ToWire(IReadOnlyList<Share> shares, DeviceDetail detail) =>
        detail == DeviceDetail.None ? [] : shares.SelectMany(share => ToWire(share, detail));

    private static IEnumerable<AgentShare> ToWire(Share share, DeviceDetail detail)
    {
        var wanted = detail == DeviceDetail.All || !share.TookPart ? Enumerable.Range(0, share.Ids.Length) : Changed(share.Choices);
        foreach (var batch in Batches.Of(wanted, i => CodedOutputStream.ComputeStringSize(share.Ids[i]) + (share.TookPart ? 0 : PowerBytes)))
        {
            var wire = new AgentShare { Agent = share.Agent, State = (ShareState)share.Outcome, Reason = share.Reason };
            batch.ForEach(i => Add(wire, share, i));
            yield return wire;
        }
    }

    private static List<int> Changed(Choice[] choices)
    {
        var changed = new List<int>();
        for (var i = 0; i < choices.Length; i++)
        {
            if ((choices[i] & (Choice.Switched | Choice.Held)) != 0)
            {
                changed.Add(i);
            }
        }

        return changed;
    }

    private static void Add(AgentShare wire, Share share, int i)
    {
        if (!share.TookPart)
        {
            wire.Missing.Add(new MissingDevice { Id = share.Ids[i], AssumedPowerKw = share.AssumedKw[i] });
            return;
        }

        (share.Choices[i].HasFlag(Choice.On) ? wire.On : wire.Off).Add(share.Ids[i]);
        if (share.Choices[i].HasFlag(Choice.Held))
        {
            wire.Held.Add(share.Ids[i]);
        }
    }
}
