using NNNMesh.Files.Signals;
using NNNMesh.Testing;

namespace NNNMesh.Files.Tests.Signals;

public sealed class SignalFileTests
{
    private static readonly double[] Values = [0.5, -0.25, 1];

    [Theory]
    [InlineData("time_s,signal", "0", "2", "4")]
    [InlineData("", "100", "102", "104")]
    [InlineData(",RegD", "0", "2", "4")]
    [InlineData(",2017", "23:59:58", "0:00:00", "0:00:02")]
    [InlineData("Time,Value", "11:59:58 PM", "12:00:00 AM", "12:00:02 AM")]
    [InlineData("t,x", "23:59:58", "24:00:00", "24:00:02")]
    [InlineData("time (ms),signal", "0", "2000", "4000")]
    [InlineData("timestamp,signal", "1700000000000", "1700000002000", "1700000004000")]
    [InlineData("stamp,signal", "2024-03-31T01:59:58+01:00", "2024-03-31T03:00:00+02:00", "2024-03-31T03:00:02+02:00")]
    [InlineData("time,signal", "2024-11-03 01:59:58-0400", "2024-11-03 01:00:00-0500", "2024-11-03T06:00:02Z")]
    [InlineData("time,signal", "8/1/2017 23:59:58", "8/2/2017", "8/2/2017 0:00:02")]
    [InlineData("time,signal", "01.08.2017 23:59:58", "02.08.2017 00:00:00", "02.08.2017 00:00:02")]
    [InlineData("Date,Time,signal", "2017-08-01,23:59:58", "2017-08-02,00:00:00", "2017-08-02,00:00:02")]
    [InlineData(",time,signal", "0,16:00:00", "1,16:00:02", "2,16:00:04")]
    [InlineData("Regulation\nArea,North\n\ntime,signal", "0", "2", "4")]
    public void Times_come_in_many_forms(string header, string first, string second, string third)
    {
        var signal = Reading.Signal($"{header}\n{first},0.5\n{second},-0.25\n{third},1\n");

        Assert.Equal([0, 2, 4], signal.TimesSeconds);
        Assert.Equal(Values, signal.Values);
        Assert.Equal(2, signal.StepSeconds);
    }

    [Theory]
    [InlineData("0.5\n-0.25\n1\n")]
    [InlineData("signal\n0,5\n-0,25\n1\n")]
    [InlineData("RegD (%)\n50\n-25\n100\n")]
    [InlineData("[0.5, -0.25, 1]")]
    [InlineData(",signal\n0,0.5\n1,-0.25\n2,1\n")]
    public void Without_times_the_step_is_given(string text)
    {
        var signal = Reading.Signal(text, new(StepSeconds: 4));

        Assert.Equal([0, 4, 8], signal.TimesSeconds);
        Assert.Equal(Values, signal.Values);
    }

    [Fact]
    public void Of_several_columns_one_is_chosen()
    {
        const string Text = ";8/1/2017;8/2/2017\n16:00:00;1;0,5\n16:00:02;x;-0,25\n16:00:04;0;1\n";

        Reading.Refused(() => Reading.Signal(Text), "'8/1/2017', '8/2/2017'", "--column");
        Reading.Refused(() => Reading.Signal(Text, new("8/3/2017")), "'8/3/2017'", "'8/2/2017'");
        Assert.Equal(Values, Reading.Signal(Text, new("8/2/2017")).Values);
    }

    [Fact]
    public void A_gap_is_reported()
    {
        var signal = Reading.Signal("t,signal\n0,0.5\n2,0\n4,\n6,1\n8,1\n68,0\n");

        Assert.Equal([0, 2, 6, 8, 68], signal.TimesSeconds);
        Assert.Collection(signal.Warnings, first => Assert.Contains("line 5: A gap of 4 s", first), second => Assert.Contains("line 7: A gap of 60 s", second));
    }

    [Theory]
    [InlineData("t,x\n0,1\n4,1\n2,1\n", "line 4", "backwards")]
    [InlineData("t,x\n0,1\n0,1\n", "line 3", "the same")]
    [InlineData("t,x\n16:00:02,1\n16:00:00,1\n", "line 3", "backwards")]
    [InlineData("t,x\n23:59:56,1\n0:00:00,1\n23:59:58,1\n", "line 4", "backwards")]
    [InlineData("t,x\n2024-10-27 02:59:58,1\n2024-10-27 02:00:00,1\n", "line 3", "offset")]
    [InlineData("t,x\n2024-10-27 02:00:00Z,1\n2024-10-27 03:00:00,1\n", "line 3", "offset")]
    [InlineData("t,x\n0,1\nsoon,1\n", "line 3, column 1", "no time")]
    [InlineData("t,x\n0,abc\n2,1\n", "line 2, column 2", "'abc'")]
    [InlineData("t,x\n0,1\n2,inf\n", "line 3, column 2", "'inf'")]
    [InlineData("t,x\n0,1\n2,5 MW\n", "line 3", "plain number")]
    [InlineData("t,x\n0,\n2,1\n", "line 2", "first value")]
    [InlineData("t,x\n", "line 1", "empty")]
    [InlineData("signal\n1\n0\n", "no column of times", "--step")]
    public void A_fault_is_located(string text, string place, string cause) => Reading.Refused(() => Reading.Signal(text), place, cause);

    [Theory]
    [InlineData("signal\nabc\n1\n", "line 2")]
    [InlineData("signal\n#DIV/0!\n1\n", "line 2")]
    [InlineData("NaN\n1\n", "line 1")]
    [InlineData("[1,\ntrue,\n0]", "line 2")]
    public void A_lost_value_in_a_single_column_is_no_header_or_comment(string text, string place) =>
        Reading.Refused(() => Reading.Signal(text, new(StepSeconds: 2)), place);

    [Fact]
    public void The_grid_operators_file_is_read_past_midnight()
    {
        var signal = SignalFile.Read(Repository.SharedFile("data/pjm-regulation/2017-08.csv"), new("8/1/2017"));

        Assert.Equal((14_401, 28_800, -0.497342888), (signal.Values.Length, signal.TimesSeconds[^1], signal.Values[^1]));
        Assert.Empty(signal.Warnings);
    }

    [Theory]
    [InlineData(1, 30)]
    [InlineData(2, 30)]
    [InlineData(3, 120)]
    public void The_fast_signal_travels_as_far_as_asked_over_its_whole_range(ulong seed, double mileage)
    {
        var values = FastSignal.Generate(3601, 2, mileage, seed);

        Assert.InRange(values.Zip(values.Skip(1), (from, to) => Math.Abs(to - from)).Sum() / 2, mileage, 1.01 * mileage);
        Assert.Equal((-1, 1), (values.Min(), values.Max()));
        Assert.InRange(values.Average(), -0.2, 0.2);
    }
}
