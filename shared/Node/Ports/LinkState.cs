using HarvestNode.Node.Bytes;

namespace HarvestNode.Node.Ports;

/// <summary>What acknowledgements have taught the node of one receiver. The radio keeps it up to date, and the state stores it.</summary>
internal sealed class LinkState
{
    public const int MaxPackedBytes = 3 + 4 * 4 + 3 * 5;

    /// <summary>After so many unanswered tries in a row the receiver may be gone, and is called ever more seldom.</summary>
    public const int QuickTries = 6;

    /// <summary>Beyond this the count goes round its last few values, so that what takes turns by it goes on doing so.</summary>
    private const int MostMisses = QuickTries + 12;
    private const int CycleMisses = 6;

    /// <summary>Each spell of misses replaces this much of <see cref="LastingShare"/>.</summary>
    private const double Weight = 1.0 / 16;

    /// <summary>What waits for the receiver just now. It is not stored.</summary>
    public LinkLoad Load = new();

    /// <summary>Mean and variance of the transmit power that arrives 0 dB·Hz above the noise. Zero variance means untried.</summary>
    public double ReachDbm;
    public double Variance;

    /// <summary>How far above the mean the last answered request found it, as far as that is likely to last.</summary>
    public double SurpriseDb;

    /// <summary>The share of all misses that the quick tries have not cured.</summary>
    public double LastingShare;

    public int Misses;
    public double TriedSeconds;

    /// <summary>The rung on which the receiver has agreed to wait, and one that it was asked for without an answer.</summary>
    public int GrantedRung;
    public double GrantedUntilSeconds;
    public int AskedRung;
    public double AskedUntilSeconds;

    /// <summary>The receiver serves other nodes too, and waits on its base rung whatever it is asked.</summary>
    public bool IsShared;

    /// <summary>Null unless the receiver is a network. It is stored with the network's state.</summary>
    public NextUplink? Uplink;

    public bool IsSilent => Misses >= QuickTries;

    public void NoteTry(double nowSeconds, bool isAnswered)
    {
        if (isAnswered && 0 < Misses && !IsSilent)
        {
            LastingShare -= Weight * LastingShare;
        }
        else if (!isAnswered && Misses == QuickTries - 1)
        {
            LastingShare += Weight * (1 - LastingShare);
        }

        int oneMore = Misses < MostMisses ? Misses + 1 : Misses + 1 - CycleMisses;
        Misses = isAnswered ? 0 : oneMore;
        TriedSeconds = nowSeconds;
    }

    public void Pack(ByteWriter writer)
    {
        writer.ShortDouble(ReachDbm, 4);
        writer.ShortDouble(Variance, 4);
        writer.ShortDouble(SurpriseDb, 4);
        writer.ShortDouble(LastingShare, 4);
        writer.Byte(Misses);
        writer.Byte(GrantedRung | (AskedRung << 4));
        writer.Flag(IsShared);
        writer.ShortDouble(TriedSeconds, 5);
        writer.ShortDouble(GrantedUntilSeconds, 5);
        writer.ShortDouble(AskedUntilSeconds, 5);
    }

    public void Unpack(ByteReader reader)
    {
        ReachDbm = reader.ShortDouble(4);
        Variance = reader.ShortDouble(4);
        SurpriseDb = reader.ShortDouble(4);
        LastingShare = reader.ShortDouble(4);
        Misses = reader.Byte();
        int rungs = reader.Byte();
        GrantedRung = rungs & 0xF;
        AskedRung = rungs >> 4;
        IsShared = reader.Flag();
        TriedSeconds = reader.ShortDouble(5);
        GrantedUntilSeconds = reader.ShortDouble(5);
        AskedUntilSeconds = reader.ShortDouble(5);
    }
}
