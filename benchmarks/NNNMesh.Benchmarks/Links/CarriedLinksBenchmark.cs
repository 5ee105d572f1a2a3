using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using NNNMesh.Benchmarks.Harness;
using NNNMesh.Cli.Embedding;
using NNNMesh.Client.Transport;
using NNNMesh.Core.Fleets;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Testing;

namespace NNNMesh.Benchmarks.Links;

internal sealed class CarriedLinksBenchmark : IBenchmark
{
    private const int Agents = 200;
    private const int WarmUpSteps = 60;
    private const int Steps = 100;
    private const int Turns = 2;

    private static readonly GeneratedFleet Fleet = FleetFamily.Homes.Generate(1000, 1);

    public string Name => "mesh-carried";

    public string Summary =>
        "The median warm step of 200 agents of 5 devices under mutual TLS, all in one process. In one mesh no agent can be dialled, "
        + "so the dispatcher carries every link. The two meshes take turns, and each one's better turn counts.";

    public async Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        using var certificates = new TestCertificates();

        // A port that is bound and never listens refuses every caller.
        using var shut = new Socket(SocketType.Stream, ProtocolType.Tcp);
        shut.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var nowhere = new Uri($"https://127.0.0.1:{((IPEndPoint)shut.LocalEndPoint!).Port}");
        var (direct, carried) = (double.MaxValue, double.MaxValue);
        for (var turn = 0; turn < Turns; turn++)
        {
            direct = Math.Min(direct, await MedianStepAsync(report, certificates, advertise: null, cancellation));
            carried = Math.Min(carried, await MedianStepAsync(report, certificates, nowhere, cancellation));
        }

        report.Ratio("A warm step on carried links", carried, "direct links", direct, Figure.Seconds, Target.AtMost(2));
    }

    private static async Task<double> MedianStepAsync(
        BenchmarkReport report, TestCertificates certificates, Uri? advertise, CancellationToken cancellation)
    {
        var options = new EmbeddedMeshOptions
        {
            HostCount = Agents,
            Timing = new(AgentTimeoutMs: 10_000, LeaseMs: 600_000),
            CredentialsOf = holder => Credentials.Load(certificates.For(holder.Role, holder.Name)),
            ConfigureAgent = agent => agent with { Advertise = advertise },
        };
        await using var mesh = await EmbeddedMesh.StartAsync(Fleet.Devices, options, cancellation);
        using var track = mesh.Client.Track(cancellationToken: cancellation);
        var seconds = new List<double>();
        for (var step = 0; step < WarmUpSteps + Steps; step++)
        {
            var targetKw = Math.Round(Fleet.TargetKw * (1 + (0.375 * Math.Sin(step * 0.026))), 2);
            var startedAt = Stopwatch.GetTimestamp();
            var record = await track.StepAsync(new DispatchSettings { TargetKw = targetKw, Gamma = Fleet.Gamma, Seed = 1 });
            seconds.Add(Stopwatch.GetElapsedTime(startedAt).TotalSeconds);
            report.Check(step < WarmUpSteps || record is { Effort.Hosts: Agents, Outcome.Gap: < 1e-3 }, $"A step gave {record}.");
        }

        var status = (await mesh.Client.GetStatusAsync(new(), cancellationToken: cancellation)).Status;
        var carriedCount = advertise is null ? 0 : status.LinkCount;
        report.Check(status.CarriedLinkCount == carriedCount, $"{status.CarriedLinkCount} links were carried, not {carriedCount}.");
        return seconds.Skip(WarmUpSteps).Order().ElementAt(Steps / 2);
    }
}
