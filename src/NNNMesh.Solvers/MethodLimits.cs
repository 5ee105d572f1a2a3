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

    public static void Check(Method method, int freeCount)
    {
        if (freeCount > MaxDevices(method))
        {
            throw new InputException(
                $"The method {method.Name()} takes at most {MaxDevices(method)} devices, and this fleet has more. Use the method exact, which takes {Limits.MaxDevices}.",
                "method");
        }
    }
}
