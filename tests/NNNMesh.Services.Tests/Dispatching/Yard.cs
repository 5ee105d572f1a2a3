using Google.Protobuf.WellKnownTypes;
using NNNMesh.Cli.Embedding;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using CoreNeeds = NNNMesh.Core.Needs;

namespace NNNMesh.Services.Tests.Dispatching;

/// <summary>Two agents: a car with six hours for two of charging, a van without a need, a tank, and a plain lamp.</summary>
internal static class Yard
{
    public static Device[] Devices { get; } =
    [
        new("car", 6, 1.2) { Host = "east" },
        new("van", 4, 1) { Host = "east" },
        new("tank", 2, 0.5) { Host = "west" },
        new("lamp", 1, 0.1) { Host = "west" },
    ];

    public static CoreNeeds.NeedTable Needs()
    {
        var nowMs = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        var car = new CoreNeeds.Need("car", nowMs - 1000, nowMs + (6 * 3_600_000), 12);
        return CoreNeeds.NeedTable.Of([car], [new CoreNeeds.Store("tank", 45, 60)], CoreNeeds.UtcZone.Instance);
    }

    public static async Task<TestMesh> StartAsync()
    {
        var mesh = await TestMesh.StartAsync(Devices, new EmbeddedMeshOptions { Needs = Needs() });
        await TestMesh.UntilAsync(async () => (await mesh.StatusAsync()).Needs is { DeviceCount: 2, Windows.OpenCount: 1 });
        return mesh;
    }

    public static Need Energy(double energyKwh, double withinSeconds) => new()
    {
        Amount = new NeedAmount { EnergyKwh = energyKwh },
        Dated = new DatedWindow { EndTime = Timestamp.FromDateTime(DateTime.UtcNow.AddSeconds(withinSeconds)) },
    };

    public static async Task ReportAsync(EmbeddedMesh mesh, double reading)
    {
        using var channel = new Client.Transport.ChannelFactory(null).Create(mesh.AddressOf("west"), Client.Transport.Role.Agent);
        var agent = new Protos.Agent.V1.AgentService.AgentServiceClient(channel);
        await agent.ReportReadingAsync(new() { DeviceId = "tank", Reading = reading });
    }
}
