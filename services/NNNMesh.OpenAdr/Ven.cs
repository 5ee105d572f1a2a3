using Grpc.Net.Client;
using Microsoft.Extensions.Logging;
using NNNMesh.OpenAdr.Following;
using NNNMesh.OpenAdr.Reports;
using NNNMesh.OpenAdr.Vtn;
using NNNMesh.Protos.Dispatch.V1;

namespace NNNMesh.OpenAdr;

/// <summary>
/// An OpenADR client. It polls, follows, samples and reports in four tasks, so that a server or a dispatcher that hangs holds
/// up only what needs it. Stopping it switches nothing: a target is held to the end of its stretch, or for an hour.
/// </summary>
internal sealed class Ven(VenSettings settings, GrpcChannel dispatcher, TimeProvider time, ILogger logger) : IDisposable
{
    private readonly VenMemory memory = new(settings, logger.CannotSave);
    private readonly VtnClient vtn = new(settings, time);

    /// <summary>Returns when it is stopped, and throws if one of its tasks does.</summary>
    public async Task RunAsync(CancellationToken stopping)
    {
        logger.Started(settings.Program, settings.Vtn);
        if (settings.DataFolder is null)
        {
            logger.Forgetful();
        }

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        var fleet = new FleetLink(new DispatchService.DispatchServiceClient(dispatcher));
        var sampler = new Sampler(memory, fleet, time);
        Task[] tasks =
        [
            new Poller(memory, vtn, settings, time, logger).RunAsync(ending.Token),
            new Follower(memory, fleet, time, logger).RunAsync(ending.Token),
            sampler.RunAsync(ending.Token),
            new Reporter(memory, sampler, vtn, settings, time, logger).RunAsync(ending.Token),
        ];
        var first = await Task.WhenAny(tasks);
        await ending.CancelAsync();
        await Task.WhenAll(tasks).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        memory.Save();
        await (stopping.IsCancellationRequested ? Task.CompletedTask : first);
    }

    public void Dispose()
    {
        vtn.Dispose();
        memory.Dispose();
    }
}
