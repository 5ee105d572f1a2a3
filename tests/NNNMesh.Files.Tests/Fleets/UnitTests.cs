using System.Text;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Needs;
using NNNMesh.Files.Needs;

namespace NNNMesh.Files.Tests.Fleets;

public sealed class UnitTests
{
    public static TheoryData<string, double> Powers => new()
    {
        { "Rated wattage", 0.001 },
        { "Watts", 0.001 },
        { "Power (Wp)", 0.001 },
        { "Power [J/s]", 0.001 },
        { "Leistung in kWel", 1 },
        { "Output (kWth)", 1 },
        { "Puissance (kWc)", 1 },
        { "Power (kilo watts)", 1 },
        { "Power (kWh/h)", 1 },
        { "Power (кВт)", 1 },
        { "capacityMWac", 1000 },
        { "CAPACITYMWE", 1000 },
        { "Net capacity (MW(e))", 1000 },
        { "Nameplate Capacity (MW)", 1000 },
        { "Size [MW_el]", 1000 },
        { "Capacity (TW)", 1e9 },
        { "Horsepower", 0.74569987158227 },
        { "Motor power HP", 0.74569987158227 },
        { "Leistung (PS)", 0.73549875 },
        { "Rating (BTU/hr)", 1.05505585262 / 3600 },
        { "Rating (kBtu per hour)", 1055.05585262 / 3600 },
        { "Output MBH", 1055.05585262 / 3600 },
        { "Capacity (MMBtu/h)", 1_055_055.85262 / 3600 },
        { "Capacity (TR)", 12 * 1055.05585262 / 3600 },
        { "Power (kcal/h)", 0.001163 },
        { "Power (GJ/h)", 1e6 / 3600 },
    };

    [Theory]
    [MemberData(nameof(Powers))]
    public void A_power_is_converted_whether_or_not_a_flag_names_its_column(string header, double kw)
    {
        Assert.Equal(20, Only($"id,{header},cost\na,20,1").PowerKw / kw, 1e-9);
        Assert.Equal(20, Only($"id,{header},cost\na,20,1", "power-column=2").PowerKw / kw, 1e-9);
    }

    [Theory]
    [InlineData("id,power,cost\na,2 MWe,1", "", 2000)]
    [InlineData("id,power,cost\na,2 kWp,1", "", 2)]
    [InlineData("id,power,unit,cost\na,100,PS,1", "", 73.549875)]
    [InlineData("id,power,cost\n,MWe,öre\na,2,1", "", 2000)]
    [InlineData("id,MW installed,cost\na,2,1", "power-column=2", 2000)]
    [InlineData("id,HP load (kW),cost\na,2,1", "power-column=2", 2)]
    [InlineData("id,Phase A (W),cost\na,2000,1", "power-column=2", 2)]
    [InlineData("id,Power (peak),cost\na,2,1", "power-column=2", 2)]
    [InlineData("id,Wattage,cost\na,2,1", "power-unit=kW", 2)]
    [InlineData("id,Power (kW),Power (hp),cost\na,2,9,1", "", 2)]
    public void A_unit_counts_wherever_it_stands(string text, string flags, double kw) =>
        Assert.Equal(kw, Only(text, flags).PowerKw, 1e-9);

    [Theory]
    [InlineData("Rating (kVA)")]
    [InlineData("rating_mva")]
    [InlineData("Load (A)")]
    [InlineData("Amperage")]
    [InlineData("Capacity (kWh)")]
    [InlineData("Capacity (kW·h)")]
    [InlineData("Capacity (Btu)")]
    [InlineData("Capacity (MBtu/h)")]
    [InlineData("Capacity (tons)")]
    [InlineData("Power (mW)")]
    [InlineData("Power (%)")]
    [InlineData("Power (W/m2)")]
    [InlineData("Ramp (MW/min)")]
    [InlineData("Capacity (thousand kW)")]
    [InlineData("Power (x1000 W)")]
    [InlineData("Power (0.1 kW)")]
    [InlineData("Power kW (hp)")]
    [InlineData("Power (poncelets)")]
    [InlineData("power_erg")]
    [InlineData("HP load")]
    [InlineData("p_nom_opt")]
    public void What_is_no_known_power_is_refused_until_the_unit_is_given(string header)
    {
        var text = $"id,{header},cost\na,20,1";

        Reading.Refused(() => Reading.Fleet(text, "power-column=2"), "line 1, column 2", "--power-unit");
        Assert.Equal(0.02, Only(text, "power-column=2;power-unit=W").PowerKw);
    }

    [Theory]
    [InlineData("Pris (øre/kWh)", 8.5)]
    [InlineData("price_ore_per_kwh", 8.5)]
    [InlineData("Preis (Rappen/kWh)", 8.5)]
    [InlineData("Price (GBp/kWh)", 8.5)]
    [InlineData("Price (p/kWh)", 8.5)]
    [InlineData("Prix (c€/kWh)", 8.5)]
    [InlineData("Tariff (paise/kWh)", 8.5)]
    [InlineData("Price (mills/kWh)", 0.85)]
    [InlineData("Price (C$/MWh)", 0.85)]
    [InlineData("Price (€/MWhe)", 0.85)]
    [InlineData("Price (EUR/MWh incl. VAT)", 0.85)]
    [InlineData("Day-ahead price ($/MWh)", 0.85)]
    [InlineData("Bid/Offer ($/MWh)", 0.85)]
    [InlineData("Cost (k€/h)", 85_000)]
    [InlineData("Cost (cents per hour)", 0.85)]
    public void A_cost_is_in_whole_money_for_an_hour(string header, double cost) =>
        Assert.Equal(cost, Only($"id,power_kw,{header}\na,10,85", "cost-column=3").Cost, 1e-9);

    [Theory]
    [InlineData("85 öre/kWh", 8.5)]
    [InlineData("C$85", 85)]
    [InlineData("85 gr", 0.85)]
    public void So_is_one_with_its_unit_in_the_cell(string cell, double cost) =>
        Assert.Equal(cost, Only($"id,power_kw,cost\na,10,{cell}").Cost);

    [Theory]
    [InlineData("Cost (€/kW/a)", "price-per=device")]
    [InlineData("Cost ($/MW-day)", "price-per=device")]
    [InlineData("Cost (€/day)", "price-per=device")]
    [InlineData("cost_usd_per_kw_month", "price-per=device")]
    [InlineData("Annual cost (€)", "price-per=device")]
    [InlineData("Fuel ($/MMBtu)", "price-per=device")]
    [InlineData("Price (€/100 kWh)", "price-per=device")]
    [InlineData("Price (€/t)", "price-per=device")]
    [InlineData("Cost (thousand $)", "cost-scale=1")]
    [InlineData("Cost (M$)", "cost-scale=1")]
    [InlineData("Cost (Rp)", "cost-scale=1")]
    [InlineData("Cost (groats)", "cost-scale=1")]
    public void Other_money_is_refused_until_a_flag_settles_it(string header, string flag)
    {
        var text = $"id,power_kw,{header}\na,10,85";

        Reading.Refused(() => Reading.Fleet(text, "cost-column=3"), "line 1, column 3", $"--{flag.Split('=')[0]}");
        Assert.Equal(85, Only(text, $"cost-column=3;{flag}").Cost);
    }

    [Theory]
    [InlineData("id,power_kw,cost\na,1,5 USD\nb,1,$5\nc,1,5 AUD")]
    [InlineData("id,power_kw,cost\na,1,US$5\nb,1,CA$5")]
    [InlineData("id,power_kw,cost_usd,switch_cost_nzd\na,1,$5,1")]
    [InlineData("id,power_kw,cost,currency\na,1,5,USD\nb,1,5,CAD")]
    public void Dollars_of_two_countries_are_not_added(string text) =>
        Reading.Refused(() => Reading.Fleet(text), "USD", "one currency");

    [Fact]
    public void A_sign_in_a_cell_does_not_overrule_a_header_in_cents() =>
        Reading.Refused(() => Reading.Fleet("id,power_kw,Price (ct/kWh)\na,1,€12"), "line 2", "whole money");

    [Theory]
    [InlineData("Site,No.")]
    [InlineData("1+2")]
    public void Ids_are_joined(string names)
    {
        const string Text = "Site,No.,power_kw,cost\nMill,1,1,1\nMill,2,2,1\nWeir,1,3,1";

        Reading.Refused(() => Reading.Fleet(Text, "id-column=2"), "repeated", "--id-column");
        Assert.Equal(["Mill/1", "Mill/2", "Weir/1"], Reading.Fleet(Text, $"id-column={names}").Devices.Select(device => device.Id));
    }

    [Fact]
    public void Circuits_and_needs_follow_the_same_rules()
    {
        Assert.Equal(2000, Reading.Circuits("id,Limit (MWe)\na,2").Tree.Circuits[0].MaxKw);
        Reading.Refused(() => Reading.Circuits("id,max_kw,Base load (therms)\na,9,2"), "column 3", "an energy");
        Assert.Equal(10, NeedOf("id,from,by,Energy (MJ)\na,18:00,07:00,36").Amount, 1e-9);
        Reading.Refused(() => NeedOf("id,from,by,Energy (mWh)\na,18:00,07:00,36"), "mWh");
        Assert.Equal(4_070_908_800_000, NeedOf("id,from,by,kwh\na,209901010000,209901020000,1").FromMs);
    }

    private static Device Only(string text, string flags = "") => Assert.Single(Reading.Fleet(text, flags).Devices);

    private static Need NeedOf(string text) =>
        Reading.Needs(Encoding.UTF8.GetBytes(text), [new Device("a", 10, 1)], new NeedsReadOptions(UtcZone.Instance)).Table.Needs[0];
}
