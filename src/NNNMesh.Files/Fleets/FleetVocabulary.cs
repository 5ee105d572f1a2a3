using NNNMesh.Files.Tables;
using NNNMesh.Files.Text;

namespace NNNMesh.Files.Fleets;

internal enum FleetField
{
    Id,
    Power,
    Cost,
    BaseCost,
    State,
    Mode,
    Fallback,
    MinOn,
    MinOff,
    SwitchCost,
    Host,
    Driver,
    Topic,
    UseListedPower,
    Circuit,

    /// <summary>Each row's own currency.</summary>
    Currency,

    /// <summary>Each row's own unit of power.</summary>
    PowerUnit,
}

/// <summary>The names under which people keep a fleet's columns.</summary>
internal static class FleetVocabulary
{
    public const int Fields = (int)FleetField.PowerUnit + 1;

    /// <summary>The rank of a name that may well mean something else.</summary>
    public const int Doubtful = 5;

    private const string Capacities =
        " nameplatecapacity installedcapacity ratedcapacity netcapacity ratedwattage motorpower motorsize ";
    private const string Prices = " price marginalcost marginalprice energyprice energycost bidprice offerprice unitprice unitcost variablecost preis prix precio prijs ";
    private const string DoubtfulPrices = " bid offer tariff rate ";

    // Of two columns for one field the lower rank is read. Two of one rank are ambiguous.
    private static readonly Entry[] Entries =
    [
        new(FleetField.Id, 0, " id "),
        new(FleetField.Id, 1, " deviceid assetid unitid loadid generatorid genid genuid equipmentid resourceid derid identifier uid uuid key "),
        new(FleetField.Id, 2, " name device devicename asset assetname unitname loadname generator generatorname equipment appliance resource gerät geraet bezeichnung nom nombre naam "),
        new(FleetField.Id, Doubtful, " unit label tag assettag serial serialnumber "),
        new(FleetField.Power, 0, " power p pnom pmax ratedpower powerrating nominalpower maxpower powermax maximumpower activepower devicepower wattage leistung nennleistung puissance potencia vermogen "),
        new(FleetField.Power, Doubtful, " load capacity rating rated nominal nameplate size output demand consumption max "),
        new(FleetField.Cost, 0, " cost costs oncost coston costwhenon runningcost operatingcost hourlycost kosten coût cout coste costo "),
        new(FleetField.Cost, 1, Prices),
        new(FleetField.Cost, Doubtful, $"{DoubtfulPrices}c "),
        new(FleetField.BaseCost, 0, " basecost offcost costoff costwhenoff "),
        new(FleetField.State, 0, " state ison onoff initialstate currentstate "),
        new(FleetField.State, Doubtful, " on status running "),
        new(FleetField.Mode, 0, " mode override controlmode "),
        new(FleetField.Fallback, 0, " fallback failsafe fallbackstate "),
        new(FleetField.MinOn, 0, " minon minontime minimumon minimumontime minup minuptime minimumuptime minruntime minimumruntime "),
        new(FleetField.MinOff, 0, " minoff minofftime minimumoff minimumofftime mindown mindowntime minimumdowntime "),
        new(FleetField.SwitchCost, 0, " switchcost switchingcost costperswitch "),
        new(FleetField.Host, 0, " host agent "),
        new(FleetField.Driver, 0, " driver relaydriver "),
        new(FleetField.Topic, 0, " topic mqtttopic "),
        new(FleetField.UseListedPower, 0, " uselistedpower "),
        new(FleetField.Circuit, 0, " circuit "),
        new(FleetField.Circuit, 1, " circuitid circuitname "),
        new(FleetField.Currency, 0, " currency currencycode ccy währung "),
        new(FleetField.PowerUnit, 0, " powerunit powerunits unitofpower "),
        new(FleetField.PowerUnit, Doubtful, " unit units uom einheit "),
    ];

    /// <summary>How well the name says that its column holds the field: lower is better, and -1 is not at all.</summary>
    public static int Rank(ColumnName name, FleetField field)
    {
        var units = name.Units;
        var fits = field switch
        {
            FleetField.Power => units.Energy is null && units.Seconds is null && !units.IsMoney && !units.IsPercent,
            FleetField.Cost => !units.IsPercent && !name.HasMinAsUnit,
            FleetField.BaseCost or FleetField.SwitchCost => units.Power is null && units.Energy is null && !units.IsPercent && !name.HasMinAsUnit,
            FleetField.MinOn or FleetField.MinOff => units.IsNone || units.Seconds is not null,
            _ => units.IsNone,
        };
        if (!fits)
        {
            return -1;
        }

        if (name.Stem.Length == 0)
        {
            return field == FleetField.Power && units.Power is not null ? 0 : field == FleetField.Cost && units.IsMoney ? 1 : -1;
        }

        var stem = $" {name.Stem} ";
        foreach (var entry in Entries)
        {
            if (entry.Field == field && entry.Stems.Contains(stem, StringComparison.Ordinal))
            {
                // "Capacity" may be anything, but "Capacity (MW)" is a power.
                return field == FleetField.Power && units.Power is not null ? 0 : entry.Rank;
            }
        }

        return -1;
    }

    /// <summary>Whether it is a power or a cost in a rarer unit. Such a column is read only where no other is found.</summary>
    public static bool FitsWithRareUnit(ColumnName name, FleetField field)
    {
        var rest = field switch
        {
            FleetField.Power when PowerHeading.Read(name.Text) is var power && (power.Unit is not null || power.Fault is not null) =>
                power.Name.Length == 0 && power.Unit is null ? null : power.Name,
            FleetField.Cost when new MoneyHeading(name.Text) is { IsMoney: true } money => money.Name,
            _ => null,
        };
        return rest is not null && (rest.Length == 0 || Array.Exists(Entries, Names) || (field == FleetField.Power && Has(Capacities)));

        bool Names(Entry entry) => entry.Field == field && Has(entry.Stems);

        bool Has(string stems) => stems.Contains($" {rest} ", StringComparison.Ordinal);
    }

    /// <summary>Whether the name speaks of a price, which needs to say what it is for.</summary>
    public static bool IsPrice(ColumnName name) => (Prices + DoubtfulPrices).Contains($" {name.Stem} ", StringComparison.Ordinal) && name.Stem.Length > 0 && name.Units.Seconds is null;

    private sealed record Entry(FleetField Field, int Rank, string Stems);
}
