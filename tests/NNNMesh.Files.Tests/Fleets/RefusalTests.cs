using NNNMesh.Files.Fleets;
using NNNMesh.Testing;

namespace NNNMesh.Files.Tests.Fleets;

public sealed class RefusalTests
{
    [Theory]
    [InlineData("id,power_kw,cost\na,\"1,500\",2\n", "line 2, column 2", "decimal=point", 1500)]
    [InlineData("id;power_kw;cost\na;1,500;2\n", "1500 or 1.5", "decimal=comma", 1.5)]
    [InlineData("id;power_kw;cost\na;1.500;2\n", "1.5 or 1500", "decimal=comma", 1500)]
    [InlineData("id,power_kw,p_mw,cost\na,1,2,3\n", "'power_kw', 'p_mw'", "power-column=p_mw", 2000)]
    [InlineData("id,power_kw,power_kw,cost\na,1,2,3\n", "line 1, column 3", "power-column=3", 2)]
    [InlineData("name,device,power_kw,cost\na,b,1,3\n", "'name', 'device'", "id-column=Device", 1)]
    [InlineData("id,Draw (MW),cost\na,1,3\n", "no column of powers", "power-column=draw mw", 1000)]
    [InlineData("name,p_mw,min_p_mw,fuel\na,1,0.5,3\n", "no column of costs", "cost-column=fuel", 1000)]
    [InlineData("id,power_kw,cost_min,cost_max\na,1,2,3\n", "no column of costs", "cost-column=cost_max", 1)]
    [InlineData("id,power_kw,price\na,1,3\n", "what it is for", "price-per=kWh", 1)]
    [InlineData("All figures in MW\nid,power,cost\na,1,3\n", "speaks of MW", "power-unit=MW", 1000)]
    [InlineData("""{"unit":"MW","devices":[{"id":"a","power":1,"cost":3}]}""", "speaks of MW", "power-unit=MW", 1000)]
    [InlineData("id,power,cost\na,800,3\nb,900 W,3\n", "other powers are in W", "power-unit=W", 0.8)]
    [InlineData("id,power_kw,cost,State\na,1,3,Texas\n", "'Texas'", "ignore-columns=state", 1)]
    [InlineData("id,power_kw,cost\nSum,7,1\na,1,3\n", "not the sum", "totals=keep", 7)]
    [InlineData("id,power_kw,cost\na,1.5,3\nb,2,1\nc,4,1\nYhteensä,7.5,5\n", "line 5", "totals=skip", 1.5)]
    public void An_ambiguous_file_names_the_flag_that_settles_it(string text, string cause, string flag, double firstPowerKw)
    {
        Reading.Refused(() => Reading.Fleet(text), cause, $"--{flag.Split('=')[0]}");

        Assert.Equal(firstPowerKw, Reading.Fleet(text, flag).Devices[0].PowerKw);
    }

    [Theory]
    [InlineData("a,NaN,1", "column 2 (power_kw)")]
    [InlineData("a,1,1e999", "column 3 (cost)")]
    [InlineData("a,1e31,1", "1e30")]
    [InlineData("a,,1", "power is missing")]
    [InlineData("a,1", "cost is missing")]
    [InlineData(",5,1", "id is missing")]
    [InlineData("#REF!,5,1", "spreadsheet error")]
    [InlineData("ok,5,1", "also on line 2")]
    [InlineData("a,5 kWh,1", "W, kW, MW or GW")]
    [InlineData("a,5 mW,1", "'5 mW'")]
    [InlineData("a,5k,1", "'5k'")]
    [InlineData("a,3-5,1", "'3-5'")]
    [InlineData("a,<5,1", "'<5'")]
    [InlineData("a,1 2,1", "'1 2'")]
    [InlineData("a,1.2.3,1", "'1.2.3'")]
    [InlineData("a,1,5%", "no amount of money")]
    [InlineData("a,1,5 kW", "no amount of money")]
    [InlineData("a,1,£5", "one currency")]
    [InlineData("a,1,1,maybe", "column 4 (state)")]
    [InlineData("a,1,1,,no", "auto, on or off")]
    [InlineData("a,1,1,,,-1", "minimum time")]
    [InlineData("a,1,1,,,99999:00:00", "minimum time")]
    [InlineData("a,1,1,,,2:00", "column 6")]
    [InlineData("a,1,1,,,,-1", "negative")]
    [InlineData("a,1,1,,,,,sonoff,t", "tasmota")]
    [InlineData("a,1,1,,,,,tasmota:0,t", "channel")]
    [InlineData("a,1,1,,,,,tasmota", "needs the relay's topic")]
    [InlineData("a,1,1,,,,,tasmota,home/+", "wildcard")]
    [InlineData("a,1,1,,,,,,home/#", "wildcard")]
    [InlineData("a,1,1,,,,,tasmota,plug", "one relay")]
    [InlineData("a,1,1,,,,,tasmota:1,plug", "one relay")]
    [InlineData("a,1,1,,,,,,,more", "10 cells")]
    [InlineData("\"a,1,1\nb,1,1\n\"c\",1,1", "never closed")]
    public void A_bad_cell_is_located(string row, string cause) => Reading.Refused(
        () => Reading.Fleet($"id,power_kw,cost,state,mode,min_on_s,switch_cost,driver,topic\nok,1,€1,,,,,tasmota,plug\n{row}\n"), "f, line 3", cause);

    [Theory]
    [InlineData("", "empty")]
    [InlineData("[]", "empty")]
    [InlineData("id,power_kw,cost\n", "no devices")]
    [InlineData("a,1,2\nb,3,4\n", "no column of device ids")]
    [InlineData("id,Power (kVA),cost\na,1,2\n", "apparent power")]
    [InlineData("id,power_kw,cost\na,1,500,2\n", "Put quotes")]
    [InlineData("id,power_kw,cost,note\na,1,500,2,\nb,3,4,\n", "slipped")]
    [InlineData("id;power_kw;cost\na;1,5;2.5\nb;1,500;1\n", "mixes decimal marks")]
    [InlineData("id,power_kw,cost,use_listed_power\na,1,1,maybe\n", "must be yes or no")]
    [InlineData("id,power_kw,cost,driver,topic\na,1,1,zigbee2mqtt:l/1,plug\n", "an endpoint such as")]
    [InlineData("id,power_kw,cost,driver,topic\na,1,1,shelly:0,plug\nb,1,1,shelly,plug\n", "one relay")]
    [InlineData("id,power_kw,cost,base_cost\na,1,1,-2 EUR/kWh\n", "plain amount")]
    [InlineData("name,p_nom,marginal_cost\na,1,2\n", "nnnmesh import")]
    [InlineData("[{\"id\":\"a\",\n\"power_kw\":1,\n\"cost\":null}]", "line 3")]
    [InlineData("""[{"id":"a","power_kw":1,"power_kw":2,"cost":1}]""", "twice")]
    [InlineData("""[{"id":"a","power_kw":1,"cost":1}""", "broken")]
    public void A_bad_file_names_its_cause(string text, string cause) => Reading.Refused(() => Reading.Fleet(text), cause);

    [Fact]
    public void All_errors_come_together_in_order()
    {
        var message = Reading.Refused(() => Reading.Fleet("id,power_kw,cost\r\n\"two\r\nlines\",x,y\r\n\r\nb,1,1\r\nb,1,1\r\n"), "f has 3 errors");

        Assert.Equal(["f, line 3, column 2 (power_kw)", "f, line 3, column 3 (cost)", "f, line 6, column 1 (id)"], message.Split('\n')[1..].Select(line => line.Split(':')[0]));
    }

    [Fact]
    public void The_list_of_errors_has_a_limit()
    {
        var text = "id,power_kw,cost\n" + string.Concat(Enumerable.Range(0, 1000).Select(i => $"d{i},x,1\n"));

        Assert.Equal(51, Reading.Refused(() => Reading.Fleet(text), "more than 50 errors").Split('\n').Length);
    }

    [Fact]
    public void A_flag_that_contradicts_the_file_is_refused()
    {
        Reading.Refused(() => Reading.Fleet("id,power_kw,cost\na,1,1\n", "power-unit=MW"), "header says kW");
        Reading.Refused(() => Reading.Fleet("id,power_kw,cost\na,1.5,1\n", "decimal=comma"), "line 2", "decimal comma");
        Reading.Refused(() => Reading.Fleet("id,power_kw,cost\na,1,1\n", "totals=maybe"), "--totals must be one of skip, keep");
        Reading.Refused(() => Reading.Fleet("id,power,cost\n,kW,EUR,,,\n", "id-column=5"), "no devices");
    }

    [Fact]
    public void A_path_that_is_no_table_is_named()
    {
        using var folder = new ScratchFolder();

        Reading.Refused(() => FleetFile.Read(folder.PathOf("absent.csv")), "absent.csv", "no such file");
        Reading.Refused(() => FleetFile.Read(folder.Root), "folder");
        Reading.Refused(() => FleetFile.Read(folder.Write("old.xls", [0xD0, 0xCF, 0x11, 0xE0, 0xA1])), "Save it as .xlsx");
    }
}
