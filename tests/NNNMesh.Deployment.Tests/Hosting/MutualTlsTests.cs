using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using NNNMesh.Client.Transport;
using NNNMesh.Hosting.Serving;
using NNNMesh.Hosting.Settings;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Hosting;

/// <summary>The shared host on a real Kestrel, with a service that only tells its caller's name.</summary>
public sealed class MutualTlsTests : IDisposable
{
    private readonly TestCertificates certificates = new();

    [Fact]
    public async Task A_refusal_says_which_fault_the_client_certificate_has()
    {
        await using var server = await StartAsync(certificates.For(Role.Dispatcher));

        await RefusedAsync(null, StatusCode.Unauthenticated, "is missing");
        await RefusedAsync(certificates.Expired(Role.Operator), StatusCode.Unauthenticated, "expired on");
        await RefusedAsync(certificates.Foreign(Role.Operator), StatusCode.Unauthenticated, "is foreign");
        await RefusedAsync(certificates.For(Role.Viewer), StatusCode.PermissionDenied, "has the wrong role: it belongs to viewer:viewer, and GetStatus needs the role operator");

        async Task RefusedAsync(string? folder, StatusCode code, string fault)
        {
            using var channel = certificates.ConnectUnchecked(server.Address(), folder);
            var error = await Assert.ThrowsAsync<RpcException>(() => CallerAsync(channel));
            Assert.Equal(code, error.StatusCode);
            Assert.Contains(fault, error.Status.Detail);
        }
    }

    [Fact]
    public void A_refusal_escapes_only_what_the_protocol_requires() =>
        Assert.Equal("viewer:a, 5%25 %C3%A9%0A", RpcGate.PercentEncode("viewer:a, 5% é\n"));

    [Fact]
    public async Task A_handler_knows_its_caller_and_an_rpc_without_a_rule_is_open_to_nobody()
    {
        await using var server = await StartAsync(certificates.For(Role.Dispatcher));
        using var channel = certificates.Connect(server.Address(), Role.Dispatcher, Role.Operator, "night-shift");

        Assert.Equal("operator:night-shift", await CallerAsync(channel));
        var error = await Assert.ThrowsAsync<RpcException>(async () => await new DispatchService.DispatchServiceClient(channel).ListAgentsAsync(new(), cancellationToken: Wait.Token));
        Assert.Contains("is open to no role", error.Status.Detail);
    }

    [Fact]
    public async Task A_client_refuses_a_server_of_the_wrong_role_name_or_authority()
    {
        using var strangers = new TestCertificates();
        await using var server = await StartAsync(certificates.For(Role.Agent, "north"));

        await RefusesAsync(certificates, Role.Dispatcher, null, "has the wrong role");
        await RefusesAsync(certificates, Role.Agent, "south", "has the wrong name");
        await RefusesAsync(strangers, Role.Agent, "north", "is foreign");

        async Task RefusesAsync(TestCertificates own, Role role, string? name, string fault)
        {
            using var channel = new ChannelFactory(Credentials.Load(own.For(Role.Operator))).Create(server.Address(), role, name);
            var error = await Assert.ThrowsAsync<RpcException>(() => CallerAsync(channel));
            Assert.Equal(StatusCode.Unavailable, error.StatusCode);
            Assert.StartsWith($"The server's certificate {fault}", error.Reason());
        }
    }

    [Fact]
    public async Task A_server_moves_to_another_authority_without_a_restart_and_drops_those_who_stay_behind()
    {
        using var next = new TestCertificates();
        var folder = certificates.For(Role.Dispatcher);
        await using var server = await StartAsync(folder);
        using var before = certificates.Connect(server.Address(), Role.Dispatcher, Role.Operator);
        using var after = next.Connect(server.Address(), Role.Dispatcher, Role.Operator);
        using var watch = await WatchHealthAsync(before);

        CopyFiles(next.For(Role.Dispatcher), folder);

        await Wait.UntilAsync(async () => await CallerAsync(after) == "operator:operator");
        await AssertCutAsync(watch);
    }

    [Fact]
    public async Task A_stream_ends_with_its_certificate_and_a_renewed_client_carries_on()
    {
        await using var server = await StartAsync(certificates.For(Role.Dispatcher));
        var lasting = certificates.For(Role.Operator);
        var brief = certificates.Custom(Role.Operator, DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddSeconds(12));
        using var channel = new ChannelFactory(Credentials.Load(brief)).Create(server.Address(), Role.Dispatcher);
        using var watch = await WatchHealthAsync(channel);

        CopyFiles(lasting, brief);

        await AssertCutAsync(watch);
        await Wait.UntilAsync(async () => await CallerAsync(channel) == "operator:operator");
    }

    [Fact]
    public async Task A_broken_renewal_leaves_the_old_certificate_in_use()
    {
        var folder = certificates.For(Role.Dispatcher);
        var credentials = Credentials.Load(folder);
        var (first, fault) = (credentials.Current, (string?)null);
        credentials.RenewalFailed += message => fault = message;

        await File.WriteAllTextAsync(Path.Combine(folder, "tls.crt"), "half a fi", Wait.Token);
        await Wait.UntilAsync(() => credentials.Current == first && fault is not null);
        certificates.For(Role.Dispatcher, renew: true);

        await Wait.UntilAsync(() => credentials.Current.Certificate.Thumbprint != first.Certificate.Thumbprint);
        Assert.Contains("holds no PEM certificate", fault);
    }

    [Fact]
    public async Task Certificates_from_another_issuer_work_with_rsa_keys_and_an_intermediate()
    {
        var folder = certificates.For(Role.Dispatcher);
        await Programs.RunAsync("openssl", "version");
        await Programs.RunAsync("sh", "-ec", """
            cd "$0"
            make() { name=$1 subject=$2; shift 2; openssl req -x509 -newkey rsa:2048 -nodes -days 1 -subj "$subject" -keyout $name.key -out $name.crt "$@"; }
            make ca /CN=root
            make middle /CN=middle -CA ca.crt -CAkey ca.key
            make tls /O=Utility/CN=dispatcher:west -CA middle.crt -CAkey middle.key -addext basicConstraints=CA:FALSE
            cat middle.crt >>tls.crt
            """, folder);
        await using var server = await StartAsync(folder);
        using var channel = new ChannelFactory(Credentials.Load(folder)).Create(server.Address(), Role.Dispatcher, "west");

        using var watch = await WatchHealthAsync(channel);

        using var certificate = X509CertificateLoader.LoadCertificateFromFile(Path.Combine(folder, "tls.crt"));
        Assert.Equal(("CN=middle", HealthCheckResponse.Types.ServingStatus.Serving), (certificate.Issuer, watch.ResponseStream.Current.Status));
    }

    [Fact]
    public async Task One_channel_carries_more_streams_than_one_connection_may()
    {
        await using var server = await StartAsync(certificates.For(Role.Dispatcher));
        using var channel = certificates.Connect(server.Address(), Role.Dispatcher, Role.Operator);

        var watches = await Task.WhenAll(Enumerable.Range(0, 150).Select(_ => WatchHealthAsync(channel))).WaitAsync(TimeSpan.FromMinutes(2), Wait.Token);

        Assert.Equal("operator:operator", await CallerAsync(channel));
        Array.ForEach(watches, watch => watch.Dispose());
    }

    public void Dispose() => certificates.Dispose();

    private static async Task<WebApplication> StartAsync(string folder)
    {
        var credentials = Credentials.Load(folder);
        var app = ServiceHost.CreateBuilder(new HostSettings(credentials.Identity.Role) { Listen = new("https://127.0.0.1:0"), Credentials = credentials }).BuildService();
        app.MapGrpcService<CallerEcho>().Allow([Role.Operator], "GetStatus");
        await app.StartAsync(Wait.Token);
        return app;
    }

    private static async Task<string> CallerAsync(GrpcChannel channel) =>
        (await new DispatchService.DispatchServiceClient(channel).GetStatusAsync(new(), cancellationToken: Wait.Token)).Status.Version;

    private static async Task<AsyncServerStreamingCall<HealthCheckResponse>> WatchHealthAsync(GrpcChannel channel)
    {
        var watch = new Health.HealthClient(channel).Watch(new(), cancellationToken: Wait.Token);
        Assert.True(await watch.ResponseStream.MoveNext(Wait.Token));
        return watch;
    }

    private static Task<RpcException> AssertCutAsync(AsyncServerStreamingCall<HealthCheckResponse> watch) =>
        Assert.ThrowsAsync<RpcException>(() => watch.ResponseStream.ReadAllAsync().CountAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(2)));

    private static void CopyFiles(string from, string to) =>
        Array.ForEach(Directory.GetFiles(from), file => File.Copy(file, Path.Combine(to, Path.GetFileName(file)), overwrite: true));

    private sealed class CallerEcho : DispatchService.DispatchServiceBase
    {
        public override Task<GetStatusResponse> GetStatus(GetStatusRequest request, ServerCallContext context) =>
            Task.FromResult(new GetStatusResponse { Status = new MeshStatus { Version = context.CallerName() } });
    }
}
