using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Formats;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Needs;

/// <summary>Turns a table with one need or store a row into a <see cref="NeedTable"/>.</summary>
internal static class NeedsReader
{
    /// <summary>Reads the needs of a fleet, or throws an InputException that lists the file's errors with their places.</summary>
    public static NeedsFile Read(string path, IReadOnlyList<Device> devices, NeedsReadOptions options) =>
        FileErrors.Gather(path, errors =>
        {
            using var file = FileFormats.Open(path);
            return Read(file, devices, options, errors);
        });

    public static NeedsFile? Read(Stream file, IReadOnlyList<Device> devices, NeedsReadOptions options, FileErrors errors)
    {
        // --sheet names the fleet's sheet, which may lie in the same workbook.
        var table = Table.Open(file, options.Flags.Table with { Sheet = null, SheetFlag = null }, errors, NeedColumns.Locate);
        var columns = new NeedColumns(table, errors);
        if (errors.Any)
        {
            return null;
        }

        table.CheckLength(NeedTable.MaxRows, "needs");
        var byId = devices.ToDictionary(device => device.Id, StringComparer.Ordinal);
        (NeedRows, bool) ReadRows(NumberReader numbers)
        {
            var cells = new NeedCells(table, columns, options, numbers, errors);
            return (new NeedRows(table, columns, cells, errors).Read(byId, options.SkipsUnknownDevices), numbers.UsedComma);
        }

        // The user gave --decimal for the fleet, so it must not turn this file's 17.250 into 17250.
        var (rows, usedComma) = NumberReader.Settle(
            table, errors, options.Flags["decimal"], "--decimal", ReadRows, choiceIsLastResort: true);
        if (errors.Any)
        {
            return null;
        }

        var needs = NeedTable.Of(rows.Needs, rows.Stores, options.Zone, fault => Refusal(fault, rows));
        columns.WarnOfUnread();
        NeedWarnings.Add(rows, byId, options.NowMs, errors);
        var format = table.Source.Format + (usedComma ? ", decimal commas" : "");
        var summary = $"Read {Describe(needs)}, from {errors.Source} ({format}).{Remarks(rows, options.Zone)}";
        return new NeedsFile(needs, summary, errors.Warnings)
        {
            HasSignalTimes = rows.HasSignalTimes,
            FirstStampMs = rows.FirstStampMs,
        };
    }

    private static FileFault Refusal(NeedFault fault, NeedRows rows)
    {
        int[] lines = [rows.LineOf(fault.Row), rows.LineOf(fault.OtherRow ?? fault.Row)];
        var other = fault.OtherRow is null ? "" : $" The other row is on line {lines.Min()}.";
        return new FileFault(lines.Max(), -1, $"Device {SafeText.Quote(fault.DeviceId)}: {fault.Message}{other}");
    }

    private static string Describe(NeedTable table)
    {
        var deviceCount = table.Needs.Where((need, row) => row == 0 || need.DeviceId != table[row - 1].DeviceId).Count();
        var needs = $"{Counted(table.Needs.Count, "need")} of {Counted(deviceCount, "device")}";
        var stores = Counted(table.Stores.Count, "store");
        return table.IsEmpty ? "no needs"
            : table.Stores.Count == 0 ? needs
            : table.Needs.Count == 0 ? stores
            : $"{needs} and {stores}";
    }

    private static string Remarks(NeedRows rows, ITimeZone zone)
    {
        var hasLocalTimes = rows.FirstStampMs is not null || rows.Needs.Exists(need => need.IsDaily);
        return (hasLocalTimes ? $" Local times are in {zone.Id}." : "")
            + (rows.SkippedCount > 0 ? $" Left out {Counted(rows.SkippedCount, "row")} of other devices." : "");
    }

    private static string Counted(int count, string thing) => $"{count} {thing}{(count == 1 ? "" : "s")}";
}
