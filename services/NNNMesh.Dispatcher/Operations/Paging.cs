using System.Buffers.Text;
using System.Globalization;
using System.Text;
using NNNMesh.Core.Input;

namespace NNNMesh.Dispatcher.Operations;

/// <summary>Where a page starts. It names an item, not a count, so that pages stay in step while the list changes.</summary>
internal readonly record struct PageStart(long Number, string Name = "")
{
    public static PageStart? Parse(string token)
    {
        if (token.Length == 0)
        {
            return null;
        }

        return Base64Url.IsValid(token) && Encoding.UTF8.GetString(Base64Url.DecodeFromChars(token)).Split(':', 2) is [var digits, var name]
            && long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? new PageStart(number, name)
            : throw new InputException("The page token is not one that this dispatcher gave out.", "page_token");
    }

    public string ToToken() => Base64Url.EncodeToString(Encoding.UTF8.GetBytes($"{Number}:{Name}"));
}

internal static class Paging
{
    /// <summary>A quarter of gRPC's default limit.</summary>
    public const int MaxBytes = 1 << 20;

    private const int UsualSize = 50;
    private const int MaxSize = 1000;

    public static int SizeOf(int asked) => asked switch
    {
        < 0 => throw new InputException($"The page size must not be negative, but is {asked}.", "page_size"),
        0 => UsualSize,
        _ => Math.Min(asked, MaxSize),
    };
}
