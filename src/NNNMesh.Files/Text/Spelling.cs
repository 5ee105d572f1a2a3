namespace NNNMesh.Files.Text;

/// <summary>Tells a mistyped word from another word.</summary>
internal static class Spelling
{
    /// <summary>The fewest letters that were added, dropped, changed or swapped with the next in typing a word.</summary>
    public static int Slips(string typed, string meant)
    {
        var slips = new int[typed.Length + 1][];
        for (var i = 0; i <= typed.Length; i++)
        {
            slips[i] = new int[meant.Length + 1];
            for (var j = 0; j <= meant.Length; j++)
            {
                slips[i][j] = i == 0 || j == 0 ? i + j : Fewest(i, j);
            }
        }

        return slips[typed.Length][meant.Length];

        int Fewest(int i, int j)
        {
            var addedOrDropped = Math.Min(slips[i - 1][j], slips[i][j - 1]) + 1;
            var changed = slips[i - 1][j - 1] + (typed[i - 1] == meant[j - 1] ? 0 : 1);
            var isSwap = i > 1 && j > 1 && typed[i - 1] == meant[j - 2] && typed[i - 2] == meant[j - 1];
            var swapped = isSwap ? slips[i - 2][j - 2] + 1 : int.MaxValue;
            return Math.Min(addedOrDropped, Math.Min(changed, swapped));
        }
    }
}
