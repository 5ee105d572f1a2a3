namespace NNNMesh.Deployment.Tests.Processes;

/// <summary>One ring of five agents that exports its telemetry, shared by the tests that leave it whole.</summary>
[CollectionDefinition]
public sealed class TracedMesh : IAsyncLifetime, ICollectionFixture<TracedMesh>
{
    public const int AgentCount = 5;

    internal OtlpCollector Collector { get; } = new();

    internal SecuredMesh Mesh { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        await Collector.StartAsync();
        Mesh = new SecuredMesh(AgentCount, Collector.Endpoint);
        await Mesh.StartAsync();
        await Mesh.Operator.DispatchOnWholeFleetAsync(7, Mesh.Fleet);
    }

    public async ValueTask DisposeAsync()
    {
        await (Mesh?.DisposeAsync() ?? default);
        await Collector.DisposeAsync();
    }
}
