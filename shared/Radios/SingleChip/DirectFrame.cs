using HarvestNode.Core;
using HarvestNode.Core.Numerics;
using HarvestNode.Radios.Frames;

namespace HarvestNode.Radios.SingleChip;

/// <summary>What a frame holds. Its port is this plus the receiver's number, counted from 1.</summary>
internal enum Cargo
{
    Messages = 100,
    Bulk = 110,

    /// <summary>Going up, an announcement or a request for an acknowledgement. Going down, that acknowledgement.</summary>
    Call = 120,
}

/// <summary>
/// What the direct link puts in a LoRaWAN data frame, which has no options here. An uplink that asks for an answer is "confirmed".
/// Every uplink's payload opens with two bytes of steering, which tell the receiver where to listen next and for how long.
/// </summary>
/// <remarks>
/// <code>
/// Port     Way   Payload, little-endian, for receiver r from 1
/// 100 + r  up    steering, and a row of pieces
/// 110 + r  up    steering, the first byte's place in the receiver's stream (u32), and bulk data
/// 120 + r  up    steering alone: an announcement, or a request for an answer
/// 120 + r  down  the request's SNR in quarters of a dB (i8), 1 if the receiver serves several nodes (u8), and a bit for each of the
///                last 16 counters that arrived, the request's lowest (u16). It has the ACK bit and the request's counter.
///
/// Steering (u16)
/// 0 to 4    this frame's power in dBm, plus 9
/// 5 to 8    the rung on which to listen next
/// 9         set in a burst's last frame
/// 10 to 15  n. The receiver stays for 0.05 × 2^(n/3) s, or after a last frame for a lease of n terms.
/// </code>
/// </remarks>
internal static class DirectFrame
{
    public const int SteeringBytes = 2;

    /// <summary>Bulk data follows its place in the receiver's stream.</summary>
    public const int PlaceBytes = 4;

    public const int CallBytes = DataFrame.OverheadBytes + SteeringBytes;

    public const int AnswerPayloadBytes = 4;
    public const int AnswerBytes = DataFrame.OverheadBytes + AnswerPayloadBytes;
    public const int AnsweredCounters = 16;

    public const int MostTerms = LongestStay;

    private const int RungShift = 5;
    private const int LastBit = 1 << 9;
    private const int StayShift = 10;
    private const int LongestStay = 63;
    private const double ShortestStaySeconds = 0.05;
    private const double StayStep = Real.Ln2 / 3;

    public static int Port(Cargo cargo, int receiver) => (int)cargo + receiver + 1;

    public static Cargo CargoOf(int port) => (Cargo)(port - port % 10);

    /// <summary>Counted from 0. It is negative for a port that is not the direct link's.</summary>
    public static int ReceiverOf(int port) =>
        CargoOf(port) is >= Cargo.Messages and <= Cargo.Call && port % 10 <= Channel.MaxReceivers ? port % 10 - 1 : -1;

    public static int HeaderBytes(Cargo cargo) => SteeringBytes + (cargo == Cargo.Bulk ? PlaceBytes : 0);

    /// <summary>For a frame of this power that others follow on a rung. Three steps double the receiver's stay there.</summary>
    public static int Stay(int dbm, int rung, double seconds)
    {
        int stay = seconds <= ShortestStaySeconds ? 0 : (int)Real.Min(1 + Real.Log(seconds / ShortestStaySeconds) / StayStep, LongestStay);
        return (dbm - PowerAmplifier.MinDbm) | (rung << RungShift) | (stay << StayShift);
    }

    /// <summary>For a burst's last frame. The receiver waits on this rung for so many of the plan's terms of lease.</summary>
    public static int Last(int dbm, int rung, int terms) =>
        (dbm - PowerAmplifier.MinDbm) | (rung << RungShift) | LastBit | (terms << StayShift);

    public static int PowerDbm(int steering) => (steering & 0x1F) + PowerAmplifier.MinDbm;

    public static int NextRung(int steering) => (steering >> RungShift) & 0xF;

    public static bool IsLast(int steering) => (steering & LastBit) != 0;

    public static int LeaseTerms(int steering) => steering >> StayShift;

    public static double StaySeconds(int steering) => ShortestStaySeconds * Real.Exp(StayStep * (steering >> StayShift));
}
