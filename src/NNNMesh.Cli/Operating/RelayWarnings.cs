using Grpc.Core;
using NNNMesh.Cli.Shell;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.Cli.Operating;

/// <summary>Names a running mesh's faulty relays, each once while its fault lasts. An embedded mesh's agents do that themselves.</summary>
internal sealed class RelayWarnings(DispatchService.DispatchServiceClient client)
{
    private const int MostNamed = 20;

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private HashSet<(string Id, RelayFault Fault)> named = [];
    private int unnamedCount;

    /// <summary>Never fails: a dispatcher that is away is for the command itself to report.</summary>
    public async Task LookAsync(CancellationToken cancellation)
    {
        try
        {
            var request = new ListDevicesRequest { Filter = DeviceFilter.RelayFault, PageSize = MostNamed };
            Warn(await client.ListDevicesAsync(request, deadline: DateTime.UtcNow + Patience, cancellationToken: cancellation));
        }
        catch (RpcException)
        {
            // What was named stays named.
        }
    }

    /// <summary>Looks before and after the work, and now and then beside it, so that no step waits for a look.</summary>
    public async Task LookDuringAsync(Func<Task> start, CancellationToken cancellation)
    {
        await LookAsync(cancellation);
        var work = start();
        while (await Task.WhenAny(work, Task.Delay(Period, CancellationToken.None)) != work)
        {
            await LookAsync(cancellation);
        }

        await work;
        await LookAsync(cancellation);
    }

    private static string Describe(DeviceStatus device) => device.RelayFault switch
    {
        RelayFault.Offline => "is offline",
        RelayFault.Unconfirmed => "did not confirm a command",
        RelayFault.NoDraw => device.On ? "is on, but draws nothing" : "drew nothing, and rests",
        RelayFault.Tripped => "has tripped, and stays open until its fault is cleared",
        RelayFault.Welded => "is off, but power flows: its contact may be welded",
        _ => "is faulty",
    };

    private void Warn(ListDevicesResponse faulty)
    {
        foreach (var device in faulty.Devices.Where(device => !named.Contains((device.Id, device.RelayFault))))
        {
            var advice = device.RelayAdvice.Length > 0 ? $": {Terminal.Safe(device.RelayAdvice).TrimEnd('.')}" : "";
            Terminal.Warn($"The relay of {Terminal.Safe(device.Id)} {Describe(device)}{advice}.");
        }

        var moreCount = faulty.TotalSize - faulty.Devices.Count;
        if (moreCount > unnamedCount)
        {
            Terminal.Warn($"Besides those, {Words.Count(moreCount, "relay")} reported a fault. To list all: nnnmesh device --only relay-fault --all");
        }

        (named, unnamedCount) = ([.. faulty.Devices.Select(device => (device.Id, device.RelayFault))], moreCount);
    }
}
