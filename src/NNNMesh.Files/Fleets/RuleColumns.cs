using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Modbus;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Fleets;

/// <summary>Reads the optional columns: how a device may be switched, and through which relay.</summary>
internal sealed class RuleColumns(Table table, FleetColumns columns, MoneyColumns money, NumberReader numbers, FileErrors errors)
{
    public const double LongestMinimumSeconds = 366 * 86_400;

    private const int LongestTopic = 1024;

    private readonly Dictionary<string, string> hosts = [];
    private readonly Dictionary<string, int> relayLines = [];
    private bool hasWarnedOfTopic;

    public Device Read(Row row, string id, double powerKw, double cost)
    {
        if (!columns.HasOptional)
        {
            return new Device(id, powerKw, cost);
        }

        var device = new Device(id, powerKw, cost)
        {
            BaseCost = money.ReadOptional(row, FleetField.BaseCost),
            IsOn = Has(row, FleetField.State, out var word) && (Keywords.State(word) ?? Refuse<bool>(row, FleetField.State, "on, off, yes, no, true, false, 1 or 0")),
            Mode = Has(row, FleetField.Mode, out word) ? Keywords.Mode(word) ?? Refuse<DeviceMode>(row, FleetField.Mode, "auto, on or off") : default,
            Fallback = Has(row, FleetField.Fallback, out word) ? Keywords.FallbackOf(word) ?? Refuse<Fallback>(row, FleetField.Fallback, "hold, on or off") : default,
            MinOnSeconds = ReadSeconds(row, FleetField.MinOn),
            MinOffSeconds = ReadSeconds(row, FleetField.MinOff),
            SwitchCost = money.ReadOptional(row, FleetField.SwitchCost),
            Host = ReadName(row, FleetField.Host, Limits.MaxIdLength) is { } host ? Shared(host) : null,
            Driver = Has(row, FleetField.Driver, out word) ? Keywords.Driver(word) ?? Refuse<string>(row, FleetField.Driver, DriverChoices) : null,
            Topic = ReadName(row, FleetField.Topic, LongestTopic),
            UseListedPower = Has(row, FleetField.UseListedPower, out word)
                && (Keywords.State(word) ?? Refuse<bool>(row, FleetField.UseListedPower, "yes or no")),
        };
        CheckRelay(row, device);
        return device;
    }

    private static string DriverChoices =>
        $"one of {string.Join(", ", Keywords.Drivers)}, or name a channel: "
        + "tasmota:1 to tasmota:32, shelly:0 to shelly:32, ocpp:1 to ocpp:32, or an endpoint such as zigbee2mqtt:l1";

    private static string? TopicFault(string? driver, string topic)
    {
        if (driver != Keywords.Modbus)
        {
            return Keywords.IsOcpp(driver) ? (topic.Contains('/') ? "must be the charger's identity alone, with no slash." : null)
                : topic.AsSpan().ContainsAny('+', '#') ? "has an MQTT wildcard (+ or #). Name one relay."
                : null;
        }

        try
        {
            ModbusTopic.Parse(topic);
            return null;
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }

    private bool Has(Row row, FleetField field, out ReadOnlySpan<char> cell) => !(cell = row[columns[field]]).IsEmpty;

    private T? Refuse<T>(Row row, FleetField field, string choices)
    {
        errors.Add(row, columns[field], $"{SafeText.Quote(row[columns[field]])} must be {choices}. If the column is about something else, give --ignore-columns.");
        return default;
    }

    private string Shared(string host) => hosts.TryAdd(host, host) ? host : hosts[host];

    private string? ReadName(Row row, FleetField field, int longest)
    {
        var name = Has(row, field, out _) ? table.Text(row, columns[field])?.Trim() : null;
        if (name is not null && (name.Length > longest || name.Any(char.IsControl)))
        {
            errors.Add(row, columns[field], $"{SafeText.Quote(name)} must have at most {longest} characters, and no control characters.");
        }

        return name;
    }

    private double ReadSeconds(Row row, FleetField field)
    {
        if (!Has(row, field, out var cell))
        {
            return 0;
        }

        // Only h:mm:ss is plain: 2:00 could be two minutes or two hours.
        var units = Units.None;
        if (cell.Count(':') != 2 || !ClockText.TryParse(cell, out var seconds))
        {
            if (!numbers.TryRead(row, columns[field], out seconds, out units))
            {
                return 0;
            }

            seconds *= units.Seconds ?? columns.NameOf(field).Units.Seconds ?? 1;
        }

        if (seconds is < 0 or > LongestMinimumSeconds || (units.Seconds is null && !units.IsNone))
        {
            errors.Add(row, columns[field], $"The minimum time {SafeText.Quote(cell)} must be from zero to a year, in seconds or with a unit such as min or h.");
        }

        return seconds;
    }

    private void CheckRelay(Row row, Device device)
    {
        var (topicColumn, isReal) = (columns[FleetField.Topic], device.Driver is not (null or Keywords.Simulated));
        if (device.Topic is null)
        {
            if (isReal)
            {
                errors.Add(row, topicColumn < 0 ? columns[FleetField.Driver] : topicColumn, $"The driver {device.Driver} needs the relay's topic.");
            }
        }
        else if (TopicFault(device.Driver, device.Topic) is { } fault)
        {
            errors.Add(row, topicColumn, $"The topic {SafeText.Quote(device.Topic)} {fault}");
        }
        else if (isReal && $"{device.Host}\n{Keywords.WithChannel(device.Driver!)}\n{device.Topic}" is var relay && !relayLines.TryAdd(relay, row.Line))
        {
            errors.Add(row, topicColumn, $"The topic {SafeText.Quote(device.Topic)} is also on line {relayLines[relay]}, and one relay cannot be two devices.");
        }
        else if (device.Driver is null && row[columns[FleetField.Driver]].IsEmpty && !hasWarnedOfTopic)
        {
            hasWarnedOfTopic = true;
            errors.Warn(row.Line, "A device with a topic but no driver is simulated: no relay is switched.");
        }
    }
}
