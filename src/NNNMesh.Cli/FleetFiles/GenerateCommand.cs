using System.CommandLine;
using NNNMesh.Cli.Shell;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Circuits;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Output;
using NNNMesh.Files.Signals;
using NNNMesh.Files.Text;

namespace NNNMesh.Cli.FleetFiles;

/// <summary>Writes a seeded fleet of a known family, a ring over such a fleet, a regulation signal, or a scenario.</summary>
internal sealed class GenerateCommand : Command
{
    private const int UsualDevices = 50;
    private const double SignalStepSeconds = 2;

    private readonly Argument<string> family = new("FAMILY")
    {
        Description = "A fleet: paper, tight, homes or signed. Or ring, a graph over a generated fleet; or signal, a fast "
            + "regulation signal; or garage or heaters, a fleet with its needs and a signal in files beside it.",
    };

    private readonly Option<int?> devices = CommonOptions.Count("--devices", $"The number of devices. Default: {UsualDevices}.", 1, Limits.MaxDevices);
    private readonly Option<double?> minOn = CommonOptions.Number("--min-on", "Every device's minimum time on, in seconds.", 0, RuleColumns.LongestMinimumSeconds);
    private readonly Option<double?> minOff = CommonOptions.Number("--min-off", "Every device's minimum time off, in seconds.", 0, RuleColumns.LongestMinimumSeconds);
    private readonly Option<double?> switchCost = CommonOptions.Number("--switch-cost", "Every device's cost of a change of state.", 0, Limits.MaxMagnitude);
    private readonly Option<double?> hours = CommonOptions.Number("--hours", "The signal's length; it has a value every 2 s. Default: 1.", 0.01, 24 * 31);
    private readonly Option<double?> mileage = CommonOptions.Number("--mileage", $"How many times its range the signal travels in an hour. Default: {FastSignal.UsualMileage}.", 1, 200);
    private readonly Option<ulong> seed = CommonOptions.Seed();
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly OutputFile output;
    private readonly OutputFile circuitsOutput;

    public GenerateCommand()
        : base("generate", "Writes a seeded fleet and prints its family's target and gamma, or writes a graph or a signal.")
    {
        Arguments.Add(family);
        output = new OutputFile(this, "The file to write: CSV, or for a fleet JSON when the name ends in .json.", required: true);
        circuitsOutput = new OutputFile(
            this, "For homes: also write circuits for them: houses, feeders and transformers.", "--circuits-out");
        foreach (var option in (Option[])[devices, minOn, minOff, switchCost, hours, mileage, seed, json])
        {
            Options.Add(option);
        }

        this.WithExample("nnnmesh generate homes --devices 1000 --min-on 120 --min-off 120 --out fleet.csv", "nnnmesh generate signal --hours 8 --out signal.csv");
        SetAction(Run);
    }

    private void Run(ParseResult parse)
    {
        var name = parse.GetRequiredValue(family).ToLowerInvariant();
        var recipe = FleetFamily.All.FirstOrDefault(known => known.Name == name);
        var isScenario = name is Scenario.Garage or Scenario.Heaters;
        if (recipe is null && !isScenario && name is not ("ring" or "signal"))
        {
            var fleets = string.Join(", ", FleetFamily.All.Select(known => known.Name));
            throw new InputException($"Unknown family {SafeText.Quote(name)}. Choose {fleets}, garage, heaters, ring or signal.");
        }

        Option[] foreign = name == "signal" ? [devices, minOn, minOff, switchCost]
            : recipe is null ? [hours, mileage, minOn, minOff, switchCost]
            : [hours, mileage];
        if (foreign.FirstOrDefault(option => parse.GetResult(option) is not null) is { } misplaced)
        {
            throw new InputException($"{misplaced.Name} does not apply to {name}.");
        }

        if (circuitsOutput.CheckTable(parse) is not null && name != FleetFamily.Homes.Name)
        {
            throw new InputException($"--circuits-out does not apply to {name}: its limits are made for homes.");
        }

        var path = output.CheckTable(parse, allowJson: recipe is not null)!;
        var (summary, figures) = recipe is not null ? WriteFleet(parse, recipe, path)
            : isScenario ? WriteScenario(parse, name, path)
            : name == "ring" ? WriteRing(parse, path)
            : WriteSignal(parse, path);
        if (parse.GetValue(json))
        {
            Terminal.PrintJson(fields => Array.ForEach(figures, figure => fields.WriteNumber(figure.Name, figure.Value)));
        }
        else
        {
            Terminal.Print(summary);
        }
    }

    private (string, (string Name, double Value)[]) WriteFleet(ParseResult parse, FleetFamily recipe, string path)
    {
        var fleet = recipe.Generate(parse.GetValue(devices) ?? UsualDevices, parse.GetValue(seed));
        var (onSeconds, offSeconds, cost) = (parse.GetValue(minOn) ?? 0, parse.GetValue(minOff) ?? 0, parse.GetValue(switchCost) ?? 0);
        var written = onSeconds + offSeconds + cost == 0
            ? fleet.Devices
            : [.. fleet.Devices.Select(device =>
                device with { MinOnSeconds = onSeconds, MinOffSeconds = offSeconds, SwitchCost = cost })];
        var summary = $"Wrote {FleetBuilder.Describe(written)}, to {Terminal.Safe(path)}.";
        (string, double)[] size = [("devices", written.Count), ("powerKw", written.Sum(device => device.PowerKw))];
        if (circuitsOutput.Check(parse) is not { } circuitsPath)
        {
            FleetWriter.Write(path, written);
            return (
                $"{summary}\nThe family's goal is --target {fleet.TargetKw} --gamma {fleet.Gamma}",
                [.. size, ("targetKw", fleet.TargetKw), ("gamma", fleet.Gamma)]);
        }

        var streets = GeneratedStreets.Of(written, parse.GetValue(seed));
        FleetWriter.Write(path, streets.Devices);
        CircuitsWriter.Write(circuitsPath, streets.Circuits);
        return (
            $"{summary}\nWrote {streets.Circuits.Length} circuits to {Terminal.Safe(circuitsPath)}.\n"
                + $"A goal that they can carry is --target {streets.TargetKw} --gamma {fleet.Gamma}",
            [.. size, ("circuits", streets.Circuits.Length), ("targetKw", streets.TargetKw), ("gamma", fleet.Gamma)]);
    }

    private (string, (string Name, double Value)[]) WriteScenario(ParseResult parse, string name, string path)
    {
        var scenario = Scenario.Of(name, parse.GetValue(devices), parse.GetValue(seed));
        return (
            ScenarioFiles.Write(scenario, path),
            [("devices", scenario.Devices.Length), ("baseKw", scenario.BaseKw), ("rangeKw", scenario.RangeKw)]);
    }

    private (string, (string Name, double Value)[]) WriteRing(ParseResult parse, string path)
    {
        // Every family names its devices alike.
        var ring = FleetFamily.Homes.Generate(parse.GetValue(devices) ?? UsualDevices, 0).Devices;
        var edges = ring.Count > 2 ? ring.Count : ring.Count - 1;
        CsvWriter.Write(path, ["from", "to"], csv =>
        {
            for (var i = 0; i < edges; i++)
            {
                csv.Text(ring[i].Id).Text(ring[(i + 1) % ring.Count].Id).EndRow();
            }
        });
        return ($"Wrote a ring of {ring.Count} devices to {Terminal.Safe(path)}.", [("devices", ring.Count), ("edges", edges)]);
    }

    private (string, (string Name, double Value)[]) WriteSignal(ParseResult parse, string path)
    {
        var count = (int)Math.Round((parse.GetValue(hours) ?? 1) * 3600 / SignalStepSeconds);
        var values = FastSignal.Generate(count, SignalStepSeconds, parse.GetValue(mileage) ?? FastSignal.UsualMileage, parse.GetValue(seed));
        CsvWriter.Write(path, ["time_s", "signal"], csv =>
        {
            for (var i = 0; i < count; i++)
            {
                csv.Number(i * SignalStepSeconds).Number(values[i]).EndRow();
            }
        });
        var travelled = FastSignal.MileagePerHour(values, SignalStepSeconds);
        return (
            $"Wrote {count} values, {SignalStepSeconds} s apart, to {Terminal.Safe(path)}. The signal travels {travelled:0.#} times its range an hour.",
            [("steps", count), ("stepSeconds", SignalStepSeconds), ("mileagePerHour", travelled)]);
    }
}
