using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Paper;
using NNNMesh.Core.Steps;
using Kind = NNNMesh.Protos.Mesh.V1.StepOrder.StepOneofCase;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>The steps of a run.</summary>
internal static class MeshStepMapping
{
    public static Wire.StepOrder ToWire(StepOrder order)
    {
        Wire.StepOrder wire = order.Step switch
        {
            AnnealStep anneal => new() { Anneal = ToWire(anneal) },
            GatherStep gather => new() { Gather = ToWire(gather) },
            CircuitStep circuit => new() { Circuit = ToWire(circuit) },
            PaperStep paper => new() { Paper = ToWire(paper) },
            ProposeStep => new() { Propose = new() },
            _ => throw new ArgumentOutOfRangeException(nameof(order)),
        };
        wire.Run = order.Run;
        wire.Number = order.Number;
        wire.Picks = order.Picks.ToWire();
        if (order.Keep is { } keep)
        {
            wire.Keep = keep;
        }

        return wire;
    }

    public static StepOrder? ToCore(Wire.StepOrder wire, long epoch)
    {
        RunStep? step = wire.StepCase switch
        {
            Kind.Anneal => ToCore(wire.Anneal),
            Kind.Gather => ToCore(wire.Gather),
            Kind.Circuit => ToCore(wire.Circuit),
            Kind.Paper => ToCore(wire.Paper),
            Kind.Propose => new ProposeStep(),
            _ => null,
        };
        return step is null
            ? null
            : new(epoch, wire.Run, wire.Number, wire.HasKeep ? wire.Keep : null, step) { Picks = wire.Picks.ToCore() };
    }

    public static Wire.PriceProbe ToWire(this PriceProbe probe) => new()
    {
        Price = probe.Price,
        Low = probe.Low,
        High = probe.High,
        FocusLow = probe.FocusLow,
        FocusHigh = probe.FocusHigh,
    };

    public static PriceProbe ToCore(this Wire.PriceProbe? probe) =>
        probe is null ? new(0, 0, 0, 0, 0) : new(probe.Price, probe.Low, probe.High, probe.FocusLow, probe.FocusHigh);

    private static Wire.AnnealStep ToWire(AnnealStep step) => new()
    {
        Gamma = step.Gamma,
        Rounds = step.Rounds,
        Centre = step.Centre,
        Shift = step.Shift,
        Reach = step.Reach,
        Theta = step.Theta,
        ThetaPerKw = step.ThetaPerKw,
        Rho = step.Rho,
        Hardening = step.Hardening,
        Probe = step.Probe.ToWire(),
    };

    private static AnnealStep ToCore(Wire.AnnealStep step) => new(
        step.Gamma,
        step.Rounds,
        step.Centre,
        step.Shift,
        step.Reach,
        step.Theta,
        step.ThetaPerKw,
        step.Rho,
        step.Probe.ToCore(),
        step.Hardening);

    private static Wire.GatherStep ToWire(GatherStep step) =>
        new() { Slack = step.Slack, ListLength = step.ListLength, Probe = step.Probe.ToWire(), Recount = step.IsRecount };

    private static GatherStep ToCore(Wire.GatherStep step) =>
        new(step.Slack, step.ListLength, step.Probe.ToCore(), step.Recount);

    private static Wire.CircuitStep ToWire(CircuitStep step) => new()
    {
        Prices = { step.Prices },
        ListLength = step.ListLength,
        Slack = step.Slack,
        Relaxed = step.IsRelaxed,
        Probe = step.Probe.ToWire(),
    };

    private static CircuitStep ToCore(Wire.CircuitStep step) =>
        new([.. step.Prices], step.ListLength, step.Slack, step.Relaxed, step.Probe.ToCore());

    private static Wire.PaperStep ToWire(PaperStep step) => new()
    {
        Setup = step.Setup is { } setup ? ToWire(setup) : null,
        Curvatures = { step.Curvatures ?? [] },
        Exchanges = step.Stage.Exchanges,
        Theta = step.Stage.Theta,
        Pace = step.Stage.Pace,
        FlowStep = step.Stage.FlowStep,
        Momentum = step.Stage.Momentum,
        Steering = step.Stage.Steering is { } steering ? ToWire(steering) : null,
        Probe = step.Probe.ToWire(),
    };

    private static PaperStep ToCore(Wire.PaperStep step) => new(
        step.Setup is { } setup ? ToCore(setup) : null,
        step.Curvatures.Count == 0 ? null : [.. step.Curvatures],
        new PaperStage(step.Exchanges, step.Theta, step.Pace, step.FlowStep, step.Momentum) { Steering = ToCore(step.Steering) },
        step.Probe.ToCore());

    private static Wire.Steering ToWire(Steering steering) => new()
    {
        Temperature = steering.Temperature,
        MeanKw = steering.MeanKw,
        Hardening = steering.Hardening,
        Weight = steering.Weight,
        Price = steering.Price,
        Cycle = steering.Cycle,
    };

    private static Steering? ToCore(Wire.Steering? wire) =>
        wire is null ? null : new(wire.Temperature, wire.MeanKw, wire.Hardening, wire.Weight, wire.Price, wire.Cycle);

    private static Wire.PaperSetup ToWire(PaperSetup setup) => new()
    {
        ShareKw = setup.ShareKw,
        PenaltyWeight = setup.PenaltyWeight,
        Gamma = setup.Gamma,
        CurvatureOffset = setup.CurvatureOffset,
        CurvaturePerKwSquared = setup.CurvaturePerKwSquared,
        Truncation = setup.Truncation,
        StartRadius = setup.StartRadius,
    };

    private static PaperSetup ToCore(Wire.PaperSetup setup) => new(
        setup.ShareKw,
        setup.PenaltyWeight,
        setup.Gamma,
        setup.CurvatureOffset,
        setup.CurvaturePerKwSquared,
        setup.Truncation,
        setup.StartRadius);
}
