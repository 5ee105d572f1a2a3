using NNNMesh.Core.Fleets;

namespace NNNMesh.Services.Tests.Dispatching;

/// <summary>A small fleet on two agents, with a circuit in each condition.</summary>
internal static class Street
{
    /// <summary>The house 007 has room for its heater or its kiln. The shed's base load alone overloads it.</summary>
    public static Circuit[] Circuits { get; } =
    [
        new("street", 40) { MinKw = -10 },
        new("007", 7) { Parent = "street", BaseKw = 1 },
        new("garage", 20) { Parent = "street", BaseKw = 2 },
        new("shed", 2) { Parent = "garage", BaseKw = 3 },
    ];

    public static Device[] Devices { get; } =
    [
        new("heater", 4, 4) { Circuit = "007", Host = "east" },
        new("kiln", 6, 3) { Circuit = "007", Host = "east" },
        new("car", 8, 80) { Circuit = "garage", Host = "west" },
        new("saw", 1, 0.1) { Circuit = "shed", Host = "west" },
        new("lamp", 0.5, 50) { Host = "west" },
    ];
}
