using System.Buffers;
using MQTTnet;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Agent.Streams;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Tracking;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.Tracking;

/// <summary>Listens to the meter at the grid connection, and says when it goes stale and when it is back.</summary>
internal sealed class SiteMeter : IAsyncDisposable
{
    private static readonly TimeSpan FirstReadingPatience = TimeSpan.FromSeconds(10);

    private readonly MeterSettings settings;
    private readonly OtherLoad otherLoad;
    private readonly Lock gate = new();
    private readonly TaskCompletionSource firstReading = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Redialler? connection;
    private bool isNamedStale;
    private bool isNamedUnreadable;

    public SiteMeter(MeterSettings settings)
    {
        this.settings = settings;
        otherLoad = new OtherLoad(settings.Tuning);
    }

    private static long NowMs => Environment.TickCount64;

    private string Name => $"The meter on {SafeText.Quote(settings.Topic)}";

    /// <summary>Gives the meter a moment to speak, so that the first step does not switch on a guess.</summary>
    public async Task StartAsync(CancellationToken cancellation)
    {
        connection = new Redialler("broker", reason => Terminal.Warn($"{Name} cannot be heard. {reason}")).Start(ListenAsync);
        var patienceMs = Math.Min(settings.Tuning.StaleMs, FirstReadingPatience.TotalMilliseconds);
        await Task.WhenAny(firstReading.Task, Task.Delay(TimeSpan.FromMilliseconds(patienceMs), cancellation));
        cancellation.ThrowIfCancellationRequested();
    }

    public void FleetIs(double powerKw)
    {
        lock (gate)
        {
            otherLoad.FleetIs(powerKw, NowMs);
        }
    }

    /// <summary>The meter's reading, or null while it is stale.</summary>
    public double? SiteKw()
    {
        lock (gate)
        {
            return otherLoad.SiteKw(NowMs);
        }
    }

    /// <summary>What the site draws besides the fleet. A stale meter gives 0, which leaves the fleet to its own figures.</summary>
    public double OtherKw()
    {
        double? otherKw;
        lock (gate)
        {
            otherKw = otherLoad.Kw(NowMs);
        }

        if (otherKw is null && !isNamedStale)
        {
            Terminal.Warn($"{Name} is stale. Until it is back the fleet alone follows the target, by its devices' own figures.");
        }
        else if (otherKw is not null && isNamedStale)
        {
            Terminal.Note($"{Name} is back.");
        }

        isNamedStale = otherKw is null;
        return otherKw ?? 0;
    }

    public ValueTask DisposeAsync() => connection?.DisposeAsync() ?? ValueTask.CompletedTask;

    private async Task<string> ListenAsync(Redialler redialler, CancellationToken stopping)
    {
        using var client = new MqttClientFactory().CreateMqttClient();
        var lost = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        client.ApplicationMessageReceivedAsync += received => HearAsync(received.ApplicationMessage);
        client.DisconnectedAsync += _ => Task.FromResult(lost.TrySetResult());
        try
        {
            await client.ConnectAndSubscribeAsync(settings.Broker, [settings.Topic], stopping);
            redialler.Succeed();
            await lost.Task.WaitAsync(stopping);
            return "The connection to the broker was lost.";
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Sockets, TLS and the library each have exceptions of their own, and all mean trying again.
            return error.GetBaseException().Message;
        }
    }

    private Task HearAsync(MqttApplicationMessage message)
    {
        // A retained reading may be of any age.
        if (message.Retain)
        {
            return Task.CompletedTask;
        }

        var payload = message.Payload.Length <= Payload.MaxBytes ? Payload.Of(message.Payload.ToArray()) : null;
        if (settings.Format.ReadKw(payload) is { } siteKw)
        {
            lock (gate)
            {
                otherLoad.MeterReads(siteKw, NowMs);
            }

            firstReading.TrySetResult();
        }
        else if (!Interlocked.Exchange(ref isNamedUnreadable, true))
        {
            var path = settings.Format.Path;
            var wanted = path.Length == 0 ? "is no number" : $"has no number at {SafeText.Quote(string.Join('.', path))}";
            Terminal.Warn($"{Name} sent a payload that {wanted}, and such payloads are ignored. Check --meter-field.");
        }

        return Task.CompletedTask;
    }
}
