using System.Net.Http.Json;
using System.Net.Security;
using System.Text.Json;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Cli.Deploying;
using NNNMesh.Cli.Embedding;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Circuits;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh;
using NNNMesh.Core.Needs;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.WebConsole.V1;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.WebConsole;

/// <summary>An embedded mesh with its console, on plain loopback or under mutual TLS.</summary>
internal sealed class ConsoleMesh : IAsyncDisposable
{
    public const string CertifiedName = "dispatch.example.test";

    private readonly ScratchFolder scratch = new();
    private readonly Lock certificatesGate = new();
    private bool secured;

    /// <summary>Powers of two, so that each target has one answer and the tests can name it.</summary>
    public static Device[] Four { get; } = [new("fan", 1, 1), new("pump", 2, 2), new("heater", 4, 4), new("kiln", 8, 8)];

    public EmbeddedMesh Mesh { get; private set; } = null!;

    public string Url => Mesh.ConsoleAddress!.ToString();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static async Task<ConsoleMesh> StartAsync(
        IReadOnlyList<Device> fleet,
        int? hosts = null,
        bool secured = false,
        bool keepsData = true,
        MqttSettings? broker = null,
        IReadOnlyList<Circuit>? circuits = null,
        NeedTable? needs = null,
        MeshTiming? timing = null)
    {
        var rig = new ConsoleMesh { secured = secured };
        var options = new EmbeddedMeshOptions
        {
            HostCount = hosts,
            Circuits = circuits is null ? null : CircuitTree.Of(circuits),
            Needs = needs,
            ConsolePort = 0,
            ResumesHold = true,

            // Only a dry run lets a circuit have a meter without a broker. That meter is then stale.
            ConfigureAgent = agent => agent with { Broker = broker, DryRun = broker is null && circuits is not null },
            DataFolder = keepsData ? rig.scratch.PathOf("data") : null,
            CredentialsOf = secured ? holder => Credentials.Load(rig.CertificatesOf(holder)) : null,
        };
        rig.Mesh = await EmbeddedMesh.StartAsync(fleet, options with { Timing = timing ?? options.Timing }, Cancellation);
        return rig;
    }

    /// <summary>The holder's folder, as <c>nnnmesh certs</c> makes it.</summary>
    public string CertificatesOf(Identity holder, bool renew = false)
    {
        lock (certificatesGate)
        {
            var folder = new CertificateFolder(scratch.PathOf("certs"));
            using var authority = folder.OpenAuthority();
            folder.Update(authority, holder, [CertifiedName], TimeSpan.FromDays(30), renew);
            return folder.PathOf(holder);
        }
    }

    public async Task<string> CodeAsync(Role role, bool viewOnly = false)
    {
        using var channel = new ChannelFactory(Credentials.Load(CertificatesOf(new Identity(role, "night-shift")))).Create(Mesh.Address, Role.Dispatcher);
        return (await new ConsoleService.ConsoleServiceClient(channel).CreateSignInCodeAsync(new() { ViewOnly = viewOnly }, cancellationToken: Cancellation)).Code;
    }

    /// <summary>It trusts only the mesh's own authority, and sends no cookie unless told to.</summary>
    public HttpClient NewClient(string? cookie = null, bool checksName = true)
    {
        var handler = new SocketsHttpHandler { UseProxy = false, UseCookies = false };
        if (secured)
        {
            handler.SslOptions.CertificateChainPolicy = Credentials.Load(CertificatesOf(new Identity(Role.Viewer, "viewer"))).Current.TrustPolicy();
            handler.SslOptions.RemoteCertificateValidationCallback = (_, _, _, faults) =>
                faults == SslPolicyErrors.None || (!checksName && faults == SslPolicyErrors.RemoteCertificateNameMismatch);
        }

        var client = new HttpClient(handler) { BaseAddress = Mesh.ConsoleAddress };
        if (cookie is not null)
        {
            client.DefaultRequestHeaders.Add("Cookie", cookie);
        }

        return client;
    }

    /// <summary>The ids of the devices that are on, as the gRPC API has them.</summary>
    public async Task<string[]> OnAsync() =>
        [.. (await Mesh.Client.ListDevicesAsync(new() { Filter = DeviceFilter.On }, cancellationToken: Cancellation)).Devices.Select(device => device.Id)];

    public static async Task<string?> ErrorOf(HttpResponseMessage response) =>
        (await response.Content.ReadFromJsonAsync<JsonElement>(Cancellation)).GetProperty("error").GetString();

    public async ValueTask DisposeAsync()
    {
        await Mesh.DisposeAsync();
        scratch.Dispose();
    }
}
