using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Solvers.Baselines;
using NNNMesh.Solvers.Hopfield;
using NNNMesh.Solvers.Semidefinite;

namespace NNNMesh.Solvers;

/// <summary>How many free devices each method takes.</summary>
internal static class MethodLimits
{
    public static int MaxDevices(Method method) => method switch
    {
        Method.BruteForce => BruteForce.MaxDevices,
        Method.Greedy => Greedy.MaxDevices,
        Method.Sdp => SdpMethod.MaxDevices,
        Method.Hnn or Method.NnnC or Method.NnnCDa => CentralNetwork.MaxDevices(method),
        _ => Limits.MaxDevices,
    };

    public static int MaxDevices(Method method, AnnealingOptions annealing) =>
        method is Method.NnnC or Method.NnnCDa && annealing.PtInverse == PtInverseMethod.Dense
            ? DensePtInverse.MaxDevices
            : MaxDevices(method);

    public static void Check(Method method, AnnealingOptions annealing, int freeCount)
    {
        var most = MaxDevices(method, annealing);
        if (freeCount > most)
        {
            var how = most < MaxDevices(method) ? " with the dense PT-inverse" : "";
            throw new InputException(
                $"The method {method.Name()} takes at most {most} devices{how}, and this fleet has more. "
                + $"Use the method exact, which takes {Limits.MaxDevices}.",
                "method");
        }
    }
}
