using System.CommandLine;
using NNNMesh.Agent.Relays;
using NNNMesh.Cli.Embedding;
using NNNMesh.Cli.Operating;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Input;
using NNNMesh.Core.Methods;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;
using WindowCounts = NNNMesh.Core.Mesh.Needs.NeedTotals;

namespace NNNMesh.Cli.Tracking;

internal sealed class TrackCommand
{
    private readonly Option<double> basePower = CommonOptions.Power("--base", "The power at signal 0.");
    private readonly Option<double> range = CommonOptions.Power("--range", "What signal 1 adds to it.");
    private readonly Option<double?> gamma = CommonOptions.Gamma();
    private readonly Option<Method> method = CommonOptions.Method(Method.NnnDFast, Method.NnnDFast, Method.NnnD, Method.NnnDDa);
    private readonly Option<ulong> seed = CommonOptions.Seed();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Reach no relay. An embedded mesh simulates them; a running one only decides." };
    private readonly SignalFlags signal;
    private readonly MeterFlags meter;
    private readonly OutputFile response;
    private readonly OutputFile switchLog;
    private readonly OutputFile plot;
    private readonly ServerOptions server;
    private readonly MeshFlags mesh;
    private readonly FleetInput fleet;
    private readonly NeedFlags needs;

    public TrackCommand()
    {
        Command = new Command("track", "Follows a regulation signal: the target is base + range × signal.") { basePower, range, gamma, method, seed, dryRun, json };
        signal = new SignalFlags(Command);
        meter = new MeterFlags(Command);
        range.Required = false;
        response = new OutputFile(Command, "Write time_s,target_kw,power_kw for each step.");
        switchLog = new OutputFile(Command, "Write time_s,id,state for each switch.", "--switch-log");
        plot = new OutputFile(Command, "Draw the target against the delivered power, as SVG.", "--plot");
        server = new ServerOptions(Command, "The dispatcher of a running mesh, in place of --fleet.");
        fleet = FleetInput.AsOption(Command, takesCircuits: true, takesNeeds: true);
        needs = new NeedFlags(Command, fleet);
        mesh = new MeshFlags(Command);
        Command.WithExample(
            "nnnmesh track signal.csv --fleet fleet.csv --base 2.7MW --range 800 --speed max --plot response.svg",
            "nnnmesh track signal.csv --fleet garage.csv --needs cars.csv --base 44 --range 30 --speed max",
            "nnnmesh track - --server 127.0.0.1:7400 --base 110 --range 30",
            "nnnmesh track --fleet fleet.csv --base 0 --meter grid/power --mqtt-url mqtt://127.0.0.1");
        Command.SetAction(RunAsync);
    }

    public Command Command { get; }

    private async Task<int> RunAsync(ParseResult parse, CancellationToken cancellation)
    {
        if ((fleet.Path(parse) is not null) == server.IsGiven(parse))
        {
            throw new InputException("Give either --fleet FLEET for an embedded mesh, or --server URL for a running one.");
        }

        if (!signal.IsGiven(parse) && !meter.IsGiven(parse))
        {
            throw new InputException("Give a signal file, or - for standard input. Only with --meter may it be left out.");
        }

        if (signal.IsGiven(parse) && parse.GetResult(range) is not { Implicit: false })
        {
            throw new InputException("--range is required: what a signal of 1 adds to the base.");
        }

        needs.RefuseStrayStart(parse);
        using var responseFile = CsvFile.Open(response.CheckTable(parse, allowJson: false), "time_s", "target_kw", "power_kw");
        using var switchFile = CsvFile.Open(switchLog.CheckTable(parse, allowJson: false), "time_s", "id", "state");
        var record = new TrackRecord(parse.GetValue(basePower), parse.GetValue(range), responseFile, plot.Check(parse) is { } picture ? new ResponsePlot(picture) : null);
        var feed = signal.Open(parse, record.TargetKw);
        await using var site = OpenMeter(parse, feed);
        var run = new Run(feed, record, switchFile, site);
        await (server.IsGiven(parse) ? OnRunningMeshAsync(parse, run, cancellation) : OnEmbeddedMeshAsync(parse, run, cancellation));
        return signal.RefusedLines > 0 ? throw new InputException($"{signal.RefusedLines} line(s) of standard input were refused.")
            : record.Steps == 0 ? throw new InputException("Standard input ended without a value.")
            : record.CompletedSteps == 0 ? throw new CommandException("No dispatch completed.")
            : ExitCode.Done;
    }

    private SiteMeter? OpenMeter(ParseResult parse, SignalFeed feed)
    {
        if (meter.Read(parse, () => mesh.ReadBroker(parse)) is not { } settings)
        {
            return null;
        }

        return feed.Speed is null or 1 && !parse.GetValue(dryRun)
            ? new SiteMeter(settings)
            : throw new InputException("A meter shows what really switches, in real time, so --meter cannot go with --speed or --dry-run.");
    }

    private async Task OnEmbeddedMeshAsync(ParseResult parse, Run run, CancellationToken cancellation)
    {
        var feed = run.Feed;
        var file = fleet.ReadWithoutNeeds(parse);
        var devices = file.Devices;
        MeshFlags.RefuseUnfit(parse.GetValue(method), polishes: true, file);
        var hasRelays = !parse.GetValue(dryRun) && devices.Any(RelayDrivers.IsReal);
        if (hasRelays && feed.Speed is not (null or 1))
        {
            throw new InputException("This fleet has real relays, whose minimum times run in real time. Leave out --speed, or add --dry-run.");
        }

        var isRealTime = hasRelays || feed.Speed is null;
        var tracked = needs.Read(parse, file, feed, isNow: isRealTime || run.Site is not null);
        var clock = isRealTime
            ? TrackClock.InRealTime()
            : TrackClock.OnSignal(tracked?.ZeroUnixMs ?? TrackClock.UnixNowMs, feed.FirstSeconds);
        var replaysNeeds = !isRealTime && tracked is { Table.IsEmpty: false };
        feed.FillsGaps = replaysNeeds;
        var switches = new SwitchLog(run.SwitchFile, clock, hasCircuits: file.Circuits.Count > 0);
        var flagged = mesh.Read(parse, file, simulateRelays: parse.GetValue(dryRun));
        var options = flagged with
        {
            Needs = tracked?.Table,
            ClockStepMs = isRealTime ? 0 : TrackClock.MsOf(feed.StepSeconds),
            ConfigureAgent = agent =>
                flagged.ConfigureAgent(agent) with { DeviceClock = clock.DeviceMs, OnSwitch = switches.Add },
        };
        await using var embedded = await EmbeddedMesh.StartAsync(devices, options, cancellation);
        using var stream = new TargetStream(embedded.Client, RequestOf(parse, onlyDecide: false), onShare: null);
        async Task<WindowCounts?> CountNeedsAsync() =>
            tracked is null ? null : await NeedTally.AtEndAsync(embedded.Client, clock, feed.StepSeconds, devices, tracked.Table);

        var meters = new FleetMeters(embedded.Client, mayHaveMeters: hasRelays);
        var followed = new Followed(stream, switches, meters, CountNeedsAsync) { ReplaysNeeds = replaysNeeds };
        await FollowAsync(parse, run, followed, cancellation);
    }

    private async Task OnRunningMeshAsync(ParseResult parse, Run run, CancellationToken cancellation)
    {
        mesh.RefuseAny(parse, fleet, allowsBroker: run.Site is not null);
        if (run.Feed.Speed is not (null or 1))
        {
            Terminal.Note("A running mesh counts minimum times in real time, whatever the --speed.");
        }

        var switches = new SwitchLog(run.SwitchFile, TrackClock.OnSignal(TrackClock.UnixNowMs));
        using var channel = server.Connect(parse);
        var client = new DispatchService.DispatchServiceClient(channel);
        using var stream = new TargetStream(client, RequestOf(parse, parse.GetValue(dryRun)), switches.Add);

        // In a dry run the meters show a fleet that does not follow.
        var meters = new FleetMeters(client, mayHaveMeters: !parse.GetValue(dryRun));
        var followed = new Followed(stream, switches, meters, () => NeedTally.AskAsync(client));
        Task FollowSignalAsync() => FollowAsync(parse, run, followed, cancellation);
        await new RelayWarnings(client).LookDuringAsync(FollowSignalAsync, cancellation);
    }

    /// <summary>However the run ends, what it has done so far is written and shown.</summary>
    private async Task FollowAsync(ParseResult parse, Run run, Followed followed, CancellationToken cancellation)
    {
        var record = run.Record;
        var switches = followed.Switches;
        try
        {
            var tracker = new Tracker(run.Feed, followed.Stream, record, switches, followed.Meters, run.Site)
            {
                AwaitsLateStarts = followed.ReplaysNeeds,
            };
            await tracker.RunAsync(cancellation);
        }
        finally
        {
            if (record.CompletedSteps > 0 || switches.Count > 0)
            {
                switches.Finish();
                record.Finish();
                record.Print(switches, await followed.CountNeedsAsync(), parse.GetValue(json));
            }
        }
    }

    private TrackRequest RequestOf(ParseResult parse, bool onlyDecide)
    {
        var settings = new DispatchSettings { Method = parse.GetValue(method).ToWire(), Seed = parse.GetValue(seed), DryRun = onlyDecide };
        if (parse.GetValue(gamma) is { } weight)
        {
            settings.Gamma = weight;
        }

        // Under a meter the fleet's targets are not the signal's, so the console cannot score them by its scale.
        var scale = meter.IsGiven(parse)
            ? null
            : new SignalScale { BaseKw = parse.GetValue(basePower), RangeKw = parse.GetValue(range) };
        return new TrackRequest { Settings = settings, SignalScale = scale };
    }

    private sealed record Run(SignalFeed Feed, TrackRecord Record, CsvFile? SwitchFile, SiteMeter? Site);

    /// <summary>What ties a run to its mesh.</summary>
    private sealed record Followed(
        TargetStream Stream, SwitchLog Switches, FleetMeters Meters, Func<Task<WindowCounts?>> CountNeedsAsync)
    {
        public bool ReplaysNeeds { get; init; }
    }
}
