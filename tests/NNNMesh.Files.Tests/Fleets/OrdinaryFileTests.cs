using System.Globalization;
using System.Text;
using NNNMesh.Core.Fleets;

namespace NNNMesh.Files.Tests.Fleets;

/// <summary>An ordinary file gives the same fleet as a clean one.</summary>
public sealed class OrdinaryFileTests
{
    private const string Clean = "id,power_kw,cost\n007,1500,2.25\nCafé,-3.5,1200.5\n";

    private static readonly Device[] Expected = [new("007", 1500, 2.25), new("Café", -3.5, 1200.5)];

    [Theory]
    [InlineData(Clean)]
    [InlineData("id,power_kw,cost\r\n007,1500,2.25\r\nCafé,-3.5,1200.5")]
    [InlineData("id,power_kw,cost\r007,1500,2.25\rCafé,-3.5,1200.5\r\u001A")]
    [InlineData("id;power_kw;cost\n007;1500;2.25\nCafé;-3.5;1200.5\n")]
    [InlineData("id\tpower_kw\tcost\n007\t1500\t2.25\nCafé\t-3.5\t1200.5\n")]
    [InlineData("sep=:\nid:power_kw:cost\n007:1500:2.25\nCafé:-3.5:1200.5\n")]
    [InlineData("```\n| id | power_kw | cost |\n|---|---:|---|\n| 007 | 1500 | 2.25 |\n| Café | -3.5 | 1200.5 |\n```")]
    [InlineData("id;power_kw;cost\n007;1.500;2,25\nCafé;-3,5;1.200,5\n")]
    [InlineData("id;power_kw;cost\n007;1\u00A0500;2,25\nCafé;\u22123,5;1\u202F200,5\n")]
    [InlineData("id;power_kw;cost\n007;1'500;2.25\nCafé;3.5-;1\u2019200.5\n")]
    [InlineData("id,power_kw,cost\n007,\"1,500\",2.25\nCafé,(3.5),\"1,200.50\"\n")]
    [InlineData("id,power_kw,cost\n007,1.5e3,\"2,25\"\nCafé,\"-3,5\",\"1200,5\"\n")]
    [InlineData("Site 4, north; all assets\nExported,2024-01-01\n\n,,\nid,power_kw,cost\n007,1500,2.25\nCafé,-3.5,1200.5\n")]
    [InlineData("[Assets]\n,id,,power_kw,cost,\n\n,007,,1500,2.25,\n,,,,,\n   \n,Café,,-3.5,1200.5,\n")]
    [InlineData(" COST , notes , Power KW , Id \n2.25, \"a, b\" , 1500 , 007 \n1200.5,5\" pipe,-3.5,Café\n")]
    [InlineData("Name,Power (kW),Cost (€/h)\n007,1500,2.25\nCafé,-3.5,1200.5\n")]
    [InlineData("Device,Power [W],Cost\n007,1500000,2.25\nCafé,-3500,1200.5\n")]
    [InlineData("name,id,p_mw,cost,capacity_kwh,status\nx,007,1.5,2.25,9,OK\nx,Café,-0.0035,1200.5,9,OK\n")]
    [InlineData("deviceId,ratedPowerKw,cost\n007,1500,2.25\nCafé,-3.5,1200.5\n")]
    [InlineData("ID,POWERMW,COST\n007,1.5,2.25\nCafé,-.0035,1200.5\n")]
    [InlineData("id,power,cost\n,(MW),EUR\n007,1.5,2.25\nCafé,-0.0035,1200.5\n")]
    [InlineData("id,power,unit,cost\n007,1.5,MW,2.25\nCafé,-3500,W,1200.5\n")]
    [InlineData("id,power,cost\n007,1.5 MW,$2.25\nCafé,-3500W,\"USD 1,200.50\"\n")]
    [InlineData("id;power_kw;cost\n007;1500 kW;225 ct\nCafé;-3,5 kW;1.200,50 €\n")]
    [InlineData("id,power_kw,cost\n\"=\"\"007\"\"\",1500,2.25\n# spare,1,1\nid,power_kw,cost\nCafé,-3.5,1200.5\n")]
    [InlineData("""[{"id":"007","power_kw":1500,"cost":2.25},{"cost":"1200.5","Power_kW":-3.5,"id":"Café","tags":[1,{}]},]""")]
    [InlineData("""{"site":"x","meta":{"a":1},"sites":[{"n":1}],"devices":[{"id":"007","powerKw":1500,"cost":2.25},{"id":"Café","powerKw":-3.5,"cost":1200.5}]}""")]
    [InlineData("""{"007":{"power_kw":1500,"cost":2.25},"Café":{"power_kw":-3.5,"cost":1200.5}}""")]
    [InlineData("""[["id","power_kw","cost"],["007",1500,2.25],["Café",-3.5,1200.5]]""")]
    [InlineData("// fleet\n{\"id\":\"007\",\"power_kw\":1500,\"cost\":2.25}\n{\"id\":\"Café\",\"power_kw\":-3.5,\"cost\":1200.5}\n")]
    public void In_any_layout(string text) => Assert.Equal(Expected, Reading.Fleet(text).Devices);

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void In_any_encoding(int codePage, bool marked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);

        Assert.Equal(Expected, Reading.Fleet([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]).Devices);
    }

    [Fact]
    public void Another_code_page_is_suspected_and_can_be_named()
    {
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes("id,power_kw,cost\nНасос,1,2\n");

        Assert.Contains("--encoding", Assert.Single(Reading.Fleet(bytes).Warnings));
        Assert.Equal("Насос", Reading.Fleet(bytes, "encoding=windows-1251").Devices[0].Id);
        Reading.Refused(() => Reading.Fleet([.. Encoding.UTF8.GetBytes(Clean), 0xE9, .. ",1,1\n"u8]), "line 4", "--encoding");
    }

    [Fact]
    public void In_any_locale()
    {
        var german = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (german.NumberFormat.NumberDecimalSeparator, german.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = german;

        Assert.Equal(Expected, Reading.Fleet("id,p_mw,cost\n007,1.5,2.25\nCafé,-0.0035,\"1,200.5\"\n").Devices);
    }

    [Theory]
    [InlineData("price_per_kwh", "0.1", "")]
    [InlineData("Price (€/MWh)", "100", "")]
    [InlineData("Cost [ct/kWh]", "10", "")]
    [InlineData("$/MWh", "100", "")]
    [InlineData("cost", "€0.10/kWh", "")]
    [InlineData("price", "100", "price-per=MWh")]
    [InlineData("price", "0.3", "price-per=device")]
    public void A_price_stands_for_a_cost(string header, string cell, string flags) =>
        Assert.Equal([new Device("a", 3, 0.3)], Reading.Fleet($"id,power_kw,{header}\na,3,{cell}\n", flags).Devices);

    [Theory]
    [InlineData("on", "OFF")]
    [InlineData("Yes", "no")]
    [InlineData("TRUE", "false")]
    [InlineData("1", "0")]
    [InlineData("y", "")]
    public void A_state_has_many_spellings(string on, string off) =>
        Assert.Equal([true, false], Reading.Fleet($"id,power_kw,cost,state\na,1,1,{on}\nb,1,1,{off}\n").Devices.Select(device => device.IsOn));

    [Fact]
    public void Every_optional_column_is_read()
    {
        var fleet = Reading.Fleet("id,power_kw,cost,Base cost,mode,fallback,Min on (min),min_off_s,switch_cost,host,driver,topic,Use listed power\na,1,2,3,OFF,on,2,1 h,0.5,barn,Shelly:1,plug/a,Yes\n");

        var expected = new Device("a", 1, 2)
        {
            BaseCost = 3,
            Mode = DeviceMode.Off,
            Fallback = Fallback.On,
            MinOnSeconds = 120,
            MinOffSeconds = 3600,
            SwitchCost = 0.5,
            Host = "barn",
            Driver = "shelly:1",
            Topic = "plug/a",
            UseListedPower = true,
        };
        Assert.Equal([expected], fleet.Devices);
    }

    [Fact]
    public void The_summary_says_how_many_how_much_which_units_and_what_was_not_used() => Assert.Equal(
        "Read 2 devices, 3.5 kW in all, from f (CSV with ';', UTF-8, decimal commas): power in W, cost from a price per MWh in €. Columns not used: 'min_onn'.",
        Reading.Fleet("name;Power [W];Price (€/MWh);min_onn\na;1500;80,5;1\nb;2000;90;1\n").Summary);
}
