using System.Buffers.Binary;
using Google.Protobuf;
using Grpc.Core;
using NNNMesh.Agent;
using NNNMesh.Agent.Streams.Carrying;
using NNNMesh.Cli.Embedding;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mesh.V1;
using NNNMesh.Services.Tests.Agents;
using NNNMesh.Services.Tests.Dispatching;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Links;

/// <summary>An agent is hidden by advertising a door that hangs up on every caller.</summary>
public sealed class CarriedLinkTests : IDisposable
{
    private const byte TlsHandshake = 22;
    private const byte TlsCipherChange = 20;
    private const byte TlsData = 23;

    /// <summary>Patient enough for a busy machine. Each route then has a head start of 2 s.</summary>
    private static readonly Core.Mesh.MeshTiming Timing = new(AgentTimeoutMs: 8000, LeaseMs: 600_000);

    private readonly WireTap shut = new(() => throw new IOException("Shut."));

    [Fact]
    public async Task Hidden_agents_all_take_part_and_go_back_to_a_direct_link_once_there_is_one()
    {
        await using var rig = await AgentRig.StartAsync(AgentRig.Steady with { Timing = Timing });
        var isOpen = false;
        using var door = new WireTap(() => Volatile.Read(ref isOpen) ? rig.AddressOf("a") : throw new IOException("Shut."));
        await rig.JoinAsync(Hidden(rig, "a", 1) with { Advertise = door.Address }, Hidden(rig, "b", 2), Hidden(rig, "c", 4), Hidden(rig, "d", 8));

        var status = (await ToolRun.Of("status", "--server", $"{rig.Address}", "--json")).Json;
        Assert.Equal((6, 6), (status.GetProperty("linkCount").GetInt32(), status.GetProperty("carriedLinkCount").GetInt32()));
        Assert.Equal(3, status.GetProperty("agents")[0].GetProperty("carriedNeighbours").GetArrayLength());
        var held = await rig.Client.RunAsync(new DispatchRequest { Settings = new() { TargetKw = 15, HoldSeconds = 600 } });
        Assert.Equal((15, 4), (held.Record.Delivery.AcknowledgedPowerKw, held.Record.Effort.Hosts));
        Assert.Equal(0, (await rig.StatusAsync()).Hold.KeeperCount);

        Volatile.Write(ref isOpen, true);

        await AgentRig.UntilAsync(async () => await rig.StatusAsync() is { Ready: true, Hold.KeeperCount: 4 }, "all have dialled the first");
        Assert.Empty((await rig.Client.ListAgentsAsync(new())).Agents[0].CarriedNeighbours);
        Assert.Equal(["b", "d"], await rig.DispatchAsync(10));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task What_the_dispatcher_carries_can_be_read_only_on_a_mesh_without_certificates(bool isSecured)
    {
        using var certificates = new TestCertificates();
        WireTap? tap = null;
        await using var mesh = await EmbeddedMesh.StartAsync(TestMesh.Binary, new EmbeddedMeshOptions
        {
            HostCount = 2,
            Timing = Timing,
            CredentialsOf = isSecured ? holder => Load(holder.Role, holder.Name) : null,
            ConfigureAgent = agent => Tapped(agent with { Advertise = SameScheme(agent.Dispatcher, shut.Address) }),
        });
        using var tapping = tap!;

        Assert.Equal(["d1", "d4", "d32"], (await mesh.Client.RunAsync(37)).On);

        var requests = tapping.Sent.SelectMany(WireTap.Streams).Select(ParcelsIn).MaxBy(parcels => parcels.Count)!;
        byte[] carried = [.. requests.Where(parcel => parcel.Tunnel == requests[^1].Tunnel).SelectMany(parcel => parcel.Data)];
        var greeting = new LinkMessage { Greeting = new() { From = mesh.Hosts[0].Name, To = mesh.Hosts[1].Name } };
        Assert.InRange(carried.Length, 500, int.MaxValue);
        Assert.Equal(!isSecured, carried.AsSpan().IndexOf(greeting.ToByteArray()) >= 0);
        Assert.Equal(isSecured, IsEncryptedAfterTheHello(carried));

        Credentials Load(Role role, string name) => Credentials.Load(certificates.For(role, name));

        // The tap ends the outer TLS with the dispatcher's own key, so it sees just what the dispatcher sees.
        AgentOptions Tapped(AgentOptions agent)
        {
            if (tap is not null)
            {
                return agent;
            }

            tap = new WireTap(() => agent.Dispatcher, !isSecured ? null : async (caller, callee) => (
                await new MutualTls(Load(Role.Dispatcher, "dispatcher").Current, [Role.Agent], null).AnswerAsync(caller, default),
                await new MutualTls(Load(Role.Agent, agent.Name).Current, [Role.Dispatcher], null).CallAsync(callee, "", default)));
            return agent with { Dispatcher = SameScheme(agent.Dispatcher, tap.Address) };
        }
    }

    [Theory]
    [InlineData(true, "dispatcher", "wrong role")]
    [InlineData(false, "dispatcher", "wrong role")]
    [InlineData(true, "agent", "wrong name")]
    [InlineData(false, "agent", "wrong name")]
    public async Task Nobody_else_can_pose_as_the_other_end_of_a_tunnel(bool victimCalls, string role, string fault)
    {
        using var certificates = new TestCertificates();
        var (victims, posers) = (new ParcelQueue(), new ParcelQueue());
        await using var victim = new Tunnel("peer", 1, victims, _ => { });
        await using var poser = new Tunnel("victim", 1, posers, _ => { });
        _ = victims.WriteAllAsync(parcels => PassAsync(parcels, poser));
        _ = posers.WriteAllAsync(parcels => PassAsync(parcels, victim));
        var posing = certificates.For(Enum.Parse<Role>(role, ignoreCase: true), role == "agent" ? "other" : "peer");
        _ = TunnelMessages.OpenAsync(poser, Credentials.Load(posing), !victimCalls, default);

        var opening = TunnelMessages.OpenAsync(victim, Credentials.Load(certificates.For(Role.Agent, "victim")), victimCalls, default);

        Assert.Contains(fault, (await Assert.ThrowsAsync<IOException>(() => opening)).Message);

        static async Task PassAsync(List<Parcel> parcels, Tunnel to)
        {
            foreach (var parcel in parcels)
            {
                await to.ReceiveAsync(parcel.Data.Memory);
            }
        }
    }

    [Fact]
    public async Task A_parcel_for_an_agent_that_is_no_peer_is_not_passed_on()
    {
        await using var rig = await AgentRig.StartAsync();
        using var channel = new ChannelFactory(null).Create(rig.Address, Role.Dispatcher);
        var client = new CarryService.CarryServiceClient(channel);
        using var receiver = client.Carry();
        using var stranger = client.Carry();
        await receiver.RequestStream.WriteAsync(new() { Agent = "a", Parcels = { new Parcel { Peer = "nobody", Tunnel = 1 } } });
        Assert.True(await receiver.ResponseStream.MoveNext());

        await stranger.RequestStream.WriteAsync(new() { Agent = "b", Parcels = { new Parcel { Peer = "a", Tunnel = 7, Opens = true } } });

        Assert.Equal([ParcelQueue.EndOf("a", 7)], (await stranger.ResponseStream.ReadAllAsync().FirstAsync()).Parcels);
    }

    [Fact]
    public async Task Messages_of_megabytes_cross_a_carried_link()
    {
        var circuits = Enumerable.Range(0, 6000).Select(k => new Circuit($"house-{k}", 3)).ToList();
        Device[] fleet = [.. Enumerable.Range(0, 12_000).Select(i => new Device($"d{i}", 2, 1 + (i % 97)) { Circuit = $"house-{i / 2}", Host = $"h{i % 2}" })];
        await using var mesh = await EmbeddedMesh.StartAsync(fleet, new EmbeddedMeshOptions
        {
            Circuits = Core.Circuits.CircuitTree.Of(circuits),
            Timing = Timing,
            ConfigureAgent = agent => agent with { Advertise = shut.Address },
        });

        var record = (await mesh.Client.RunAsync(4000)).Record;

        Assert.Equal((4000, 2), (record.Outcome.PowerKw, record.Effort.Hosts));
        Assert.InRange(record.Effort.Bytes, 1 << 20, long.MaxValue);
    }

    public void Dispose() => shut.Dispose();

    private static Uri SameScheme(Uri model, Uri address) => new UriBuilder(address) { Scheme = model.Scheme }.Uri;

    /// <summary>The control stream shares the connection, and its messages may or may not parse as these.</summary>
    private static List<Parcel> ParcelsIn(byte[] stream)
    {
        try
        {
            var requests = WireTap.MessagesIn(stream, CarryRequest.Parser);
            return requests is [{ Agent.Length: > 0 }, ..] ? [.. requests.SelectMany(request => request.Parcels)] : [];
        }
        catch (InvalidProtocolBufferException)
        {
            return [];
        }
    }

    /// <summary>In TLS 1.3 only the hello is in the clear.</summary>
    private static bool IsEncryptedAfterTheHello(ReadOnlySpan<byte> bytes)
    {
        const int HeaderBytes = 5;
        var kinds = new List<byte>();
        while (bytes.Length >= HeaderBytes && HeaderBytes + BinaryPrimitives.ReadUInt16BigEndian(bytes[3..]) is var end && end <= bytes.Length)
        {
            kinds.Add(bytes[0]);
            bytes = bytes[end..];
        }

        return bytes.IsEmpty && kinds is [TlsHandshake, .. var rest] && rest.TrueForAll(kind => kind is TlsCipherChange or TlsData);
    }

    private AgentOptions Hidden(AgentRig rig, string name, double powerKw) =>
        rig.Options(name, new Device(name, powerKw, powerKw)) with { Advertise = shut.Address };
}
