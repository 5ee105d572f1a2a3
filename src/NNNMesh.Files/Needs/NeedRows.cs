using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Needs;

/// <summary>Reads each row as a need or a store. Whether rows contradict each other is checked afterwards.</summary>
internal sealed class NeedRows(Table table, NeedColumns columns, NeedCells cells, FileErrors errors)
{
    private static readonly NeedField[] WindowFields = [NeedField.From, NeedField.By, NeedField.Energy, NeedField.Run];
    private static readonly NeedField[] StoreFields = [NeedField.Low, NeedField.High, NeedField.Sensor];

    private readonly List<int> needLines = [];
    private readonly List<int> storeLines = [];

    public List<Need> Needs { get; } = [];

    public List<Store> Stores { get; } = [];

    /// <summary>The rows of unknown devices that were left out.</summary>
    public int SkippedCount { get; private set; }

    public bool HasSignalTimes { get; private set; }

    public long? FirstStampMs { get; private set; }

    /// <param name="row">It counts the needs, and then the stores.</param>
    public int LineOf(int row) => row < needLines.Count ? needLines[row] : storeLines[row - needLines.Count];

    public NeedRows Read(Dictionary<string, Device> devices, bool skipsUnknownDevices)
    {
        var idColumn = columns[NeedField.Id];
        foreach (var row in table.Rows())
        {
            var id = table.Text(row, idColumn);
            var device = id is null ? null : devices.GetValueOrDefault(id);
            if (device is null && id is { Length: > 0 } && skipsUnknownDevices)
            {
                SkippedCount++;
                continue;
            }

            if (device is null && id is not null)
            {
                var fault = id.Length == 0 ? "The id is missing." : $"The fleet has no device {SafeText.Quote(id)}.";
                errors.Add(row, idColumn, fault);
            }

            // The other cells are read even after a fault, so that one run shows all of a row's errors.
            ReadRow(row, device?.Id ?? "");
        }

        return this;
    }

    private static string NameOf(TimeForm form) => form switch
    {
        TimeForm.Clock => "a clock time",
        TimeForm.Stamp => "a date",
        _ => "a number of seconds",
    };

    private void ReadRow(Row row, string id)
    {
        switch (cells.Kind(row))
        {
            case (RowKind.Session or RowKind.Minimum) and var kind:
                if (HasNone(row, StoreFields, "Only a store has this. Set the row's kind to heating or cooling."))
                {
                    ReadNeed(row, id, kind == RowKind.Session ? NeedKind.Session : NeedKind.Minimum);
                }

                break;
            case (RowKind.Heating or RowKind.Cooling) and var kind:
                if (HasNone(row, WindowFields, "A store has no window and no amount. Leave this empty."))
                {
                    ReadStore(row, id, kind == RowKind.Cooling);
                }

                break;
        }
    }

    private bool HasNone(Row row, NeedField[] fields, string message)
    {
        foreach (var field in fields)
        {
            if (cells.Has(row, field))
            {
                errors.Add(row, columns[field], message);
                return false;
            }
        }

        return true;
    }

    private void ReadNeed(Row row, string id, NeedKind kind)
    {
        var start = cells.Time(row, NeedField.From);
        var end = cells.Time(row, NeedField.By);
        var unit = cells.Has(row, NeedField.Run) ? NeedUnit.Seconds : NeedUnit.Kwh;
        var written = HasOneAmount(row) ? cells.Amount(row, unit) : null;
        if (start is not { } from || end is not { } by || !IsWindow(row, from, by) || written is not { } amount)
        {
            return;
        }

        var need = new Need(id, from.Ms, by.Ms, amount) { Unit = unit, Kind = kind, IsDaily = from.IsClock };
        if (need.Fault is { } fault)
        {
            errors.Add(row.Line, -1, fault);
            return;
        }

        Needs.Add(need);
        needLines.Add(row.Line);
        HasSignalTimes |= from.Form == TimeForm.Signal;
        if (from.Form == TimeForm.Stamp)
        {
            FirstStampMs = Math.Min(from.Ms, FirstStampMs ?? from.Ms);
        }
    }

    private bool HasOneAmount(Row row)
    {
        var hasEnergy = cells.Has(row, NeedField.Energy);
        if (hasEnergy != cells.Has(row, NeedField.Run))
        {
            return true;
        }

        var cause = hasEnergy ? "has both an energy and a running time. Keep one" : "has no energy and no running time";
        errors.Add(row.Line, -1, $"The row {cause}.");
        return false;
    }

    private bool IsWindow(Row row, NeedTime from, NeedTime by)
    {
        var fault = from.Form != by.Form ? $"'from' is {NameOf(from.Form)}, but 'by' is {NameOf(by.Form)}. Write both alike."
            : from.IsClock || by.Ms > from.Ms ? null
            : $"The window ends {(by.Ms < from.Ms ? "before" : "when")} it starts.";
        if (fault is not null)
        {
            errors.Add(row, columns[NeedField.By], fault);
        }

        return fault is null;
    }

    private void ReadStore(Row row, string id, bool isCooling)
    {
        var low = cells.Mark(row, NeedField.Low);
        var high = cells.Mark(row, NeedField.High);
        var sensor = cells.Sensor(row);
        if (low is null || high is null)
        {
            return;
        }

        var store = new Store(id, low.Value, high.Value) { IsCooling = isCooling, Sensor = sensor };
        if (store.Fault is { } fault)
        {
            errors.Add(row.Line, -1, fault);
            return;
        }

        Stores.Add(store);
        storeLines.Add(row.Line);
    }
}
