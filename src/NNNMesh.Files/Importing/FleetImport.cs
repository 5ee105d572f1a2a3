using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Fleets;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Tables;

namespace NNNMesh.Files.Importing;

/// <summary>A fleet made from a power-system model. Each unit is off or at full output, and its cost is for an hour.</summary>
/// <param name="LeftOut">What the model holds and the fleet does not.</param>
internal sealed record FleetImport(string Format, IReadOnlyList<Device> Devices, IReadOnlyList<string> LeftOut)
{
    private static readonly string[] FleetOnlyFlags =
        ["power-column", "cost-column", "ignore-columns", "power-unit", "price-per", "cost-scale"];

    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>Tells the format from the content. A file that is no model is read as an ordinary fleet file.</summary>
    /// <param name="dropRules">Leave out must-run flags, initial states and minimum times.</param>
    public static FleetImport Read(string path, bool dropRules, FleetReadOptions options) => FileErrors.Gather(path, errors =>
    {
        using var file = FileFormats.Open(path);
        var import = ReadAnyFormat(file, options, errors) is { } read ? read with { Warnings = errors.Warnings } : null;
        if (import is { Devices.Count: 0 } && !errors.Any)
        {
            errors.Add(1, -1, "The fleet is empty: the file has no unit that can run.");
        }

        return import is null || !dropRules ? import : import with
        {
            Devices = [.. import.Devices.Select(device => device with { IsOn = false, Mode = DeviceMode.Auto, MinOnSeconds = 0, MinOffSeconds = 0 })],
            LeftOut = [.. import.LeftOut, "must-run flags, initial states and minimum times, as asked"],
        };
    });

    /// <summary>A line on units that were left out, or no line when there are none.</summary>
    public static string[] Counted(int count, string before, string after = "") => count == 0 ? [] : [$"{count} {before}{(count == 1 ? "unit" : "units")}{after}"];

    private static FleetImport? ReadAnyFormat(Stream file, FleetReadOptions options, FileErrors errors)
    {
        if (ReadModel(file, options, errors) is not { } model)
        {
            return FleetReader.Read(file, options, errors) is { } fleet ? new FleetImport("a fleet file", fleet.Devices, []) : null;
        }

        return Array.Find(FleetOnlyFlags, IsMisplaced) is { } given
            ? throw new InputException($"--{given} does not apply to a {model.Format} file, whose columns and units are fixed.")
            : model;

        bool IsMisplaced(string flag) =>
            options[flag] is not null && (flag, model.Format) is not ("power-column", PypsaImporter.Format);
    }

    private static FleetImport? ReadModel(Stream file, FleetReadOptions options, FileErrors errors)
    {
        var text = FileFormats.IsWorkbook(file) ? null : new TextFile(file, options.Table);
        if (text is not null && FileFormats.IsJson(text.Head) && PglibImporter.Read(new JsonText(text), errors) is { } pglib)
        {
            return pglib;
        }

        return text is not null && MatpowerImporter.Recognises(text.Head) ? MatpowerImporter.Read(text, errors) : PypsaImporter.Read(file, options, errors);
    }
}
