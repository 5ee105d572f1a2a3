using System.Text;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Input;
using NNNMesh.Files.Circuits;
using NNNMesh.Files.Tests.Formats;
using NNNMesh.Testing;

namespace NNNMesh.Files.Tests.Circuits;

public sealed class CircuitsFileTests
{
    private static readonly Circuit[] House =
    [
        new("main", 1001) { MinKw = -4.5 },
        new("007", 17.3) { Parent = "main", BaseKw = 1.5 },
    ];

    [Theory]
    [InlineData("id,parent,max_kw,min_kw,base_kw\nmain,,1001,-4.5,\n007,main,17.3,,1.5")]
    [InlineData("base_kw,min_kw,max_kw,parent,id\n1.5,,17.3,main,007\n0,-4.5,1001,,main")]
    [InlineData("Site 4\n\nCircuit;Fed by;Max (kW);Min. power [kW];Base load in kW\nmain;;1.001;-4,5;\n007;main;17,3;;1,5")]
    [InlineData("ID\tPARENT\tMAXMW\tminW\tkW base\nmain\t\t1.0010\t-4500\t\n007\tmain\t0.0173\t\t1.5")]
    [InlineData("id,parent,limit,min,base\nmain,,1.001 MW,-4500 W,0\n007,main,17.3kW,,1.5 kW")]
    [InlineData("id,parent,max,min_kw,base\n,,MW,kW,W\nmain,,1.001,-4.5,\n007,main,0.0173,,1500")]
    [InlineData("id,name,parent,max_kw,min_kw,base_kw,Notes\nmain,a,,1001,-4.5,,new\n007,b,main,17.3,,1.5,")]
    [InlineData("""
        [{"id":"main","maxKw":1001,"minKw":-4.5,"parent":null},{"id":"007","parent":"main","maxKw":17.3,"baseKw":1.5}]
        """)]
    [InlineData("""
        {"circuits":{"main":{"max_kw":1001,"min_kw":-4.5},"007":{"parent":"main","max_kw":17.3,"base_kw":1.5}}}
        """)]
    public void Every_form_gives_the_same_circuits(string text)
    {
        var file = Reading.Circuits(text);

        Assert.Equal(House, WithoutLines(file));
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void One_workbook_may_hold_the_fleet_and_its_circuits()
    {
        var fleet = Xlsx.Sheet(["id", "Max (kW)", "cost", "circuit"], ["pump", 2, 1, "main"]);
        var circuits = Xlsx.Sheet(["id", "Max (kW)"], ["main", 17.3]);

        var file = Reading.Circuits(Xlsx.Of([("Fleet", fleet), ("Wiring", circuits)]), "sheet=Fleet");

        Assert.Equal(new Circuit("main", 17.3) { Line = 2 }, Assert.Single(file.Tree.Circuits));
    }

    [Theory]
    [InlineData("a,,1,\nb,c,1,\nc,b,1,", "line 3, column 2 (parent)", "'b' feeds itself")]
    [InlineData("a,a,1,", "line 2, column 2", "its own parent")]
    [InlineData("a,,1,\n\nb,A,1,", "line 4, column 2", "'A', which is not among")]
    [InlineData("a,,1,\nb,,1,\na,,2,", "line 4, column 1", "on line 2")]
    [InlineData("a,,1,2", "line 2, column 4 (min_kw)", "wrong way round")]
    [InlineData("a,,,", "line 2, column 3", "upper limit is missing")]
    [InlineData(",,1,", "line 2, column 1", "id is missing")]
    [InlineData("a,,63 A,", "line 2, column 3", "a current")]
    [InlineData("a,,630kVA,", "line 2, column 3", "power factor")]
    [InlineData("a,,5 kWh,", "line 2, column 3", "an energy")]
    [InlineData("a,,80%,", "line 2, column 3", "must be in W, kW")]
    [InlineData("a,,NaN,", "line 2, column 3", "not a finite number")]
    [InlineData("a,,1e29 GW,", "line 2, column 3", "1e30")]
    [InlineData("a,\e[2J,1,", "line 2, column 2", "'\\u001b[2J'")]
    [InlineData("", "line 1", "no circuits")]
    public void A_bad_row_is_named_with_its_place(string rows, string place, string cause) =>
        Reading.Refused(() => Reading.Circuits($"id,parent,max_kw,min_kw\n{rows}"), $"f, {place}", cause);

    [Theory]
    [InlineData("id,max_a,note", "a current")]
    [InlineData("id,Max (A),note", "a current")]
    [InlineData("id,Rating [kVA],note", "power factor")]
    [InlineData("id,Max (mW),note", "billionth")]
    [InlineData("id,max_kw,Base (A)", "a current")]
    [InlineData("id,max,note", "has no unit")]
    [InlineData("id,max_kw,base", "call it base_kw")]
    [InlineData("id,max_kw,Max (W)", "More than one column could be max_kw")]
    [InlineData("id,mxa_kw,note", "misspelt max_kw")]
    [InlineData("id,max_kw,mni_kw", "misspelt min_kw")]
    [InlineData("id,max_kw,bse_kw", "misspelt base_kw")]
    [InlineData("id,max_kw,base_kw_winter", "misspelt base_kw")]
    [InlineData("id,max_kw,parnet", "misspelt parent")]
    [InlineData("id,max_kw,metre", "misspelt meter")]
    [InlineData("id,power_kw,cost", "no column max_kw")]
    public void No_unit_is_guessed_and_no_misspelt_column_is_dropped(string header, string cause) =>
        Reading.Refused(() => Reading.Circuits($"{header}\na,63,2"), "f, line ", cause);

    [Fact]
    public void Other_columns_get_a_warning()
    {
        var file = Reading.Circuits("id,max_a,max_kw,feeder\na,25,17.3,b");

        Assert.Equal(17.3, file.Tree[0].MaxKw);
        Assert.Contains("Columns not used: 'max_a', 'feeder'", Assert.Single(file.Warnings));
    }

    [Theory]
    [InlineData("id,max_kw\na,17.250", "decimal=comma", 17.25)]
    [InlineData("id;max_kw\na;17.250", "decimal=comma", 17_250)]
    [InlineData("id;max_kw\na;17,250", "decimal=comma", 17.25)]
    [InlineData("id;max_kw\na;17,25", "decimal=point", 17.25)]
    public void The_fleets_decimal_mark_settles_only_what_the_file_leaves_open(string text, string flags, double maxKw) =>
        Assert.Equal(maxKw, Reading.Circuits(text, flags).Tree[0].MaxKw);

    [Fact]
    public void A_row_of_totals_gets_a_warning() =>
        Assert.Contains("looks like a total", Assert.Single(Reading.Circuits("id,max_kw\na,5\nTotal,5").Warnings));

    [Fact]
    public void An_ambiguous_number_is_refused() =>
        Reading.Refused(() => Reading.Circuits("id;max_kw\na;17,250"), "line 2", "--decimal");

    [Fact]
    public void A_meter_is_one_topic() =>
        Reading.Refused(() => Reading.Circuits("id,max_kw,meter\na,1,site/+/power"), "line 2, column 3", "wildcard");

    [Fact]
    public void A_chain_is_read_up_to_the_limit_of_depth()
    {
        Assert.Equal(Limits.MaxCircuitDepth, Reading.Circuits(Chain(Limits.MaxCircuitDepth)).Tree.Count);
        Reading.Refused(
            () => Reading.Circuits(Chain(Limits.MaxCircuitDepth + 1)), $"line {Limits.MaxCircuitDepth + 2}", "deep");

        static string Chain(int count) =>
            "id,parent,max_kw\nc0,,1\n" + string.Concat(Enumerable.Range(1, count - 1).Select(k => $"c{k},c{k - 1},1\n"));
    }

    [Fact]
    public void Too_many_circuits_are_refused()
    {
        var text = new StringBuilder("id,max_kw\n").Insert(10, "a,1\n", Limits.MaxCircuits + 1).ToString();

        Reading.Refused(() => Reading.Circuits(text), $"line {Limits.MaxCircuits + 2}", "limit of 1,000,000 circuits");
    }

    [Theory]
    [InlineData("circuits.csv")]
    [InlineData("circuits.json")]
    public void Written_circuits_read_back_the_same(string name)
    {
        using var folder = new ScratchFolder();
        Circuit[] circuits =
        [
            new("=main, \"A\"", 1.125) { MinKw = 0, Meter = "site/main" },
            new("# Küche", 1e-7) { Parent = "=main, \"A\"", BaseKw = -0.1 },
        ];

        CircuitsWriter.Write(folder.PathOf(name), circuits);

        Assert.Equal(circuits, WithoutLines(CircuitsFile.Read(folder.PathOf(name))));
    }

    [Fact]
    public void A_header_alone_is_read_on_request_but_an_empty_file_never()
    {
        using var folder = new ScratchFolder();
        CircuitsWriter.Write(folder.PathOf("none.csv"), []);

        Assert.Equal(0, CircuitsFile.Read(folder.PathOf("none.csv"), mayBeEmpty: true).Tree.Count);
        Reading.Refused(() => CircuitsFile.Read(folder.Write("empty.csv", ""), mayBeEmpty: true), "empty");
    }

    private static IEnumerable<Circuit> WithoutLines(CircuitsFile file) =>
        file.Tree.Circuits.Select(circuit => circuit with { Line = 0 });
}
