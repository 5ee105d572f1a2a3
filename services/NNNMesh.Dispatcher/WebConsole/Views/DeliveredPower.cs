using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;

namespace NNNMesh.Dispatcher.WebConsole.Views;

/// <summary>The figure that the console sets against the target.</summary>
internal static class DeliveredPower
{
    /// <summary>The rated power of the devices whose relays say that they are on and that do draw; for a lost agent, the power assumed.</summary>
    public static double KwOf(HostView host)
    {
        if (host.State != HostState.Live)
        {
            return host.Power.CommandedKw;
        }

        var powerKw = 0.0;
        for (var i = 0; i < host.Devices.Count; i++)
        {
            var flags = host.Status.Flags[i];
            powerKw += flags.HasAny(DeviceFlags.ConfirmedOn) && !flags.HasAny(DeviceFlags.Powerless) ? host.Devices[i].PowerKw : 0;
        }

        return powerKw;
    }
}
