using NNNMesh.Core.Mesh.Dispatching;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Supervision;

/// <summary>Runs nnn-d and nnn-d-da as published: the answer is the corner nearest to where the dynamics end.</summary>
internal sealed class PaperSupervisor(DispatchRequest request, double targetKw, Layout layout)
    : Supervisor(targetKw, startPrice: 0)
{
    /// <summary>Null until the survey has given the fleet's size.</summary>
    private PaperSchedule? schedule;

    /// <summary>The latest corner is the answer, good or bad.</summary>
    protected override bool Prefers(Candidate candidate, Findings findings) => true;

    protected override RunStep? Plan(Findings findings)
    {
        var isFirst = schedule is null;
        schedule ??= NewSchedule();
        if (schedule.Next(findings.Paper) is not { } stage)
        {
            StopReason = schedule.StopReason;
            return null;
        }

        if (!isFirst)
        {
            return new PaperStep(Setup: null, Curvatures: null, stage, Probe);
        }

        // One curvature for all devices travels in the setup.
        var curvatures = request.Annealing.Curvatures;
        return new PaperStep(schedule.Setup, curvatures.Count > 1 ? [.. curvatures] : null, stage, Probe);
    }

    private PaperSchedule NewSchedule()
    {
        var fleet = new PaperFleet(layout.DeviceCount, TargetKw, Gamma, Survey.PowerSquaredSum, layout.MaxDegree);
        return new PaperSchedule(request.Method, request.Annealing, fleet, request.Seed);
    }
}
