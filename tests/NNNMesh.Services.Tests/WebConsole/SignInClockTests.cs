using System.Net;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Time.Testing;
using NNNMesh.Cli.Deploying;
using NNNMesh.Client.Transport;
using NNNMesh.Dispatcher.WebConsole.Security;
using NNNMesh.Hosting.Settings;
using NNNMesh.Testing;

namespace NNNMesh.Services.Tests.WebConsole;

/// <summary>What ends with time, on a clock that the tests move.</summary>
public sealed class SignInClockTests
{
    private static readonly Pass NightShift = new(new Identity(Role.Operator, "night-shift"), "authority", DateTimeOffset.MaxValue);

    private readonly FakeTimeProvider time = new();

    [Fact]
    public void A_code_lasts_ten_minutes_and_forgives_how_it_is_typed()
    {
        var codes = new SignInCodes(time);

        // Only about one code in ten has both of the digits that are mistyped below.
        var early = Enumerable.Range(0, 1000)
            .Select(_ => codes.Issue(NightShift).Code)
            .First(code => code.Contains('0') && code.Contains('1'));
        var late = codes.Issue(NightShift).Code;

        time.Advance(TimeSpan.FromSeconds(599));
        Assert.Null(codes.Redeem(""));
        Assert.Equal(NightShift, codes.Redeem($" {early.ToLowerInvariant().Replace('-', ' ').Replace('0', 'o').Replace('1', 'l')}\n"));
        time.Advance(TimeSpan.FromSeconds(1));
        Assert.Null(codes.Redeem(late));
    }

    [Fact]
    public void One_holder_asking_for_many_codes_does_not_push_out_those_of_another()
    {
        var codes = new SignInCodes(time);
        var kept = codes.Issue(NightShift).Code;
        var many = Enumerable.Range(0, 100).Select(_ => codes.Issue(NightShift with { Holder = new Identity(Role.Viewer, "wall") }).Code).ToList();

        Assert.Equal(16, many.Count(code => codes.Redeem(code) is not null));
        Assert.Equal(NightShift, codes.Redeem(kept));
    }

    [Fact]
    public void Failed_tries_bar_only_their_own_address_and_only_for_a_minute()
    {
        var tries = new FailedTries(time);
        Assert.All(Enumerable.Range(0, FailedTries.MaxPerAddress), _ => Assert.Null(tries.Try(IPAddress.Loopback, () => null).Wait));

        time.Advance(TimeSpan.FromSeconds(45));
        Assert.Equal((null, TimeSpan.FromSeconds(15)), tries.Try(IPAddress.Loopback, () => NightShift));
        Assert.Equal(NightShift, tries.Try(IPAddress.IPv6Loopback, () => NightShift).Pass);
        time.Advance(TimeSpan.FromSeconds(15));
        Assert.Equal(NightShift, tries.Try(IPAddress.Loopback, () => NightShift).Pass);
    }

    [Fact]
    public void Many_addresses_together_are_limited_too()
    {
        var tries = new FailedTries(time);

        Assert.Equal(FailedTries.MaxInAll, Enumerable.Range(0, 1500).Count(number => tries.Try(new IPAddress(number), () => null).Wait is null));
    }

    [Theory]
    [InlineData(100, 12.9, true, true)]
    [InlineData(100, 13, true, false)]
    [InlineData(2, 2, true, false)]
    [InlineData(100, 0, false, false)]
    public void A_cookie_ends_with_the_shift_the_certificate_or_the_authority(double certificateHours, double hoursLater, bool isTrusted, bool holds)
    {
        using var scratch = new ScratchFolder();
        var (folder, dispatcher) = (new CertificateFolder(scratch.Root), new Identity(Role.Dispatcher, "dispatcher"));
        using var authority = folder.OpenAuthority();
        folder.Update(authority, dispatcher, [], TimeSpan.FromDays(1), renew: false);
        var cookies = new SessionCookies(new HostSettings(Role.Dispatcher) { Credentials = Credentials.Load(folder.PathOf(dispatcher)) }, time);
        var (first, later) = (new DefaultHttpContext(), new DefaultHttpContext());

        cookies.Start(first, new Pass(NightShift.Holder, isTrusted ? authority.Certificate.Thumbprint : "withdrawn", time.GetUtcNow().AddHours(certificateHours)));
        later.Request.Headers.Cookie = first.Response.Headers.SetCookie.ToString().Split(';')[0];
        time.Advance(TimeSpan.FromHours(hoursLater));

        Assert.Equal(holds ? NightShift.Holder : null, cookies.Holder(later));
    }
}
