using System.Globalization;
using NNNMesh.Benchmarks.Harness;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Testing;

namespace NNNMesh.Benchmarks.Dispatching;

internal sealed class TakeoverBenchmark : IBenchmark
{
    private const int Agents = 8;
    private const int FaultsOfEachKind = 5;
    private const int PeriodMs = 2000;

    public string Name => "mesh-takeover";

    public string Summary =>
        "The tool follows a 2 s signal with 1,000 devices on 8 agents, and two dispatchers on PostgreSQL. The leader is killed or frozen "
        + "at five points of the period. The time runs from the fault until the other has completed a step with every agent.";

    public async Task RunAsync(BenchmarkReport report, CancellationToken cancellation)
    {
        if (Postgres.Programs is null || OperatingSystem.IsWindows())
        {
            report.Note(Postgres.Missing);
            return;
        }

        var fleet = FleetFamily.Homes.Generate(1000, 1);
        using var folder = new ScratchFolder();
        await using var postgres = new Postgres();
        await using var mesh = new StandbyMesh(await postgres.NewDatabaseAsync());
        await mesh.StartAsync([.. fleet.Devices.Select(device => device with { Fallback = Fallback.Off })], Agents);
        var rows = Enumerable.Range(0, 1000).Select(step => string.Create(CultureInfo.InvariantCulture, $"{2 * step},{Math.Sin(step * 0.3):F3}\n"));
        var signal = folder.Write("signal.csv", $"time_s,signal\n{string.Concat(rows)}");
        await using var track = ServiceProcess.Start("nnnmesh", "track", signal, "--server", mesh.Servers, "--base", "2200", "--range", "500");

        var killed = new List<double>();
        var frozen = new List<double>();
        for (var point = 0; point < FaultsOfEachKind; point++)
        {
            var phaseMs = 20 + (point * (PeriodMs - 50) / (FaultsOfEachKind - 1));
            killed.Add(await MeasureAsync(mesh, phaseMs, leader => mesh[leader].KillAsync(), leader => mesh.StartDispatcherAsync(leader)));
            frozen.Add(await MeasureAsync(mesh, phaseMs, leader => mesh[leader].SignalAsync("STOP"), leader => mesh[leader].SignalAsync("CONT")));
        }

        report.Check(!track.Process.HasExited, $"The tool gave up. {track.Output}");
        report.Value("A killed leader: the longest", killed.Max(), Figure.Seconds, Target.AtMost(3));
        report.Value("A killed leader: the shortest", killed.Min(), Figure.Seconds);
        report.Value("A frozen leader: the longest", frozen.Max(), Figure.Seconds, Target.AtMost(6));
        report.Value("A frozen leader: the shortest", frozen.Min(), Figure.Seconds);
        report.Value("Devices that fell back", mesh.Switches.Count(made => made.Cause == SwitchCause.Fallback), "", Target.AtMost(0));
    }

    private static async Task<double> MeasureAsync(StandbyMesh mesh, int phaseMs, Func<int, Task> strike, Func<int, Task> mend)
    {
        var leader = await mesh.LeaderAsync();
        await NextStepAsync(mesh, afterTerm: 0);
        var (term, last) = await NextStepAsync(mesh, afterTerm: 0);
        var untilPhase = last.CreateTime.ToDateTime().AddMilliseconds(phaseMs) - DateTime.UtcNow;
        await Task.Delay(untilPhase > TimeSpan.Zero ? untilPhase : TimeSpan.Zero);

        var struckAt = DateTime.UtcNow;
        await strike(leader);
        var (_, resumed) = await NextStepAsync(mesh, term, struckAt);
        await mend(leader);
        await mesh.WaitUntilStandingByAsync(leader);
        return (resumed.EndTime.ToDateTime() - struckAt).TotalSeconds;
    }

    private static async Task<(long Term, DispatchRecord Step)> NextStepAsync(StandbyMesh mesh, long afterTerm, DateTime? after = null)
    {
        var from = after ?? DateTime.UtcNow;
        MeshStatus? found = null;
        await mesh.WaitForAsync(status => (found = status).LeaderTerm > afterTerm
            && status.LastDispatch is { State: DispatchState.Completed, Effort.Hosts: Agents } step
            && step.CreateTime.ToDateTime() > from);
        return (found!.LeaderTerm, found.LastDispatch);
    }
}
