namespace HarvestNode.Files;

/// <summary>Turns a word that is not known into advice.</summary>
public static class Spelling
{
    private const int LongestCompared = 64;

    /// <summary>A sentence that names the nearest known word, or all of them when none is near.</summary>
    public static string Suggest(string word, ReadOnlySpan<string> known)
    {
        string[] words = [.. known];
        string given = word[..Math.Min(word.Length, LongestCompared)].ToLowerInvariant();
        string? nearest = words.MinBy(candidate => Distance(given, candidate));
        bool isNear = nearest is not null && Distance(given, nearest) <= Math.Max(2, nearest.Length / 3);
        return isNear ? $"Did you mean \"{nearest}\"?" : $"Expected one of: {string.Join(", ", words)}.";
    }

    // Levenshtein's distance: the fewest letters to add, drop or replace. Only one row of its table is kept.
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                int byAddingOrDropping = Math.Min(row[j], row[j - 1]) + 1;
                int byReplacing = diagonal + (letter == b[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(byAddingOrDropping, byReplacing);
            }
        }

        return row[b.Length];
    }
}
