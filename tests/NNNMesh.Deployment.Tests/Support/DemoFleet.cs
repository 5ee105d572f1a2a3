using NNNMesh.Core.Fleets;
using NNNMesh.Files.Fleets;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests;

/// <summary>The eight devices of the committed Compose file and manifests.</summary>
internal static class DemoFleet
{
    public static IReadOnlyList<Device> Devices { get; } = FleetFile.Read(Path.Combine(Repository.Root, "docker", "fleet.csv")).Devices;
}
