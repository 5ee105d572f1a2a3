using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Fleet;
using NNNMesh.Agent.Relays;
using NNNMesh.Agent.State;
using NNNMesh.Agent.Streams;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Hosting.Serving;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Agent.Running;

/// <summary>The loop that owns the agent's state machine. Streams, timers and calls only post to its mailbox.</summary>
internal sealed class AgentLoop(
    AgentOptions options, Mailbox mailbox, AmendedFleet fleet, StateFile state, RelayDrivers relays, PeerLinks links, DispatcherConnection dispatcher, DispatchSpan span,
    FleetWatcher fleetWatcher, TimeProvider time, IHostApplicationLifetime lifetime, IServiceProvider services, ILogger logger) : BackgroundService
{
    /// <summary>How long a stopping agent waits for its relays to confirm their last commands.</summary>
    private const int StopGraceMs = 3000;

    private readonly TaskCompletionSource relaysRead = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly long startedAt = time.GetTimestamp();
    private readonly long startedAtUnixMs = time.GetUtcNow().ToUnixTimeMilliseconds();
    private AgentTime eventTime;
    private long? stopByMs;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken, lifetime.ApplicationStopping);
        using var ticks = new PeriodicTimer(TimeSpan.FromMilliseconds(MeshTiming.TickMs), time);
        Task[] helpers = [];
        try
        {
            if (await ListeningAsync(stopping.Token))
            {
                var node = CreateNode();
                helpers = [TickAsync(ticks), ConnectAsync(stopping.Token), fleetWatcher.RunAsync(stopping.Token), StopWhenAskedAsync(stopping.Token)];
                await DeliverAsync(node);
            }
        }
        catch (IOException error)
        {
            logger.CannotSave(error.Message);
            throw;
        }
        finally
        {
            mailbox.Close();
            ticks.Dispose();
            span.End();
            await stopping.CancelAsync();
            await Task.WhenAll([.. helpers, links.StopAsync(), relays.StopAsync()]);
        }
    }

    private static async Task CancelledAsync(CancellationToken cancellation) =>
        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private AgentTime Now()
    {
        var elapsedMs = (long)time.GetElapsedTime(startedAt).TotalMilliseconds;
        return new AgentTime(elapsedMs, options.DeviceClock?.Invoke() ?? (startedAtUnixMs + elapsedMs));
    }

    /// <summary>The port is known only once the server has started.</summary>
    private async Task<bool> ListeningAsync(CancellationToken stopping)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stopping, lifetime.ApplicationStarted);
        await CancelledAsync(either.Token);
        return !stopping.IsCancellationRequested;
    }

    private AgentNode CreateNode()
    {
        var listen = services.ListenAddress();
        var address = (options.Advertise ?? (AgentHost.IsEveryInterface(listen) ? new UriBuilder(listen) { Host = System.Net.Dns.GetHostName() }.Uri : listen))
            .GetLeftPart(UriPartial.Authority);
        var devices = fleet.Devices();
        var output = new AgentOutput(options, dispatcher, links, relays, span, state, fleet, () => eventTime, logger);
        var node = output.Node = new AgentNode(options.Name, address, devices, state.TakeMemory(), (ulong)Random.Shared.NextInt64(), output, Now());
        relays.Attach(devices, node, Now());

        // A folder that cannot be written should stop the agent now, not in its first dispatch.
        output.Save();
        logger.Started(options.Name, devices.Count, address);
        if (options.DataFolder is null && services.GetRequiredService<HostSettings>().OwnsProcess)
        {
            logger.Forgetful();
        }

        return node;
    }

    private async Task DeliverAsync(AgentNode node)
    {
        var letters = mailbox.Reader;
        while (await letters.WaitToReadAsync())
        {
            for (var inARow = 1; letters.TryRead(out var letter); inARow++)
            {
                var now = eventTime = Now();
                if (letter.Work is { } work)
                {
                    work(node, now);
                }
                else if (letter.Link!.IsOpen)
                {
                    node.Receive(letter.Link.Peer, letter.Message!, now);
                }

                // The thread may be a stream's reader, which must get back to its stream.
                if (inARow % Mailbox.Capacity == 0)
                {
                    await Task.Yield();
                }
            }
        }
    }

    private async Task TickAsync(PeriodicTimer ticks)
    {
        Work tick = Tick;
        do
        {
            await mailbox.PostAsync(tick);
        }
        while (await ticks.WaitForNextTickAsync());
    }

    private void Tick(AgentNode node, AgentTime now)
    {
        state.WriteOnce(() => relays.Report(node, now));
        if (relays.AreRead)
        {
            relaysRead.TrySetResult();
        }

        if (stopByMs is null)
        {
            node.Tick(now);
            span.EndIfIdle();
        }
        else if (!relays.AwaitConfirmation || now.NetworkMs >= stopByMs)
        {
            mailbox.Close();
        }
    }

    /// <summary>The agent joins only once it has read its relays, so that its first dispatch starts from their true states.</summary>
    private async Task ConnectAsync(CancellationToken stopping)
    {
        await relaysRead.Task.WaitAsync(stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!stopping.IsCancellationRequested)
        {
            await using var line = dispatcher.Start();
            await CancelledAsync(stopping);
        }
    }

    private async Task StopWhenAskedAsync(CancellationToken stopping)
    {
        await CancelledAsync(stopping);
        await mailbox.PostAsync((node, now) =>
        {
            stopByMs = now.NetworkMs + StopGraceMs;
            links.SetPeers([]);
            Tick(node, now);
        });
    }
}
