using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.History;

namespace NNNMesh.Services.Tests.History;

/// <summary>The sample roster, with circuits on one agent.</summary>
internal static class SampleCircuits
{
    public static readonly Circuit[] Circuits =
    [
        new("street", 40) { MinKw = -12.5, BaseKw = 3, Meter = "street/power", Line = 2 },
        new("007", 9) { Parent = "street", MinKw = 0, Line = 300 },
        new("hüs", 7) { Parent = "street" },
    ];

    public static readonly Holding Held = new("street", new KwRange(-2, 1.5), new KwRange(3, 4.25));

    public static readonly StoredAgent East = SampleHistory.Roster[0] with
    {
        Wiring = new Wiring(CircuitTree.Of(Circuits), [2, CircuitTree.None]),
        Holdings = [Held],
    };

    public static readonly StoredAgent West = SampleHistory.Roster[1];
}
