using System.CommandLine;
using System.Globalization;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Text;
using NNNMesh.Protos.Dispatch.V1;
using NNNMesh.Protos.Mapping;

namespace NNNMesh.Cli.Operating;

internal sealed class DeviceCommand : ServerCommand
{
    private const string Conditions = "on, off, locked, overridden, unavailable, relay-fault, waiting or missing";

    private readonly Argument<string?> id = new("ID") { Description = "The device. Without it the devices are listed.", Arity = ArgumentArity.ZeroOrOne };
    private readonly Option<DeviceMode?> mode = CommonOptions.Parsed<DeviceMode?>("--mode", "on|off|auto", "Keep the device on or off, or hand it back to the dispatches.", text => ParseMode(text));
    private readonly Option<double?> duration = CommonOptions.Parsed<double?>("--for", "TIME", "End the override after this long: 90s, 30m, 2h or 1d. Default: never.", text => ParseSeconds(text));
    private readonly Option<bool> clearFault = new("--clear-fault")
    {
        Description = "End a trip or a weld that a person has seen to. The device may then switch on.",
    };

    private readonly Option<string?> search = new("--search") { HelpName = "TEXT", Description = "List only devices whose id or agent holds this text." };
    private readonly Option<string?> only = new("--only") { HelpName = "CONDITION", Description = $"List only devices that are {Conditions}." };
    private readonly Option<string?> circuit = new("--circuit")
    {
        HelpName = "ID",
        Description = "List only devices that are directly on this circuit.",
    };

    private readonly ListOutput output;

    public DeviceCommand()
        : base("device", "Shows or overrides one device, or lists them.", "nnnmesh device heater-7", "nnnmesh device heater-7 --mode off --for 2h", "nnnmesh device --only relay-fault")
    {
        Command.Arguments.Add(id);
        Array.ForEach<Option>([mode, duration, clearFault, search, only, circuit], Command.Options.Add);
        output = new ListOutput(Command);
    }

    protected override async Task RunAsync(ParseResult parse, DispatchService.DispatchServiceClient client, CancellationToken cancellation)
    {
        var (deviceId, newMode) = (parse.GetValue(id), parse.GetValue(mode));
        if (newMode is null ? parse.GetValue(duration) is not null : deviceId is null)
        {
            throw new InputException("An override needs a device and a mode, as in: nnnmesh device ID --mode off --for 2h");
        }

        if (deviceId is null && parse.GetValue(clearFault))
        {
            throw new InputException("--clear-fault needs a device, as in: nnnmesh device ID --clear-fault");
        }

        if (deviceId is null)
        {
            List(parse, client, cancellation);
            return;
        }

        var path = output.OutPath(parse);
        var device = newMode is null
            ? (await client.GetDeviceAsync(new GetDeviceRequest { Id = deviceId }, Soon(cancellation))).Device
            : (await client.OverrideDeviceAsync(OverrideOf(deviceId, newMode.Value, parse.GetValue(duration)), Soon(cancellation))).Device;

        // The mode goes first, so that a device that is to stay off does not start in between.
        if (parse.GetValue(clearFault))
        {
            device = (await client.ClearDeviceFaultAsync(new ClearDeviceFaultRequest { Id = deviceId }, Soon(cancellation))).Device;
        }

        if (newMode is DeviceMode.On or DeviceMode.Off && device.CircuitWait != CircuitWait.Unspecified)
        {
            Terminal.Warn(
                $"The override is set, but {Terminal.Safe(device.Id)} stays {Words.State(device.On)} until there is room "
                + $"on circuit {Terminal.Safe(device.Circuit)} and those above it.");
        }

        var fields = FieldsOf.Device(device);
        if (WantsJson(parse))
        {
            Terminal.PrintJson(fields.WriteTo);
        }
        else
        {
            var rows = Heading().Zip(RowOf(device), (label, text) => new[] { label, text }).ToList();
            rows.Insert(2, ["Circuit", device.Circuit]);
            Terminal.PrintTable(rows.FindAll(row => row[1].Length > 0));
        }

        if (path is not null)
        {
            ListOutput.Save(path, fields.WriteTo, fields, [fields]);
        }
    }

    private static DeviceMode ParseMode(string text) =>
        Enum.GetValues<DeviceMode>().Where(known => known.ToString().Equals(text, StringComparison.OrdinalIgnoreCase)).ToList() is [var found]
            ? found
            : throw new InputException($"--mode must be on, off or auto, but is {SafeText.Quote(text)}.");

    private static double ParseSeconds(string text)
    {
        var digits = text.TrimEnd("abcdefghijklmnopqrstuvwxyz".ToCharArray());
        var unitSeconds = text[digits.Length..] switch { "" or "s" => 1, "m" or "min" => 60, "h" => 3600, "d" => 86_400, _ => double.NaN };
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number * unitSeconds is > 0 and < double.PositiveInfinity
            ? number * unitSeconds
            : throw new InputException($"--for must be a time such as 90s, 30m, 2h or 1d, but is {SafeText.Quote(text)}.");
    }

    private static OverrideDeviceRequest OverrideOf(string deviceId, DeviceMode newMode, double? seconds) =>
        seconds is null ? new() { Id = deviceId, Mode = newMode.ToWire() } : new() { Id = deviceId, Mode = newMode.ToWire(), DurationSeconds = seconds.Value };

    private static string[] Heading() => ["Device", "Agent", "Power", "State", "Relay", "Mode", "Fallback", "Note"];

    private static string[] RowOf(DeviceStatus device) =>
    [
        device.Id,
        device.Agent,
        device.HasDrawPowerKw ? $"{Words.Power(device.DrawPowerKw)} drawn, {Words.Power(device.PowerKw)} listed" : Words.Power(device.PowerKw),
        Words.State(device.On),
        (device.RelayFault != RelayFault.Unspecified ? device.RelayFault.Name() : device.HasConfirmedOn ? Words.State(device.ConfirmedOn) : "unknown")
            + (device.HasMeasuredPowerKw ? $", {Words.Power(device.MeasuredPowerKw)}" : ""),
        FieldsOf.Name(device.Mode.ToCore()) + (device.OverrideEndTime is { } end ? $" until {Words.Time(end)}" : ""),
        FieldsOf.Name(device.Fallback.ToCore()),
        NoteOn(device),
    ];

    private static string NoteOn(DeviceStatus device) => device switch
    {
        { Missing: true } => "missing: the state is assumed",
        { Unavailable: true, RelayAdvice.Length: 0 } => "unavailable",
        { RelayFault: RelayFault.Tripped or RelayFault.Welded } => "see to the relay, then give --clear-fault",
        { RelayAdvice.Length: > 0 } => device.RelayAdvice,
        _ when CircuitWords.Wait(device) is { } wait => wait,
        { Locked: true } => "locked: a minimum time is running",
        { RelayFault: RelayFault.NoDraw, On: false } => "rests before it is tried again",
        { NeedHold: NeedHold.On } => "held on by its need or store",
        { NeedHold: NeedHold.Off } => "held off by its need or store",
        { HasDrawPowerKw: true } when Core.Mesh.Devices.DrawEstimate.DiffersWidely(device.DrawPowerKw, device.PowerKw) =>
            "draws far from its listed power",
        _ => "",
    };

    private void List(ParseResult parse, DispatchService.DispatchServiceClient client, CancellationToken cancellation)
    {
        var condition = parse.GetValue(only) ?? DeviceFilter.Unspecified.Name();
        var filter = Enum.GetValues<DeviceFilter>().Where(known => known.Name().Equals(condition, StringComparison.OrdinalIgnoreCase)).ToList() is [var found]
            ? found
            : throw new InputException($"--only must be {Conditions}, but is {SafeText.Quote(condition)}.");
        output.Print(parse, WantsJson(parse), new ListForm<DeviceStatus>("devices", new(), FieldsOf.Device, Heading(), RowOf), (size, token) =>
        {
            var request = new ListDevicesRequest
            {
                PageSize = size,
                PageToken = token,
                Search = parse.GetValue(search) ?? "",
                Filter = filter,
                Circuit = parse.GetValue(circuit) ?? "",
            };
            var page = client.ListDevices(request, Soon(cancellation));
            return (page.Devices, page.NextPageToken);
        });
    }
}
