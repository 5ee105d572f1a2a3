using System.CommandLine;
using NNNMesh.Cli.Embedding;
using NNNMesh.Cli.Shell;
using NNNMesh.Cli.Solving;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Cli.Operating;

internal sealed class DispatchCommand
{
    private const double LongestSeconds = 3600;

    private static readonly TimeSpan HoldPoll = TimeSpan.FromMilliseconds(500);

    private readonly Option<double> target = CommonOptions.Target();
    private readonly Option<double?> gamma = CommonOptions.Gamma();
    private readonly Option<Method> method = CommonOptions.Method(Method.NnnDFast, Method.NnnDFast, Method.NnnD, Method.NnnDDa);
    private readonly Option<ulong> seed = CommonOptions.Seed();
    private readonly Option<bool> noPolish = new("--no-polish") { Description = "End nnn-d-fast with the dynamics' own answer." };
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Decide, but switch nothing." };

    private readonly Option<double?> deadline = CommonOptions.Number(
        "--deadline", "End within this many seconds. Default: 60 with --server (600 for nnn-d and nnn-d-da), and else an hour.", 0.001, LongestSeconds);

    private readonly Option<double?> hold = CommonOptions.Number(
        "--hold",
        "Keep the target for this many seconds: dispatch it again whenever the fleet changes. "
        + "If the dispatcher is lost, the agents keep it among themselves. Default: 0.",
        0,
        Core.Mesh.Dispatching.Hold.LongestMs / 1000.0);

    private readonly Option<string?> requestId = new("--request-id") { HelpName = "TEXT", Description = "Makes a retry safe: a repeat returns the first result, and switches nothing." };
    private readonly ResultOutput output;
    private readonly ServerOptions server;
    private readonly MeshFlags mesh;
    private readonly AnnealingFlags annealing;
    private readonly FleetInput fleet;

    public DispatchCommand()
    {
        Command = new Command("dispatch", "Has the agents decide which devices are on, and switches them.")
        {
            target, gamma, method, seed, noPolish, dryRun, deadline, hold, requestId,
        };
        output = new ResultOutput(Command);
        server = new ServerOptions(Command, "The dispatcher of a running mesh, in place of FLEET.");
        mesh = new MeshFlags(Command);
        annealing = new AnnealingFlags(Command);
        fleet = FleetInput.AsArgument(Command, required: false, takesCircuits: true, takesNeeds: true);
        Command.WithExample(
            "nnnmesh dispatch fleet.csv --target 110",
            "nnnmesh dispatch fleet.csv --target 1.5MW --hosts 8 --topology ring --json",
            "nnnmesh dispatch fleet.csv --circuits circuits.csv --target 110",
            "nnnmesh dispatch fleet.csv --needs needs.csv --time-zone Europe/Berlin --target 110",
            "nnnmesh dispatch --server 127.0.0.1:7400 --target 110 --dry-run",
            "nnnmesh dispatch --server 127.0.0.1:7400 --target 110 --hold 3600");
        Command.SetAction(RunAsync);
    }

    public Command Command { get; }

    private Task RunAsync(ParseResult parse, CancellationToken cancellation) => (fleet.Path(parse) is not null, server.IsGiven(parse)) switch
    {
        (true, false) => OnEmbeddedMeshAsync(parse, cancellation),
        (false, true) => OnRunningMeshAsync(parse, cancellation),
        (true, true) => throw new InputException("Give a fleet file or --server, not both: a running mesh has its own fleet."),
        _ => throw new InputException("Give a fleet file for an embedded mesh, or --server URL for a running one."),
    };

    private async Task OnEmbeddedMeshAsync(ParseResult parse, CancellationToken cancellation)
    {
        var (options, printer) = (annealing.Read(parse, parse.GetValue(method)), output.Prepare(parse));
        var file = fleet.Read(parse);
        var devices = file.Devices;
        MeshFlags.RefuseUnfit(parse.GetValue(method), polishes: !parse.GetValue(noPolish), file);
        var meshOptions = mesh.Read(parse, file, simulateRelays: parse.GetValue(dryRun));
        await using var embedded = await EmbeddedMesh.StartAsync(devices, meshOptions, cancellation);

        // Needs hold devices that the fleet file leaves free, so the file no longer gives the reach.
        var reach = meshOptions.Needs is { IsEmpty: false } ? ReachOf(await StatusAsync(embedded.Client, cancellation)) : null;

        var request = RequestOf(parse, options with { Curvatures = FleetSplit.InAgentOrder(options.Curvatures, embedded.Hosts) }, LongestSeconds);
        var (record, answer) = await new DispatchCall(embedded.Client).RunAsync(request, cancellation);
        answer.Warn(record);
        var hasNeeds = meshOptions.Needs is { IsEmpty: false } || record.Urgency != 0;
        if (hasNeeds)
        {
            await NeedWarnings.LookAsync(embedded.Client);
        }

        printer.Print(answer.Report(record, devices, hasNeeds) with { Reach = reach });
        if (request.Settings.HoldSeconds > 0)
        {
            await StayForHoldAsync(embedded.Client, cancellation);
        }
    }

    private static async Task<MeshStatus> StatusAsync(
        DispatchService.DispatchServiceClient client, CancellationToken cancellation) =>
        (await client.GetStatusAsync(new GetStatusRequest(), ServerCommand.Soon(cancellation))).Status;

    private static Reach? ReachOf(MeshStatus status)
    {
        var devices = status.Devices;
        var nowKw = RealPower.CountedKw(devices);
        return status.Ready ? new Reach(nowKw - devices.RoomDownKw, nowKw + devices.RoomUpKw) : null;
    }

    /// <summary>An embedded mesh can keep a target only for as long as the tool runs.</summary>
    private static async Task StayForHoldAsync(DispatchService.DispatchServiceClient client, CancellationToken cancellation)
    {
        async Task<HeldTarget?> ReadAsync() => (await client.GetStatusAsync(new GetStatusRequest(), cancellationToken: cancellation)).Status.Hold;

        if (await ReadAsync() is { } held)
        {
            Terminal.Note($"Keeping the target until {Words.Time(held.EndTime)}; Ctrl-C stops.");
            while (await ReadAsync() is not null)
            {
                await Task.Delay(HoldPoll, cancellation);
            }
        }
    }

    private async Task OnRunningMeshAsync(ParseResult parse, CancellationToken cancellation)
    {
        mesh.RefuseAny(parse, fleet);
        var (request, printer) = (RequestOf(parse, annealing.Read(parse, parse.GetValue(method))), output.Prepare(parse));
        using var channel = server.Connect(parse);
        var client = new DispatchService.DispatchServiceClient(channel);

        // Asked first, because the dispatch itself starts minimum times.
        var before = await StatusAsync(client, cancellation);
        if (before.Devices.RelayFaultCount > 0)
        {
            await new RelayWarnings(client).LookAsync(cancellation);
        }

        // A dispatcher of version 1.0 would skip the field, and say nothing. It gives no range of power either.
        if (request.Settings.HoldSeconds > 0 && !before.Devices.HasMinPowerKw)
        {
            throw new CommandException($"The dispatcher is of version {before.Version}, which cannot hold a target. Nothing was switched.");
        }

        if (request.Settings.Annealing?.Schedule == Protos.Type.V1.AnnealingSchedule.Adaptive && !before.Devices.HasMinPowerKw)
        {
            throw new CommandException($"The dispatcher is of version {before.Version}, which has no adaptive schedule. Nothing was switched.");
        }

        var (record, answer) = await new DispatchCall(client).RunAsync(request, cancellation);
        answer.Warn(record);
        if (before.Needs is not null)
        {
            await NeedWarnings.LookAsync(client);
        }

        printer.Print(answer.Report(record, hasNeeds: before.Needs is not null) with { Reach = ReachOf(before) });
    }

    private DispatchRequest RequestOf(ParseResult parse, AnnealingOptions options, double? usualDeadlineSeconds = null)
    {
        var settings = new DispatchSettings
        {
            TargetKw = parse.GetValue(target),
            Method = parse.GetValue(method).ToWire(),
            Seed = parse.GetValue(seed),
            Annealing = parse.GetValue(method) == Method.NnnDFast ? null : options.ToWire(),
            SkipPolish = parse.GetValue(noPolish),
            DryRun = parse.GetValue(dryRun),
            HoldSeconds = parse.GetValue(hold) ?? 0,
        };
        if (parse.GetValue(gamma) is { } weight)
        {
            settings.Gamma = weight;
        }

        if ((parse.GetValue(deadline) ?? usualDeadlineSeconds) is { } seconds)
        {
            settings.DeadlineSeconds = seconds;
        }

        return new DispatchRequest { Settings = settings, RequestId = parse.GetValue(requestId) ?? "" };
    }
}
