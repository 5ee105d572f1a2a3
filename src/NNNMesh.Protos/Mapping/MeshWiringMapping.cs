using NNNMesh.Core.Circuits;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Messages;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>What an agent and the dispatcher say of circuits outside a run: the wiring, readings and allowances.</summary>
internal static class MeshWiringMapping
{
    private const string WiringField = "hello.wiring";

    public static Wire.Wiring ToWire(this Wiring wiring) => new()
    {
        Circuits = { wiring.Circuits.Circuits.Select(circuit => circuit.ToWire()) },
        Lines = { wiring.Circuits.Circuits.Select(circuit => circuit.Line) },
        CircuitOfDevice = { wiring.CircuitOfDevice },
    };

    /// <exception cref="InputException">The circuits make no tree, or are not in its order.</exception>
    public static Wiring ToCore(this Wire.Wiring wire)
    {
        if (wire.Circuits.Count == 0 && wire.CircuitOfDevice.Count == 0)
        {
            return Wiring.None;
        }

        var circuits = MeshColumns.Rows(
            WiringField,
            [wire.Circuits.Count, wire.Lines.Count],
            k => wire.Circuits[k].ToCore() with { Line = wire.Lines[k] });
        var tree = CircuitTree.TryOf(circuits, out var fault)
            ?? throw new InputException($"The circuits of the hello make no tree. {fault!.Cause}", WiringField);

        // Devices and readings name a circuit by its place, so another order would put them on the wrong ones.
        return tree.Circuits.SequenceEqual(circuits)
            ? new Wiring(tree, [.. wire.CircuitOfDevice])
            : throw new InputException("The circuits of the hello must be in order, depth first.", WiringField);
    }

    public static Wire.BaseReadings? ToWire(this IReadOnlyList<BaseReading> readings) => readings.Count == 0 ? null : new()
    {
        Circuits = { readings.Select(reading => reading.Circuit) },
        BaseKw = { readings.Select(reading => reading.BaseKw) },
    };

    public static BaseReading[] ToCore(this Wire.BaseReadings? wire) => wire is null ? [] : MeshColumns.Rows(
        "status.readings",
        [wire.Circuits.Count, wire.BaseKw.Count],
        i => new BaseReading(wire.Circuits[i], wire.BaseKw[i]));

    public static Wire.AllowanceOrder ToWire(AllowanceOrder order) => new()
    {
        Sequence = order.Sequence,
        CircuitIds = { order.Shared.Select(allowance => allowance.Circuit) },
        Allowed = order.Shared.Select(allowance => allowance.AllowedKw).ToWire(),
        Kept = order.Shared.Select(allowance => allowance.KeptKw).ToWire(),
        SeenRoom = order.Shared.Select(allowance => allowance.SeenRoomKw).ToWire(),
    };

    public static AllowanceOrder ToCore(Wire.AllowanceOrder wire, long epoch)
    {
        var shared = MeshColumns.Rows(
            "allowance",
            [wire.CircuitIds.Count, wire.Allowed.Length(), wire.Kept.Length(), wire.SeenRoom.Length()],
            i => new Allowance(wire.CircuitIds[i], wire.Allowed.At(i), wire.Kept.At(i), wire.SeenRoom.At(i)));
        return new AllowanceOrder(epoch, wire.Sequence, shared);
    }
}
