using NNNMesh.Dispatcher.History.Postgres;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.Standby;

public sealed class DatabaseAddressTests
{
    [Theory]
    [InlineData("postgresql://ops@db.example.com/fleet", "postgresql://ops@db.example.com:5432/fleet")]
    [InlineData("postgres://ops:s3cret@127.0.0.1:6432/fleet?sslmode=verify-full", "postgresql://ops@127.0.0.1:6432/fleet")]
    [InlineData("postgresql://night%20shift@[::1]:5433/a%2Fb?password=s3cret", "postgresql://night shift@[::1]:5433/a/b")]
    public void An_address_is_shown_without_its_password(string url, string shown) => Assert.Equal(shown, $"{DatabaseAddress.Parse(url)}");

    [Theory]
    [InlineData("--database postgresql://ops:s3cret@127.0.0.1", "must look like")]
    [InlineData("--database postgresql://ops:12/s3cret@127.0.0.1/fleet", "must look like")]
    [InlineData("--database Host=127.0.0.1;Password=s3cret", "must look like")]
    [InlineData("--database postgresql://ops@127.0.0.1/fleet?pasword=s3cret", "takes only the options")]
    [InlineData("--database postgresql://ops:s3cret@127.0.0.1/fleet --data here", "takes the place of --data")]
    [InlineData("postgresql://ops:s3cret@127.0.0.1/fleet", "is not a setting")]
    [InlineData("--solver postgresql://ops:s3cret@127.0.0.1/fleet", "must be an address")]
    public async Task A_wrong_setting_is_named_and_its_password_is_not(string args, string fault)
    {
        var run = await ToolRun.Of(ServiceProcess.StartInfo("NNNMesh.Dispatcher", args.Split(' ')));

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(fault, run.Error);
        Assert.DoesNotContain("s3cret", run.Error + run.Output);
    }
}
