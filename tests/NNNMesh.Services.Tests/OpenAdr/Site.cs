using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Grpc.Net.Client;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Hosting.Settings;
using NNNMesh.OpenAdr;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.OpenAdr;

/// <summary>A test server, a client in this process, and a mesh of six loads of 10 kW that fall back to on.</summary>
internal sealed class Site(string version = "3.1") : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, bool> isOn = [];
    private int switchCount;
    private AgentRig? rig;
    private (CancellationTokenSource Stop, Task Run, Ven Ven, GrpcChannel Channel)? client;

    public TestVtn Vtn { get; init; } = new(version);

    public ScratchFolder Folder { get; } = new();

    public AgentRig Rig => rig!;

    public List<string> Flags { get; } = [];

    /// <summary>By the agent's own switches, and not by any report.</summary>
    public double PowerKw => 10 * isOn.Values.Count(on => on);

    public int SwitchCount => switchCount;

    /// <summary>An event whose intervals each have one value of one type, in kW.</summary>
    public static string Event(string type, double[] values, string length = "PT1H", string more = "", DateTimeOffset? start = null)
    {
        var intervals = values.Select((value, id) => $$"""{"id":{{id + 10}},"payloads":[{"type":"{{type}}","values":[{{value}}]}]}""");
        return $$"""
            {
              {{more}}
              "payloadDescriptors": [{"objectType": "EVENT_PAYLOAD_DESCRIPTOR", "payloadType": "{{type}}", "units": "KW"}],
              "intervalPeriod": {"start": "{{TestVtn.Stamp(start ?? DateTimeOffset.UtcNow)}}", "duration": "{{length}}"},
              "intervals": [{{string.Join(',', intervals)}}]
            }
            """;
    }

    public static JsonArray IntervalsOf(JsonObject report) => report["resources"]![0]!["intervals"]!.AsArray();

    public async Task StartMeshAsync()
    {
        await Vtn.StartAsync();
        rig = await AgentRig.StartAsync(new() { Timing = new MeshTiming(AgentTimeoutMs: 60_000, LeaseMs: 600_000, StaggerMs: 0) });
        Device[] loads =
            [.. Enumerable.Range(1, 6).Select(number => new Device($"load-{number}", 10, number) { Fallback = Fallback.On })];
        await Rig.JoinAsync(Rig.Options("a", loads) with
        {
            OnSwitch = (_, actions) =>
            {
                Interlocked.Add(ref switchCount, actions.Count);
                actions.ToList().ForEach(action => isOn[action.Device.Id] = action.IsOn);
            },
        });
    }

    /// <summary>Returns once the fleet has been released, and so is all on.</summary>
    public async Task StartAsync()
    {
        await StartMeshAsync();
        StartClient();
        await UntilAsync(60);
    }

    public string[] Arguments() =>
    [
        "--vtn", Vtn.PublicUrl ?? Vtn.Url, "--program", "peak", "--client-id", "ven", "--poll", "0.2", "--protocol", version,
        .. Flags,
    ];

    public void StartClient(string secret = TestVtn.Secret)
    {
        var values =
            new SettingValues(VenSettings.All, Arguments(), new Dictionary<string, string> { ["NNNMESH_CLIENT_SECRET"] = secret });
        var settings = VenSettings.Read(values);
        values.ThrowIfWrong();
        var channel = new ChannelFactory(null).Create(Rig.Address, Role.Dispatcher);
        var ven = new Ven(settings, channel, TimeProvider.System, Rig);
        var stop = new CancellationTokenSource();
        client = (stop, Task.Run(() => ven.RunAsync(stop.Token)), ven, channel);
    }

    public async Task StopClientAsync()
    {
        if (client is var (stop, run, ven, channel))
        {
            client = null;
            await stop.CancelAsync();
            await run;
            Array.ForEach<IDisposable>([stop, ven, channel], part => part.Dispose());
        }
    }

    public Task UntilAsync(double powerKw) => AgentRig.UntilAsync(() => PowerKw == powerKw, $"the fleet draws {powerKw} kW");

    /// <summary>Gives the client time to do whatever it would.</summary>
    public Task PollAgainAsync(int count = 6)
    {
        var wanted = Vtn.PollCount + count;
        return AgentRig.UntilAsync(() => Vtn.PollCount >= wanted, "the client has polled again");
    }

    public async ValueTask DisposeAsync()
    {
        try
        {
            await StopClientAsync();
            await (rig?.DisposeAsync() ?? ValueTask.CompletedTask);
        }
        finally
        {
            await Vtn.DisposeAsync();
            Folder.Dispose();
        }
    }
}
