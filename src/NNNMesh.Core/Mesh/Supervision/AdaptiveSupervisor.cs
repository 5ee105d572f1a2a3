using NNNMesh.Core.Fast;
using NNNMesh.Core.Mesh.Graphs;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Problems;
using NNNMesh.Core.Steps;

namespace NNNMesh.Core.Mesh.Supervision;

/// <summary>Runs nnn-d-da under the adaptive schedule: the answer is the best corner of any stage.</summary>
internal sealed class AdaptiveSupervisor(double targetKw, Layout layout) : Supervisor(targetKw, startPrice: 0)
{
    private const int StageExchanges = 2;
    private const double Momentum = 0.8;

    /// <summary>Null until the survey has given the fleet's size.</summary>
    private AdaptiveSchedule? schedule;
    private bool hasCorner;

    /// <summary>The states that the devices happened to be in are no answer of the method's.</summary>
    protected override bool Prefers(Candidate candidate, Findings findings) => !hasCorner || candidate.Cost < Best.Cost;

    protected override RunStep? Plan(Findings findings)
    {
        if (schedule is null)
        {
            schedule = new AdaptiveSchedule(
                new AdaptiveFleet(layout.DeviceCount, Survey.FreeCount, Survey.FreeSizeKw, Survey.MeanPrice, Gamma));

            // The stages bring all the other constants.
            return Step(schedule, new PaperSetup(TargetKw / layout.DeviceCount, 0, Gamma, 0, 0, Truncation: 0, StartRadius: 0));
        }

        hasCorner = true;
        var choice = new StageChoice(findings.Best.HighestCost, findings.Best.PowerKw - TargetKw, LowerBound);
        if (schedule.Advance(findings.Paper!.Value, choice) is not { } reason)
        {
            return Step(schedule, setup: null);
        }

        Probe = PriceSearch.Around(schedule.CooledPrice);
        StopReason = Certificate.ProvesOptimal(Best.Cost, LowerBound) ? StopReason.Optimal : reason;
        return null;
    }

    private PaperStep Step(AdaptiveSchedule plan, PaperSetup? setup)
    {
        var steering = plan.Steering;
        var flowStep = PaperSchedule.StableFlowStep(layout.DeviceCount, layout.MaxDegree);
        var stage = new PaperStage(StageExchanges, steering.ThetaOf(steering.MeanKw), Pace: 1, flowStep, Momentum);
        Probe = PriceSearch.Around(plan.Price);
        return new PaperStep(setup, Curvatures: null, stage with { Steering = steering }, Probe);
    }
}
