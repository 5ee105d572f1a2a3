using NNNMesh.Client.Transport;

namespace NNNMesh.Hosting.Settings;

/// <summary>The default ports.</summary>
internal static class Ports
{
    public const int Dispatcher = 7400;
    public const int Console = 7401;
    public const int Solver = 7402;
    public const int Agent = 7403;
    public const int Ocpp = 7404;
    public const int Probe = 7409;

    public static int Of(Role role) => role switch
    {
        Role.Dispatcher => Dispatcher,
        Role.Solver => Solver,
        Role.Agent => Agent,
        _ => throw new ArgumentOutOfRangeException(nameof(role), role, "Only services listen."),
    };
}
