using NNNMesh.Core.Exact;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.History;
using NNNMesh.Simulation;
using NNNMesh.Testing;

namespace NNNMesh.Core.Tests.Mesh;

/// <summary>Shorthand for the mesh tests.</summary>
internal static class Dispatches
{
    public static DispatchRequest Request(this GeneratedFleet fleet) => new(fleet.TargetKw) { Gamma = fleet.Gamma };

    public static DispatchResult Run(this InMemoryMesh mesh, DispatchRequest request) => mesh.Dispatch(request, null, TestContext.Current.CancellationToken);

    public static GeneratedFleet Fleet(this ReferenceCase reference) => new(reference.ReadDevices(), reference.TargetKw, reference.Gamma);

    public static GeneratedFleet With(this GeneratedFleet fleet, Func<Device, Device> change) => fleet with { Devices = [.. fleet.Devices.Select(change)] };

    public static double Optimum(this GeneratedFleet fleet) =>
        ExactSearch.Solve(fleet.ToProblem(), new ExactLimits(), TestContext.Current.CancellationToken).Cost;

    public static double GapTo(this DispatchResult result, double optimum) => (result.Outcome.Cost - optimum) / Math.Abs(optimum);

    public static IEnumerable<Share> Missing(this DispatchResult result) => result.Shares.Where(share => !share.TookPart);

    /// <summary>Asserts that the answer is the optimum of the devices that took part, given the power assumed for the rest.</summary>
    public static void AssertOptimalFor(this DispatchResult result, GeneratedFleet fleet)
    {
        var missing = result.Missing().SelectMany(share => share.Ids).ToHashSet();
        var present = new GeneratedFleet([.. fleet.Devices.Where(device => !missing.Contains(device.Id))], result.Outcome.TargetKw - result.Delivery.AssumedPowerKw, fleet.Gamma);
        Assert.InRange(result.GapTo(present.Optimum()), -1e-9, 1e-9);
    }
}
