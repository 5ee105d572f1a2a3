using System.Diagnostics;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Running;
using NNNMesh.Agent.Streams.Carrying;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Mapping;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Agent.Streams;

/// <summary>
/// Keeps the control stream open.
/// Orders reach the agent on this stream alone, whose server must hold the dispatcher's certificate.
/// </summary>
internal sealed class DispatcherConnection(
    AgentOptions options,
    HostSettings host,
    ChannelFactory channels,
    Carrier carrier,
    PeerAnswerer answerer,
    Mailbox mailbox,
    DispatchSpan span,
    ILogger logger)
{
    private const int QueueCapacity = 4096;

    /// <summary>Only the loop touches it.</summary>
    private Outbox<Report>? current;
    private LeaderWatch? watch;

    private Uri Address => watch?.Latest ?? options.Dispatcher;

    public void Send(Report report) => current?.Send(report);

    public void Drop() => current?.Close("The dispatcher has gone quiet.");

    public async Task RunAsync(CancellationToken stopping)
    {
        Uri[] all = [options.Dispatcher, .. options.OtherDispatchers];
        using var leaders = all.Length > 1 ? channels.Watch(all, [Role.Dispatcher]) : null;
        watch = leaders;
        await using var redialler = new Redialler("dispatcher", reason => logger.NoDispatcher(Address, reason)).Start(JoinAsync);
        await Task.Delay(Timeout.Infinite, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task<string> JoinAsync(Redialler redialler, CancellationToken stopping)
    {
        // A channel of its own, since the last one's connection may be dead without knowing it.
        using var channel = watch is null ? channels.Create(options.Dispatcher, Role.Dispatcher) : channels.Create(watch, [Role.Dispatcher]);
        using var call = new Wire.ControlService.ControlServiceClient(channel).Join(cancellationToken: CancellationToken.None);
        var outbox = new Outbox<Report>(QueueCapacity);
        await mailbox.PostAsync((node, now) =>
        {
            current = outbox;
            carrier.Attach(channel, answerer.AnswerAsync);
            node.Connected(now);
        });
        var reason = await outbox.RunAsync(
            () => ReadAsync(call.ResponseStream, outbox, redialler),
            report => call.RequestStream.WriteReportAsync(report),
            call.Dispose,
            stopping);
        await mailbox.PostAsync((node, _) =>
        {
            current = null;
            carrier.Detach();
            node.Disconnected();
        });
        return reason;
    }

    private async Task ReadAsync(IAsyncStreamReader<Wire.JoinResponse> orders, Outbox<Report> outbox, Redialler redialler)
    {
        var registered = false;
        await foreach (var (order, traceParent) in orders.ReadOrdersAsync())
        {
            if (order is Refusal refusal)
            {
                outbox.Close($"It refuses this agent. {refusal.Reason}");
                return;
            }

            if (order is Assignment && !registered)
            {
                registered = true;
                redialler.Succeed();
                logger.Registered(Address);
                ReturnStartUpMemory();
            }

            await mailbox.PostAsync((node, now) =>
            {
                span.Enter(order, traceParent);
                node.Receive(order, now);
                Activity.Current = null;
            });
        }
    }

    /// <summary>
    /// Reading the fleet and sending the hello leave as much garbage as the devices take, and dispatches seldom cause
    /// the full collection that would free it.
    /// </summary>
    private void ReturnStartUpMemory()
    {
        if (host.OwnsProcess)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
        }
    }
}
