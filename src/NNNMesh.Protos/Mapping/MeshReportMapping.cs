using System.Collections;
using Google.Protobuf;
using NNNMesh.Core.Input;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Mesh.Holds;
using NNNMesh.Core.Mesh.Messages;
using NNNMesh.Core.Steps;
using Kind = NNNMesh.Protos.Mesh.V1.JoinRequest.ReportOneofCase;
using Wire = NNNMesh.Protos.Mesh.V1;

namespace NNNMesh.Protos.Mapping;

/// <summary>Messages from an agent to the dispatcher. Their figures are checked by whoever takes them.</summary>
internal static class MeshReportMapping
{
    public static Wire.JoinRequest ToWire(this Report report) => report switch
    {
        Hello hello => new() { Hello = ToWire(hello) },
        Pulse pulse => new() { Pulse = ToWire(pulse) },
        StatusReport status => new() { Status = new() { Epoch = status.Epoch, Status = ToWire(status.Status) } },
        FindingsReport findings => new() { Findings = ToWire(findings.Findings, findings.Run, findings.Step) },
        Proposal proposal => new() { Proposal = ToWire(proposal) },
        Acknowledgement done => new() { Acknowledgement = new() { Run = done.Run, Status = ToWire(done.Status) } },
        NeedReport needs => new() { Needs = MeshNeedMapping.ToWire(needs) },
        NeedAnswer answer => new() { NeedAnswer = MeshNeedMapping.ToWire(answer) },
        SpellReport spells => new() { Spells = MeshHoldMapping.ToWire(spells) },
        Complaint complaint => new() { Complaint = new() { Epoch = complaint.Epoch, Accused = complaint.Accused, Misconduct = (Wire.Misconduct)(complaint.Misconduct + 1) } },
        _ => throw new ArgumentOutOfRangeException(nameof(report)),
    };

    /// <summary>Null for a kind that only a newer agent knows.</summary>
    public static Report? ToCore(this Wire.JoinRequest wire) => wire.ReportCase switch
    {
        Kind.Hello => ToCore(wire.Hello),
        Kind.Pulse => ToCore(wire.Pulse),
        Kind.Status => new StatusReport(wire.Status.Epoch, ToCore(wire.Status.Status)),
        Kind.Findings => new FindingsReport(wire.Findings.Run, wire.Findings.Step, ToCore(wire.Findings)),
        Kind.Proposal => ToCore(wire.Proposal),
        Kind.Acknowledgement => new Acknowledgement(wire.Acknowledgement.Run, ToCore(wire.Acknowledgement.Status)),
        Kind.Needs => MeshNeedMapping.ToCore(wire.Needs),
        Kind.NeedAnswer => MeshNeedMapping.ToCore(wire.NeedAnswer),
        Kind.Spells => MeshHoldMapping.ToCore(wire.Spells),
        Kind.Complaint => new Complaint(wire.Complaint.Epoch, wire.Complaint.Accused, ToCore(wire.Complaint.Misconduct)),
        _ => null,
    };

    private static Wire.Hello ToWire(Hello hello) => new()
    {
        Name = hello.Name,
        Address = hello.Address,
        Session = hello.Session,
        Devices = { hello.Devices.Select(device => new Wire.DeviceEntry { Id = device.Id, PowerKw = device.PowerKw, Fallback = device.Fallback.ToWire() }) },
        Status = ToWire(hello.Status),
        LastDispatchId = hello.LastDispatchId,
        Term = hello.Term.ToWire(),
        Wiring = hello.Wiring?.ToWire(),
        KnowsNeeds = hello.KnowsNeeds,
        KnowsHolds = hello.KnowsHolds,
        KnowsDetours = hello.KnowsDetours,
    };

    private static Hello ToCore(Wire.Hello hello)
    {
        var devices = hello.Devices.Select(device => new DeviceEntry(device.Id, device.PowerKw, device.Fallback.ToCore())).ToArray();
        return new Hello(hello.Name, hello.Address, hello.Session, devices, ToCore(hello.Status), hello.LastDispatchId)
        {
            Term = hello.Term.ToCore(),
            Wiring = hello.Wiring?.ToCore(),
            KnowsNeeds = hello.KnowsNeeds,
            KnowsHolds = hello.KnowsHolds,
            KnowsDetours = hello.KnowsDetours,
        };
    }

    private static Wire.Pulse ToWire(Pulse pulse)
    {
        var wire = new Wire.Pulse
        {
            Epoch = pulse.Epoch,
            LinksUp = { pulse.LinksUp },
            LinksCarried = { pulse.LinksCarried },
            Position = pulse.Position is { } position ? ToWire(position) : null,
        };
        if (pulse.EchoMs is { } echoMs)
        {
            wire.EchoMs = echoMs;
        }

        if (pulse.HeardMs is { } heardMs)
        {
            wire.HeardMs = heardMs;
        }

        return wire;
    }

    private static Pulse ToCore(Wire.Pulse pulse) =>
        new(pulse.Epoch, pulse.HasEchoMs ? pulse.EchoMs : null, [.. pulse.LinksUp], pulse.Position is { } position ? ToCore(position) : null)
        {
            HeardMs = pulse.HasHeardMs ? pulse.HeardMs : null,
            LinksCarried = [.. pulse.LinksCarried],
        };

    private static Wire.RunPosition ToWire(RunPosition position) =>
        new() { Run = position.Run, Progress = position.Progress, WaitingFor = { position.WaitingFor }, Broken = position.Broken };

    private static RunPosition ToCore(Wire.RunPosition position) => new(position.Run, position.Progress, [.. position.WaitingFor], position.Broken);

    private static Misconduct ToCore(Wire.Misconduct misconduct) => Enum.IsDefined((Misconduct)(misconduct - 1)) ? (Misconduct)(misconduct - 1) : Misconduct.BadValue;

    private static Wire.DeviceStatus ToWire(DeviceStatus status)
    {
        var wire = new Wire.DeviceStatus
        {
            Flags = MeshFlagColumns.Lower(status.Flags),
            NeedFlags = MeshFlagColumns.OfNeeds(status.Flags),
            MeasuredKw = { status.MeasuredKw },
            OverrideEnds = { status.OverrideEnds.Select(end => new Wire.OverrideEnd { Device = end.Device, EndsAtMs = end.EndsAtMs }) },
            UnderCommand = status.UnderCommand,
            Releasing = status.Releasing,
            Revision = status.Revision,
            DrawKw = { status.DrawKw },
            Advice = { status.Advice.Select(advice => new Wire.RelayAdvice { Device = advice.Device, Text = advice.Text }) },
            Readings = status.Readings.ToWire(),
            AllowanceSequence = status.AllowanceSequence,
            HoldLeftMs = status.HoldLeftMs,
            Flows = { status.Flows.Select(flow => new Wire.HandedFlow { Peer = flow.Peer, FlowKw = flow.FlowKw }) },
        };
        if (status.SheddingPrice is { } price)
        {
            wire.SheddingPrice = price;
        }

        return wire;
    }

    private static DeviceStatus ToCore(Wire.DeviceStatus? status)
    {
        if (status is null)
        {
            return new DeviceStatus([], [], [], UnderCommand: false);
        }

        OverrideEnd[] overrideEnds = [.. status.OverrideEnds.Select(end => new OverrideEnd(end.Device, end.EndsAtMs))];
        var flags = MeshFlagColumns.Join(status.Flags.Span, status.NeedFlags.Span);
        return new DeviceStatus(flags, [.. status.MeasuredKw], overrideEnds, status.UnderCommand)
        {
            Releasing = status.Releasing,
            Revision = status.Revision,
            DrawKw = [.. status.DrawKw],
            Advice = [.. status.Advice.Select(advice => new RelayAdvice(advice.Device, advice.Text))],
            Readings = status.Readings.ToCore(),
            AllowanceSequence = status.AllowanceSequence,
            SheddingPrice = status.HasSheddingPrice ? status.SheddingPrice : null,
            HoldLeftMs = status.HoldLeftMs,
            Flows = [.. status.Flows.Select(flow => new HandedFlow(flow.Peer, flow.FlowKw))],
        };
    }

    private static Wire.Proposal ToWire(Proposal proposal)
    {
        var bits = new byte[(proposal.On.Length + 7) / 8];
        new BitArray(proposal.On).CopyTo(bits, 0);
        return new()
        {
            Run = proposal.Run,
            DeviceCount = proposal.On.Length,
            On = UnsafeByteOperations.UnsafeWrap(bits),
            SentMessages = proposal.Messages,
            SentBytes = proposal.Bytes,
            Worths = proposal.Worths.ToWire(),
            Urgency = proposal.Urgency,
        };
    }

    private static Proposal ToCore(Wire.Proposal proposal)
    {
        if (proposal.DeviceCount is < 0 or > Limits.MaxDevices || proposal.On.Length != (proposal.DeviceCount + 7) / 8)
        {
            throw new InputException($"A proposal for {proposal.DeviceCount} devices has {proposal.On.Length} bytes of states.", "proposal.on");
        }

        var on = new bool[proposal.DeviceCount];
        new BitArray(proposal.On.ToByteArray()) { Length = on.Length }.CopyTo(on, 0);
        return new Proposal(proposal.Run, on, proposal.SentMessages, proposal.SentBytes)
        {
            Worths = proposal.Worths.ToCore(),
            Urgency = proposal.Urgency,
        };
    }

    private static Wire.FindingsReport ToWire(Findings findings, long run, int step) => new()
    {
        Run = run,
        Step = step,
        LowerBound = findings.LowerBound,
        Bracket = ToWire(findings.Bracket),
        Best = ToWire(findings.Best),
        Kept = findings.Kept is { } kept ? ToWire(kept) : null,
        Survey = findings.Survey is { } survey ? ToWire(survey) : null,
        Neurons = findings.Neurons?.ToWire(),
        Polish = findings.Polish is { } polish ? new() { PriceBound = polish.PriceBound } : null,
        Paper = findings.Paper?.ToWire(),
        Circuits = findings.Circuits?.ToWire(),
    };

    private static Findings ToCore(Wire.FindingsReport report) => report is { Bracket: { } bracket, Best: { } best }
        ? new(
            report.LowerBound,
            new PriceBracket(bracket.Low, bracket.High, bracket.BelowKw, bracket.InsideKw, bracket.Count, bracket.MeanPrice, bracket.PriceDeviation),
            ToCore(best),
            report.Survey is { } survey ? ToCore(survey) : null,
            report.Neurons?.ToCore(),
            report.Polish is { } polish ? new PolishFindings(polish.PriceBound) : null,
            report.Paper?.ToCore())
        {
            Kept = report.Kept is { } kept ? ToCore(kept) : null,
            Circuits = report.Circuits?.ToCore(),
        }
        : throw new InputException("Findings must have a bracket and a best choice.", "findings");

    private static Wire.SurveyFindings ToWire(SurveyFindings survey) => new()
    {
        Gamma = survey.Gamma,
        FreeCount = survey.FreeCount,
        FreeSizeKw = survey.FreeSizeKw,
        PowerSquaredSum = survey.PowerSquaredSum,
        MeanPrice = survey.MeanPrice,
    };

    private static SurveyFindings ToCore(Wire.SurveyFindings survey) =>
        new(survey.Gamma, survey.FreeCount, survey.FreeSizeKw, survey.PowerSquaredSum) { MeanPrice = survey.MeanPrice };

    private static Wire.Candidate ToWire(Candidate choice) =>
        new() { Number = choice.Number, Objective = choice.Cost, PowerKw = choice.PowerKw, Margin = choice.Margin };

    private static Candidate ToCore(Wire.Candidate choice) =>
        new(choice.Number, choice.Objective, choice.PowerKw, choice.Margin);

    private static Wire.PriceBracket ToWire(PriceBracket bracket) => new()
    {
        Low = bracket.Low,
        High = bracket.High,
        BelowKw = bracket.BelowKw,
        InsideKw = bracket.InsideKw,
        Count = bracket.Count,
        MeanPrice = bracket.MeanPrice,
        PriceDeviation = bracket.PriceDeviation,
    };
}
