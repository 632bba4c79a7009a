using System.Globalization;
using System.Text.RegularExpressions;

namespace HarvestNode.Receiver.Recordings;

/// <summary>What a raw recording's name says of it, since the file itself holds nothing but samples.</summary>
internal static partial class RawName
{
    public static RecordingLayout Layout(string path, double? sampleRateHz, string? format)
    {
        string name = Path.GetFileName(path);
        string? stated = format ?? FormatIn(name);
        SampleFormat samples = stated is null ? SampleFormat.ComplexFloat : SampleFormat.Raw[stated];
        return new RecordingLayout(samples, sampleRateHz ?? RateIn(path, name))
        {
            Description = $"raw {stated ?? "cf32, since neither its name nor --format says otherwise"}",
        };
    }

    private static string? FormatIn(string name) => Path.GetExtension(name).ToLowerInvariant().TrimStart('.') switch
    {
        var extension when SampleFormat.Raw.ContainsKey(extension) => extension,
        "cfile" or "fc32" => "cf32",
        "ci16" or "sc16" => "cs16",
        "ci8" or "sc8" => "cs8",
        _ => GqrxName().IsMatch(name) ? "cf32" : null,
    };

    private static double RateIn(string path, string name)
    {
        Match[] found = GqrxName().Match(name) is { Success: true } gqrx ? [gqrx] : Rtl433Rate().Matches(name).ToArray();
        double[] rates = [.. found.Select(Hertz).Distinct()];
        return rates switch
        {
            [var rate] => Recording.RequireRate(path, "its name", rate),
            [] => throw new InputException(
                path, "is neither SigMF nor WAV, so it is read as raw samples, and its name does not give their rate. Give --sample-rate"),
            _ => throw new InputException(path, $"its name could mean {string.Join(" or ", rates)} samples a second. Give --sample-rate"),
        };
    }

    private static double Hertz(Match rate) => double.Parse(rate.Groups["number"].Value, CultureInfo.InvariantCulture)
        * (rate.Groups["prefix"].Value.ToLowerInvariant() switch { "k" => 1e3, "m" => 1e6, _ => 1 });

    // The date, the time, the frequency and the rate, as in gqrx_20260501_120000_869525000_1800000_fc.raw.
    [GeneratedRegex("_[0-9]{6,8}_[0-9]{6}_[0-9]+_(?<number>[0-9]+)_fc", RegexOptions.IgnoreCase)]
    private static partial Regex GqrxName();

    // As in g001_869.525M_250k.cu8, or with a unit, as in 2.4Msps. A bare M marks the frequency.
    [GeneratedRegex(
        @"(?<![a-z0-9]|[0-9][.,])(?<number>[0-9]+(\.[0-9]+)?)((?<prefix>k)|(?<prefix>[km]?)sps)(?![a-z0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Rtl433Rate();
}
