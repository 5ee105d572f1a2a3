using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using Microsoft.Extensions.Logging;
using NNNMesh.Agent.Needs;
using NNNMesh.Agent.Running;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Agents;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Chargers;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Needs;
using NNNMesh.Files.Text;

namespace NNNMesh.Agent.Relays.Ocpp;

/// <summary>One agent's chargers. Their frames come through the mailbox, so only the loop touches a session.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A driver's life ends with StopAsync, which disposes of it.")]
internal sealed class OcppDriver : IRelayDriver, IChargerOwner
{
    private static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(250);

    private readonly OcppSettings settings;
    private readonly Mailbox mailbox;
    private readonly ILogger logger;
    private readonly ITimeZone zone;
    private readonly Dictionary<string, Charger> chargers = [];
    private readonly LogQuota complaints = new();
    private readonly CancellationTokenSource stop = new();
    private readonly Task ticking;
    private List<string> newDeviceIds = [];
    private bool hadFault;

    private OcppDriver(OcppSettings settings, Mailbox mailbox, ILogger logger)
    {
        this.settings = settings;
        this.mailbox = mailbox;
        this.logger = logger;
        zone = TimeZones.Parse(settings.ZoneName);
        ticking = TickAsync();
    }

    public static DriverKind Kind { get; } =
        new([Keywords.Ocpp], Check, (options, mailbox, logger) => new OcppDriver(options.Ocpp, mailbox, logger));

    public bool HasUnsent => chargers.Values.Any(charger => charger.Session?.IsCalling == true);

    private static ChargerTime Now => new(Environment.TickCount64, DateTimeOffset.UtcNow);

    public void Attach(IReadOnlyList<Device> devices)
    {
        var wanted = devices.ToLookup(device => device.Topic!);
        newDeviceIds =
            [.. devices.Where(device => !IsAttached(device) || newDeviceIds.Contains(device.Id)).Select(device => device.Id)];
        foreach (var identity in wanted.Select(group => group.Key).Union(chargers.Keys).ToList())
        {
            var charger = chargers[identity] = chargers.GetValueOrDefault(identity) ?? new Charger(identity);
            charger.Devices = wanted[identity].ToDictionary(ConnectorOf);
            if (charger.Devices.Count > 0)
            {
                settings.Listener.Add(identity, this, logger);
            }
        }
    }

    public RelayTraits TraitsOf(Device device) => new(settings.Timing)
    {
        IsCharger = true,
        SilenceAdvice = $"check that the charger connects to {settings.Url}/IDENTITY by OCPP 1.6J, and sends its status",
    };

    public void Send(Device device, RelayRequest request)
    {
        if (chargers[device.Topic!].Session is { } session)
        {
            session[ConnectorOf(device)].Take(request, Now.Ms);
            session.Advance(Now);
        }
    }

    /// <summary>The profiles stay as they are, so that a restart switches nothing.</summary>
    public async Task StopAsync()
    {
        await stop.CancelAsync();
        await Task.WhenAll([ticking, .. chargers.Values.Select(charger => DropAsync(charger, "The agent is stopping."))]);
        stop.Dispose();
    }

    async Task IChargerOwner.ServeAsync(string identity, ChargerEntry entry, ChargerSocket socket, CancellationToken stopping)
    {
        AgentMetrics.ConnectedChargers.Add(1);
        await mailbox.PostAsync((node, now) => Connect(identity, entry, socket, node, now));
        var reason =
            await socket.RunAsync(frame => PostIfCurrentAsync((charger, node, now) => Hear(charger, frame, node, now)), stopping);
        AgentMetrics.ConnectedChargers.Add(-1);
        await PostIfCurrentAsync((charger, node, now) =>
        {
            charger.Session = null;
            charger.Socket = null;
            Tell(charger, new RelayNews(IsOnline: false) { Complaint = $"the charger is not connected. {reason}" }, node, now);
        });

        ValueTask PostIfCurrentAsync(Action<Charger, AgentNode, AgentTime> work) => mailbox.PostAsync((node, now) =>
        {
            if (chargers.GetValueOrDefault(identity) is { } charger && charger.Socket == socket)
            {
                work(charger, node, now);
            }
        });
    }

    ValueTask IChargerOwner.SetListeningAsync(string? fault) => mailbox.PostAsync((node, now) =>
    {
        var news = new RelayNews { IsReachable = fault is null, Complaint = fault ?? "the charger has not connected yet" };
        foreach (var charger in chargers.Values.Where(charger => charger.Session is null && (hadFault || fault is not null)))
        {
            Tell(charger, news, node, now);
        }

        hadFault = fault is not null;
    });

    private static int ConnectorOf(Device device) =>
        device.Driver!.Split(':') is [_, var number] ? int.Parse(number, CultureInfo.InvariantCulture) : 1;

    private static void Check(IReadOnlyList<Device> devices, AgentOptions options)
    {
        var settings = options.Ocpp;
        var connectors = new HashSet<(string, int)>();
        foreach (var device in devices)
        {
            var identity = device.Topic ?? "";
            var owner = settings.Listener.Claims.GetOrAdd(identity, options.Name);
            var fault = identity.Length == 0 || identity.Contains('/') ? "must have a charger's identity as its topic, with no slash."
                : !connectors.Add((identity, ConnectorOf(device))) ? "is on a connector that another device has. ocpp:2 names a second."
                : connectors.Count > ChargersReader.MaxChargers ? $"is beyond the {ChargersReader.MaxChargers} connectors of an agent."
                : options.DryRun ? null
                : owner != options.Name ? "is on a charger that another host has. Give all its connectors the same host."
                : settings.NeedsPasswords && settings.EntryOf(identity, _ => { }).Password is null
                    ? $"has no password in {OcppSettings.ChargersSetting.Flag}, which it needs beyond loopback."
                : null;
            if (fault is not null)
            {
                throw new InputException($"Device {SafeText.Quote(device.Id)} {fault}", "topic");
            }
        }
    }

    private static void Tell(Charger charger, RelayNews news, AgentNode node, AgentTime now)
    {
        foreach (var device in charger.Devices.Values)
        {
            node.HearRelay(device.Id, news, now);
        }
    }

    private bool IsAttached(Device device) =>
        chargers.GetValueOrDefault(device.Topic!)?.Devices.GetValueOrDefault(ConnectorOf(device)) is { } old
        && old.Id == device.Id
        && old.Driver == device.Driver;

    private async Task TickAsync()
    {
        using var timer = new PeriodicTimer(TickEvery);
        using var stopped = stop.Token.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync())
        {
            await mailbox.PostAsync(Tick);
        }
    }

    private void Tick(AgentNode node, AgentTime now)
    {
        Greet(node, now);
        foreach (var charger in chargers.Values)
        {
            charger.Session?.Advance(Now);

            // One that has left the fleet is kept until its profiles are cleared.
            if (charger.Devices.Count == 0 && charger.Session?.IsCalling != true)
            {
                chargers.Remove(charger.Identity);
                settings.Listener.Claims.TryRemove(charger.Identity, out _);
                _ = DropAsync(charger, "It has left the fleet.");
            }
        }
    }

    /// <summary>From here a new device's charger has its time to connect, before the agent joins the mesh without it.</summary>
    private void Greet(AgentNode node, AgentTime now)
    {
        newDeviceIds.ForEach(id => node.HearRelay(id, new RelayNews { IsReachable = !hadFault }, now));
        newDeviceIds.Clear();
    }

    private Task DropAsync(Charger charger, string reason)
    {
        charger.Socket?.Close(reason);
        return settings.Listener.RemoveAsync(charger.Identity, this);
    }

    private void Connect(string identity, ChargerEntry entry, ChargerSocket socket, AgentNode node, AgentTime now)
    {
        if (stop.IsCancellationRequested || chargers.GetValueOrDefault(identity) is not { } charger)
        {
            socket.Close("It has left the fleet.");
            return;
        }

        // After a break in the network the charger often knows first.
        charger.Socket?.Close("It has connected again.");
        charger.Socket = socket;
        charger.Entry = entry;
        charger.Session = new ChargerSession(charger, settings.Timing, socket.Send, Now.Ms);
        logger.ChargerConnected(identity);
        Greet(node, now);
        Tell(charger, new RelayNews(IsOnline: true) { IsReachable = true }, node, now);
    }

    private void Hear(Charger charger, OcppFrame? frame, AgentNode node, AgentTime now)
    {
        var session = charger.Session!;
        if ((frame is null ? "a message that is no OCPP frame, or is too large" : session.Receive(frame, Now)) is { } fault)
        {
            AgentMetrics.RefusedPayloads.Add(1);
            if (complaints.Take(now))
            {
                logger.ChargerMisspoke(charger.Identity, fault);
            }
        }

        session.Advance(Now);
        var entry = settings.EntryOf(charger.Identity, logger.ChargerFileRefused);
        var defaults = new CarDefaults(entry.EnergyKwh ?? settings.EnergyKwh, entry.DepartureMs ?? settings.DepartureMs, zone);
        foreach (var (number, device) in charger.Devices)
        {
            if (session[number].TakeNews(Now.Ms) is { Plug: not null } news)
            {
                node.HearRelay(device.Id, news with { CarDefaults = defaults }, now);
            }
        }
    }
}
