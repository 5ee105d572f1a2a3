using NNNMesh.Files.Text;

namespace NNNMesh.Files.Tests.Text;

public sealed class TextTests
{
    [Theory]
    [InlineData("110", 110)]
    [InlineData("1.001MW", 1001)]
    [InlineData("800 W", 0.8)]
    [InlineData("-1.5mw", -1500)]
    [InlineData("\u22122 kW", -2)]
    [InlineData("1e-7GW", 0.1)]
    public void A_typed_power_is_in_kw(string text, double powerKw) => Assert.Equal(powerKw, PowerText.ParseKw(text));

    [Theory]
    [InlineData("")]
    [InlineData("NaN")]
    [InlineData("Infinity")]
    [InlineData("1e999")]
    [InlineData("1,500")]
    [InlineData("5mW")]
    [InlineData("5kWh")]
    public void Anything_else_is_refused(string text) => Reading.Refused(() => PowerText.ParseKw(text, "--target"), "--target", $"'{text}'");

    [Fact]
    public void Control_characters_are_spelled_out() => Assert.Equal(@"[red]é\u001b[2J\u000a\u009b\u202e", SafeText.ForTerminal("[red]é\u001b[2J\n\u009b\u202e"));
}
