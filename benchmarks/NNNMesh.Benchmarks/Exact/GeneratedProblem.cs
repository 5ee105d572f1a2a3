using NNNMesh.Core.Fleets;
using NNNMesh.Core.Problems;

namespace NNNMesh.Benchmarks.Exact;

internal static class GeneratedProblem
{
    public static Problem Of(FleetFamily family, int deviceCount, ulong seed)
    {
        var fleet = family.Generate(deviceCount, seed);
        return new FleetProblem(fleet.Devices, fleet.TargetKw, fleet.Gamma).Free;
    }
}
