using System.Text;
using NNNMesh.Agent.Relays.Mqtt;
using NNNMesh.Core.Fleets;
using NNNMesh.Core.Mesh.Devices;
using NNNMesh.Core.Randomness;

namespace NNNMesh.Services.Tests.Relays;

public sealed class PayloadFuzzTests
{
    private static readonly string[] Samples =
    [
        """{"StatusSTS":{"UptimeSec":12,"POWER":"ON"}}""",
        """{"StatusSNS":{"ENERGY":{"Power":[0,0,3000]}}}""",
        """{"ENERGY":{"Power":35},"POWER1":"OFF","POWER2":"ON","MaxPowerReached":4100}""",
        """{"id":0,"source":"init","output":false,"apower":12.5,"errors":["overpower"]}""",
        """{"state":"ON","state_l1":"OFF","power":7,"power_l1":3}""",
        """{"state":"online"}""",
        "ON",
        "1500",
    ];

    private static readonly string[] Splinters =
        ["\\ud83d", "\\udc00", "\\u0000", "\\", "\"", "{", "}", "[", "]", ",", ":", "null", "true", "1e999", "-1e308", "999999999999", "é", "\0"];

    public static TheoryData<string> Drivers { get; } = ["tasmota", "tasmota:2", "shelly", "zigbee2mqtt", "zigbee2mqtt:l1", "custom"];

    [Theory]
    [MemberData(nameof(Drivers))]
    public void A_damaged_message_never_throws_and_says_nothing_that_it_does_not_hold(string driver)
    {
        var random = new SeededRandom(SeededRandom.Hash(14, driver));
        var protocol = ProtocolOf(driver);
        var readings = 0;
        for (var round = 0; round < 5000; round++)
        {
            var bytes = Damage(Encoding.UTF8.GetBytes(Samples[random.Next(Samples.Length)]), random);
            var text = Encoding.UTF8.GetString(bytes);
            foreach (var news in ReadOnEveryTopic(protocol, bytes))
            {
                string[] words = news.IsOn == true ? ["on", "true", "1"] : ["off", "false", "0"];
                Assert.True(news.IsOn is null || words.Any(word => text.Contains(word, StringComparison.OrdinalIgnoreCase)), text);
                Assert.True(news.PowerKw is null || (Math.Abs(news.PowerKw.Value) <= 3e5 && text.Any(char.IsAsciiDigit)), text);
                readings += news.IsOn is null && news.PowerKw is null ? 0 : 1;
            }
        }

        Assert.InRange(readings, 10, int.MaxValue);
    }

    [Theory]
    [MemberData(nameof(Drivers))]
    public void Random_bytes_and_messages_cut_short_say_nothing(string driver)
    {
        var random = new SeededRandom(SeededRandom.Hash(15, driver));
        var protocol = ProtocolOf(driver);
        var noise = Enumerable.Range(0, 2000).Select(_ => Enumerable.Range(0, 8 + random.Next(200)).Select(_ => (byte)random.Next(128)).ToArray());
        var cut = Samples.Where(sample => sample[0] == '{')
            .SelectMany(sample => Enumerable.Range(0, sample.Length).Select(length => Encoding.UTF8.GetBytes(sample[..length])));

        Assert.All(noise.Concat(cut).SelectMany(bytes => ReadOnEveryTopic(protocol, bytes)), news => Assert.Equal(default, news));
    }

    [Fact]
    public void A_payload_is_read_up_to_its_limit_and_no_further()
    {
        static Payload? Padded(int length) => Payload.Of(Encoding.UTF8.GetBytes("ON".PadRight(length)));

        Assert.Equal("ON", Padded(Payload.MaxBytes)?.Text);
        Assert.Null(Padded(Payload.MaxBytes + 1));
    }

    private static RelayProtocol ProtocolOf(string driver) =>
        RelayProtocols.Of(new Device("d", 1, 1) { Driver = driver, Topic = "t" }, RelaySite.HomeTopics);

    private static IEnumerable<RelayNews> ReadOnEveryTopic(RelayProtocol protocol, byte[] bytes) =>
        Payload.Of(bytes) is { } payload ? protocol.Topics.Select(topic => protocol.Read(topic, payload, retained: false)) : [];

    private static byte[] Damage(byte[] bytes, SeededRandom random)
    {
        for (var count = 1 + random.Next(3); count > 0; count--)
        {
            var start = random.Next(bytes.Length + 1);
            var end = Math.Min(bytes.Length, start + random.Next(4));
            byte[] middle = random.Next(3) switch
            {
                0 => [],
                1 => [(byte)random.Next(256)],
                _ => Encoding.UTF8.GetBytes(Splinters[random.Next(Splinters.Length)]),
            };
            bytes = [.. bytes[..start], .. middle, .. bytes[end..]];
        }

        return bytes;
    }
}
