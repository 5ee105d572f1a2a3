using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Dispatching;

namespace NNNMesh.Dispatcher.WebConsole.Views;

/// <summary>The figure that the console sets against the target.</summary>
internal static class DeliveredPower
{
    /// <summary>
    /// The rated power of the devices that are on and do draw; for a lost agent, the power assumed. A sound relay is taken
    /// to follow its command, since its confirmation lags and some never give one. A faulty one counts as it last said.
    /// </summary>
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
            var isOn = flags.HasAny(flags.HasAny(DeviceFlags.RelayFault) ? DeviceFlags.ConfirmedOn : DeviceFlags.On);
            powerKw += isOn && !flags.HasAny(DeviceFlags.Powerless) ? host.Devices[i].PowerKw : 0;
        }

        return powerKw;
    }
}
