using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Net.Client;
using Grpc.Reflection.V1;
using NNNMesh.Client.Transport;
using NNNMesh.Protos.Mesh.V1;
using NNNMesh.Testing;

namespace NNNMesh.Deployment.Tests.Processes;

[Collection<TracedMesh>]
public sealed class AccessTests(TracedMesh traced)
{
    private static readonly Marshaller<byte[]> Bytes = Marshallers.Create(bytes => bytes, bytes => bytes);

    private readonly SecuredMesh mesh = traced.Mesh;

    [Theory]
    [InlineData("dispatcher", "DispatchService ControlService CarryService LeaderService SolverService ConsoleService")]
    [InlineData("solver", "SolverService")]
    [InlineData("agent-0", "LinkService AgentService")]
    public async Task Every_rpc_admits_its_own_roles_and_refuses_the_others_and_the_nameless(string server, string ownServices)
    {
        var address = mesh.Addresses[server];
        var methods = await ListMethodsAsync(address);
        Assert.Equal(ownServices.Split(' ').Concat(["Health", "ServerReflection"]).Order(), methods.Select(method => method.Service.Split('.')[^1]).Distinct().Order());

        foreach (var role in Enum.GetValues<Role>().Cast<Role?>().Append(null))
        {
            using var channel = mesh.Certificates.ConnectUnchecked(address, role is null ? null : mesh.Certificates.For(role.Value, "caller"));
            foreach (var (service, method) in methods)
            {
                StatusCode? expected = role is null ? StatusCode.Unauthenticated : MayCall(server, service, method).Contains(role.Value) ? null : StatusCode.PermissionDenied;
                Assert.Equal((role, method, expected), (role, method, await RefusalAsync(channel, service, method)));
            }
        }
    }

    [Fact]
    public async Task The_tool_says_why_it_is_refused_and_switches_nothing()
    {
        using var strangers = new TestCertificates();
        var before = await mesh.Operator.DevicesOnAsync();
        (string Certs, string Fault)[] callers =
        [
            ("nowhere", "is missing"),
            (mesh.Certificates.Expired(Role.Operator), "expired on"),
            (strangers.For(Role.Operator), "is foreign"),
            (mesh.Certificates.For(Role.Viewer), "has the wrong role"),
        ];

        foreach (var (certs, fault) in callers)
        {
            var run = await mesh.ToolAsync(certs, "dispatch", "--target", "20");
            Assert.Equal(3, run.ExitCode);
            Assert.Contains(fault, run.Error);
        }

        await mesh.Operator.WaitForAgentsAsync(TracedMesh.AgentCount);
        Assert.Equal(before, await mesh.Operator.DevicesOnAsync());
    }

    [Fact]
    public async Task The_tool_points_to_certs_when_it_has_spoken_plaintext()
    {
        var run = await ToolRun.Of("status", "--server", mesh.Addresses["dispatcher"].Authority);

        Assert.Equal(3, run.ExitCode);
        Assert.Contains("give --certs", run.Error);
    }

    [Fact]
    public async Task The_history_records_who_asked()
    {
        var result = (await mesh.ToolAsync(mesh.Certificates.For(Role.Operator, "night-shift"), "dispatch", "--target", "5", "--json")).Json;

        Assert.Equal("operator:night-shift", (await mesh.Operator.RecordAsync(result.GetProperty("id").GetString()!)).Caller);
    }

    [Theory]
    [InlineData("agent-0", "its-own-device", "has the wrong name")]
    [InlineData("newcomer", "device-0", "device-0")]
    public async Task An_agent_cannot_join_as_another_or_claim_its_device(string claimedName, string claimedDevice, string expected)
    {
        using var channel = mesh.Certificates.Connect(mesh.Addresses["dispatcher"], Role.Dispatcher, Role.Agent, "newcomer");
        using var join = new ControlService.ControlServiceClient(channel).Join(cancellationToken: Wait.Token);
        var hello = new Hello { Name = claimedName, Address = "https://127.0.0.1:1", Session = 1, Status = new() { Flags = Google.Protobuf.ByteString.CopyFrom(0, 0) } };
        hello.Devices.Add(new DeviceEntry { Id = claimedDevice, PowerKw = 1 });

        await join.RequestStream.WriteAsync(new() { Hello = hello }, Wait.Token);

        Assert.Contains(expected, await FirstReplyAsync(join.ResponseStream, reply => reply.Refusal?.Reason));
        Assert.Equal("agent-0", (await mesh.Operator.Client.GetDeviceAsync(new() { Id = "device-0" }, cancellationToken: Wait.Token)).Device.Agent);
        await mesh.Operator.DispatchOnWholeFleetAsync(8, mesh.Fleet);
    }

    [Fact]
    public async Task An_agent_can_link_neither_to_a_stranger_nor_in_a_neighbours_name()
    {
        await mesh.Operator.WaitForAgentsAsync(TracedMesh.AgentCount);
        var agents = (await mesh.Operator.Client.ListAgentsAsync(new(), cancellationToken: Wait.Token)).Agents;
        var target = agents[^1];
        var stranger = agents.Select(agent => agent.Name).Except(target.Neighbours).First();

        Assert.StartsWith("PermissionDenied", await GreetAsync(claimedName: stranger));
        Assert.Contains("has the wrong name", await GreetAsync(claimedName: target.Neighbours[0]));
        await mesh.Operator.DispatchOnWholeFleetAsync(8, mesh.Fleet);

        async Task<string?> GreetAsync(string claimedName)
        {
            using var channel = mesh.Certificates.Connect(mesh.Addresses[target.Name], Role.Agent, Role.Agent, stranger);
            using var link = new LinkService.LinkServiceClient(channel).Link(cancellationToken: Wait.Token);
            await link.RequestStream.WriteAsync(new() { Greeting = new() { From = claimedName, To = target.Name } }, Wait.Token);
            return await FirstReplyAsync(link.ResponseStream, _ => "It was greeted back.");
        }
    }

    /// <summary>The table of docs/security.md.</summary>
    private static Role[] MayCall(string server, string service, string method) => service.Split('.')[^1] switch
    {
        "Health" or "ServerReflection" => Enum.GetValues<Role>(),
        "ControlService" or "CarryService" or "LinkService" => [Role.Agent],
        "LeaderService" => [Role.Agent, Role.Operator, Role.Viewer],
        "AgentService" => [Role.Operator],
        "ConsoleService" => [Role.Operator, Role.Viewer],
        "SolverService" => server == "solver" ? [Role.Operator, Role.Dispatcher] : [Role.Operator],
        "DispatchService" when method is "GetDispatch" or "ListDispatches" or "WatchDispatches" or "GetStatus"
            or "ListAgents" or "ListDevices" or "ListCircuits" or "GetDevice" or "ListNeeds" =>
            [Role.Operator, Role.Viewer],
        "DispatchService" => [Role.Operator],
        _ => [],
    };

    private static async Task<string?> FirstReplyAsync<T>(IAsyncStreamReader<T> replies, Func<T, string?> describe)
    {
        try
        {
            return await replies.MoveNext(Wait.Token) ? describe(replies.Current) : null;
        }
        catch (RpcException error)
        {
            return $"{error.StatusCode}: {error.Status.Detail}";
        }
    }

    // The request is no valid message of any type. A call that is let in fails on reading it, and so does nothing.
    private static async Task<StatusCode?> RefusalAsync(GrpcChannel channel, string service, string method)
    {
        using var call = channel.CreateCallInvoker().AsyncServerStreamingCall(
            new Method<byte[], byte[]>(MethodType.ServerStreaming, service, method, Bytes, Bytes), null, new(cancellationToken: Wait.Token), [0xFF]);
        if (await Record.ExceptionAsync(() => call.ResponseStream.MoveNext(Wait.Token)) is not RpcException error)
        {
            return null;
        }

        Assert.True(error.StatusCode != StatusCode.Unimplemented && error.Status.DebugException is null, $"{method} was not reached: {error.Status}");
        return error.StatusCode is StatusCode.Unauthenticated or StatusCode.PermissionDenied ? error.StatusCode : null;
    }

    // From the server itself, so that an RPC added later is tried too.
    private async Task<List<(string Service, string Method)>> ListMethodsAsync(Uri address)
    {
        using var channel = mesh.Certificates.ConnectUnchecked(address, mesh.Certificates.For(Role.Viewer));
        using var call = new ServerReflection.ServerReflectionClient(channel).ServerReflectionInfo(cancellationToken: Wait.Token);
        var methods = new List<(string, string)>();
        foreach (var service in (await AskAsync(new() { ListServices = "" })).ListServicesResponse.Service)
        {
            var file = FileDescriptorProto.Parser.ParseFrom((await AskAsync(new() { FileContainingSymbol = service.Name })).FileDescriptorResponse.FileDescriptorProto[0]);
            methods.AddRange(file.Service.Single(entry => $"{file.Package}.{entry.Name}" == service.Name).Method.Select(method => (service.Name, method.Name)));
        }

        return methods;

        async Task<ServerReflectionResponse> AskAsync(ServerReflectionRequest request)
        {
            await call.RequestStream.WriteAsync(request, Wait.Token);
            Assert.True(await call.ResponseStream.MoveNext(Wait.Token));
            return call.ResponseStream.Current;
        }
    }
}
