using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Circuits;
using NNNMesh.Agent.Fleet;
using NNNMesh.Agent.Needs;
using NNNMesh.Agent.Relays;
using NNNMesh.Agent.State;
using NNNMesh.Agent.Streams;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Needs;
using NNNMesh.Files.Needs;
using NNNMesh.Hosting.Serving;
using NNNMesh.Hosting.Settings;

namespace NNNMesh.Agent.Running;

/// <summary>The loop that owns the agent's state machine. Streams, timers and calls only post to its mailbox.</summary>
internal sealed class AgentLoop(
    AgentOptions options,
    Mailbox mailbox,
    AgentOutput output,
    AgentClock clock,
    AmendedFleet fleet,
    StateFile state,
    RelayDrivers relays,
    CircuitMeters meters,
    MeterWatch meterWatch,
    OverloadAlarm alarm,
    StoreSensors sensors,
    NeedWatch needWatch,
    PeerLinks links,
    DispatcherConnection dispatcher,
    DispatchSpan span,
    FleetWatcher fleetWatcher,
    TimeProvider time,
    IHostApplicationLifetime lifetime,
    IServiceProvider services,
    ILogger logger) : BackgroundService
{
    /// <summary>How long a stopping agent waits for its relays to confirm their last commands.</summary>
    private const int StopGraceMs = 3000;

    private readonly TaskCompletionSource relaysRead = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly HoldWatch holdWatch = new(logger);
    private long? stopByMs;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await RunAsync(stoppingToken);
        }
        catch (IOException error)
        {
            logger.CannotSave(error.Message);
            throw;
        }
        catch (Exception error)
        {
            logger.Failed(error, options.Name);
            throw;
        }
    }

    private static async Task CancelledAsync(CancellationToken cancellation) =>
        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private async Task RunAsync(CancellationToken stoppingToken)
    {
        using var stopping = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken, lifetime.ApplicationStopping);
        using var ticks = new PeriodicTimer(TimeSpan.FromMilliseconds(MeshTiming.TickMs), time);
        Task[] tasks = [];
        try
        {
            if (await ListeningAsync(stopping.Token))
            {
                var node = CreateNode();
                tasks =
                [
                    EndLoopOnFailureAsync(TickAsync(ticks)),
                    EndLoopOnFailureAsync(ConnectAsync(stopping.Token)),
                    EndLoopOnFailureAsync(fleetWatcher.RunAsync(stopping.Token)),
                    StopWhenAskedAsync(stopping.Token),
                ];
                await DeliverAsync(node);
            }
        }
        finally
        {
            mailbox.Close();
            ticks.Dispose();
            span.End();
            await stopping.CancelAsync();
            await Task.WhenAll([.. tasks, links.StopAsync(), relays.StopAsync(), meters.StopAsync(), sensors.StopAsync()]);
        }
    }

    /// <summary>An agent that ran on without one of its tasks would look healthy and not be.</summary>
    private async Task EndLoopOnFailureAsync(Task task)
    {
        try
        {
            await task;
        }
        catch
        {
            mailbox.Close();
            throw;
        }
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
        var address = AdvertisedAddress().GetLeftPart(UriPartial.Authority);
        var devices = fleet.Devices();
        var memory = clock.FromSaved(state.TakeMemory());
        var bootSeed = (ulong)Random.Shared.NextInt64();
        relays.Attach(devices);
        meters.Attach(options.Circuits);
        sensors.Attach(options.Needs);
        var needSettings = new NeedSettings
        {
            SensorTimeoutMs = options.SensorTimeoutMs,
            ClockStepMs = options.ClockStepMs,
            FindZone = TimeZones.Find,
        };
        var node = new AgentNode(
            options.Name,
            address,
            devices,
            memory,
            bootSeed,
            output,
            clock.Now(),
            relayOutput: relays,
            circuits: options.Circuits,
            meterTimeoutMs: options.MeterTimeoutMs,
            needTable: options.Needs,
            needSettings: needSettings);
        output.Node = node;

        // A folder that cannot be written should stop the agent now, not in its first dispatch.
        output.Save();
        logger.Started(options.Name, devices.Count, address);
        if (options.DataFolder is null && services.GetRequiredService<HostSettings>().OwnsProcess)
        {
            logger.Forgetful();
        }

        return node;
    }

    private Uri AdvertisedAddress()
    {
        var listen = services.ListenAddress();
        return options.Advertise
            ?? (AgentHost.IsEveryInterface(listen) ? new UriBuilder(listen) { Host = System.Net.Dns.GetHostName() }.Uri : listen);
    }

    private async Task DeliverAsync(AgentNode node)
    {
        var events = mailbox.Reader;
        while (await events.WaitToReadAsync())
        {
            for (var inARow = 1; events.TryRead(out var next); inARow++)
            {
                var now = output.Now = clock.Now();
                if (next.Work is { } work)
                {
                    work(node, now);
                }
                else if (next.Link!.IsOpen)
                {
                    node.Receive(next.Link.Peer, next.Message!, now);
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
        if (clock.HasBeenSet())
        {
            node.SetClock(clock.OffsetMs, now);
            output.Save();
        }

        if (stopByMs is not null)
        {
            FinishCommands(node, now);
            return;
        }

        links.Advance(now.NetworkMs);

        // A device that was shed before a restart must not come back on a stated base load that its meter would deny.
        meterWatch.Look(node, now);
        if (!meterWatch.AreRead)
        {
            node.FinishCommands(now);
            return;
        }

        node.Tick(now);
        alarm.Look(node.Overloads);
        needWatch.Look(node, now);
        holdWatch.Look(node);
        span.EndIfIdle();
        if (!relaysRead.Task.IsCompleted && sensors.AreRead(now) && node.RelaysAreRead(now))
        {
            relaysRead.SetResult();
        }
    }

    private void FinishCommands(AgentNode node, AgentTime now)
    {
        var unconfirmed = node.FinishCommands(now);
        if (now.NetworkMs >= stopByMs || (unconfirmed.Count == 0 && !relays.HasUnsent))
        {
            foreach (var device in unconfirmed)
            {
                logger.RelayFaulty(device.Id, RelayDrivers.Describe(RelayFault.Unconfirmed));
            }

            node.SaveProgress(now);
            mailbox.Close();
        }
    }

    /// <summary>
    /// The agent joins only once it has read its relays, meters and sensors, so that its first dispatch starts from the truth.
    /// </summary>
    private async Task ConnectAsync(CancellationToken stopping)
    {
        await relaysRead.Task.WaitAsync(stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!stopping.IsCancellationRequested)
        {
            await dispatcher.RunAsync(stopping);
        }
    }

    private async Task StopWhenAskedAsync(CancellationToken stopping)
    {
        await CancelledAsync(stopping);
        await mailbox.PostAsync((node, now) =>
        {
            stopByMs = now.NetworkMs + StopGraceMs;
            mailbox.IsStopping = true;
            links.SetPeers([]);

            // An allowance that is still on its way must not start a device that waits for it.
            node.Disconnected();
            Tick(node, now);
        });
    }
}
