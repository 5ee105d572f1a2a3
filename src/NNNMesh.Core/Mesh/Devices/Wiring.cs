using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;

namespace NNNMesh.Core.Mesh.Devices;

/// <summary>An agent's circuits, and which one each of its devices is on.</summary>
/// <param name="CircuitOfDevice">Empty when there are no circuits.</param>
internal sealed record Wiring(CircuitTree Circuits, int[] CircuitOfDevice)
{
    public static Wiring None { get; } = new(CircuitTree.Empty, []);

    public static Wiring Of(IReadOnlyList<Device> devices, CircuitTree? circuits) =>
        circuits is { Count: > 0 } ? new Wiring(circuits, circuits.NumbersOf(devices)) : None;

    public int CircuitOf(int device) => CircuitOfDevice.Length == 0 ? CircuitTree.None : CircuitOfDevice[device];

    public bool Fits(int deviceCount) =>
        CircuitOfDevice.Length == (Circuits.Count == 0 ? 0 : deviceCount)
        && CircuitOfDevice.All(circuit => circuit >= CircuitTree.None && circuit < Circuits.Count);

    public bool IsSameAs(Wiring other) =>
        Circuits.Circuits.SequenceEqual(other.Circuits.Circuits) && CircuitOfDevice.SequenceEqual(other.CircuitOfDevice);

    /// <summary>For each circuit, whether a device of this agent is in or below it.</summary>
    public bool[] Carrying()
    {
        var carries = new bool[Circuits.Count];
        foreach (var circuit in CircuitOfDevice)
        {
            for (var k = circuit; k != CircuitTree.None && !carries[k]; k = Circuits.ParentOf(k))
            {
                carries[k] = true;
            }
        }

        return carries;
    }
}
