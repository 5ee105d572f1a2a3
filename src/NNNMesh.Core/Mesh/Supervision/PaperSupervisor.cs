using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Supervision;

/// <summary>Runs nnn-d and nnn-d-da as published: the answer is the corner nearest to where the dynamics end, good or bad.</summary>
internal sealed class PaperSupervisor(DispatchRequest request, double targetKw, Layout layout) : Supervisor(targetKw, startPrice: 0)
{
    private PaperSchedule? schedule;

    protected override bool Prefers(Candidate candidate) => true;

    protected override RunStep? Plan(Findings findings)
    {
        var isFirst = schedule is null;
        schedule ??= new PaperSchedule(
            request.Method, request.Annealing, new PaperFleet(layout.DeviceCount, TargetKw, Gamma, Survey.PowerSquaredSum, layout.MaxDegree), request.Seed);
        if (schedule.Next(findings.Paper) is not { } stage)
        {
            StopReason = schedule.StopReason;
            return null;
        }

        var curvatures = isFirst && request.Annealing.Curvatures.Count > 1 ? request.Annealing.Curvatures.ToArray() : null;
        return new PaperStep(isFirst ? schedule.Setup : null, curvatures, stage, Probe);
    }
}
