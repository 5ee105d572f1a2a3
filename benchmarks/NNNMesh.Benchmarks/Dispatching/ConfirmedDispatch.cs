using System.Diagnostics;
using NNNMesh.Testing;

namespace NNNMesh.Benchmarks.Dispatching;

/// <summary>Times a dispatch from the call until the dispatcher shows every device confirmed.</summary>
internal static class ConfirmedDispatch
{
    public static async Task<double> TimeAsync(ProcessMesh mesh, double targetKw, int deviceCount)
    {
        var startedAt = Stopwatch.GetTimestamp();
        await mesh.Client.RunAsync(targetKw);

        // A relay that has yet to confirm is neither on nor off, so the totals alone would not show it.
        while (await ConfirmedCountAsync(mesh) < deviceCount)
        {
            await Task.Delay(50);
            if (Stopwatch.GetElapsedTime(startedAt).TotalMinutes > 1)
            {
                throw new TimeoutException("The relays did not all confirm within a minute.");
            }
        }

        return Stopwatch.GetElapsedTime(startedAt).TotalSeconds;
    }

    private static async Task<int> ConfirmedCountAsync(ProcessMesh mesh)
    {
        var count = 0;
        var token = "";
        do
        {
            var page = await mesh.Client.ListDevicesAsync(new() { PageSize = 1000, PageToken = token });
            count += page.Devices.Count(device => device.HasConfirmedOn && device.ConfirmedOn == device.On);
            token = page.NextPageToken;
        }
        while (token.Length > 0);
        return count;
    }
}
