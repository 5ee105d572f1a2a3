using System.Collections;

namespace NNNMesh.Cli.Operating;

/// <summary>A server's list, fetched a page at a time while it is read, so that an export holds one page.</summary>
/// <param name="fetch">Takes a page's size and token, and gives its items and the next token.</param>
internal sealed class Pages<T>(Func<int, string, (IReadOnlyList<T> Items, string NextToken)> fetch, int limit = int.MaxValue, string firstToken = "") : IEnumerable<T>
{
    private const int PageSize = 1000;

    /// <summary>Once the items are read: where the list goes on, or empty at its end.</summary>
    public string NextToken { get; private set; } = "";

    public int ReadCount { get; private set; }

    public IEnumerator<T> GetEnumerator()
    {
        (NextToken, ReadCount) = (firstToken, 0);
        do
        {
            (var items, NextToken) = fetch(Math.Min(PageSize, limit - ReadCount), NextToken);
            ReadCount += items.Count;
            foreach (var item in items)
            {
                yield return item;
            }
        }
        while (NextToken.Length > 0 && ReadCount < limit);
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
