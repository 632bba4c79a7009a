using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Radios.Air;
using HarvestNode.Radios.Frames;

namespace HarvestNode.Radios.SingleChip;

/// <summary>
/// A receiver's side of the direct link, apart from its chip: it checks each uplink, follows its steering, and makes the acknowledgement.
/// </summary>
internal sealed class Responder(SingleChipSettings settings, int receiver, IStorage storage, FrameCipher cipher)
{
    /// <summary>An answer's booking must outlast it, also when it comes this long after the node has stopped listening.</summary>
    private const double LateAnswerSeconds = 2;

    /// <summary>The packet in hand.</summary>
    public readonly DataFrame Frame = new();
    public readonly DataFrame Answer = new(DirectFrame.AnswerBytes);

    private readonly KnownNodes nodes = new(settings.Sessions, cipher, storage);
    private readonly DutyCycleLimiter limiter = new(settings.Carrier.DutyLimit, storage);
    private readonly ByteReader header = new(new byte[DirectFrame.HeaderBytes(Cargo.Bulk)]);
    private int burstRung;
    private double burstEndSeconds;
    private int leaseRung;
    private double leaseEndSeconds;

    /// <summary>False for other receivers' frames and for acknowledgements, which are none of this one's business.</summary>
    public bool IsConcerned => !IsOfTheLink || (Frame.IsUplink && DirectFrame.ReceiverOf(Frame.Port) == receiver);

    /// <summary>Of the last genuine frame.</summary>
    public long Counter => nodes.Sender!.Counter;

    public int Steering { get; private set; }

    /// <summary>For bulk data, the place of its first byte in the receiver's stream, modulo 2³².</summary>
    public long Place { get; private set; }

    public Cargo Cargo => DirectFrame.CargoOf(Frame.Port);

    public int DataBytes => Frame.PayloadBytes - DirectFrame.HeaderBytes(Cargo);

    private bool IsOfTheLink => Frame.IsWellFormed && DirectFrame.ReceiverOf(Frame.Port) >= 0;

    /// <summary>A receiver of several nodes grants no lease, since it must stay where all of them can find it.</summary>
    private bool IsShared => settings.Sessions.Length > 1;

    public int RungAt(double seconds)
    {
        int waitingRung = seconds < leaseEndSeconds ? leaseRung : settings.BaseRungs[receiver];
        return seconds < burstEndSeconds ? burstRung : waitingRung;
    }

    /// <summary>Checks the packet in hand, which ended at this time, and obeys it if it is genuine.</summary>
    public Origin Take(double seconds)
    {
        Origin origin = IsOfTheLink && DataBytes >= 0 ? nodes.Check(Frame) : Origin.Foreign;
        if (origin == Origin.Genuine)
        {
            cipher.Open(Frame, Counter, header.Buffer);
            header.Open(0, header.Buffer.Length);
            Steering = header.UInt16();
            Place = header.UInt32();
            Follow(seconds);
        }

        return origin;
    }

    /// <summary>Makes the <see cref="Answer"/> to a genuine frame. False if it asks for none, or the duty limit leaves no room.</summary>
    public bool TryAnswer(int rung, double snrDb, double seconds)
    {
        double latestStartSeconds = LateAnswerSeconds + settings.AnswerSlackMicroseconds * 1e-6;
        double airSeconds = LoRaRung.CarrierMicroseconds(rung, DirectFrame.AnswerBytes) * 1e-6;
        if (Frame.Type != FrameType.ConfirmedUp || limiter.AvailableSeconds(seconds) < airSeconds)
        {
            return false;
        }

        limiter.Grant(seconds, latestStartSeconds + airSeconds, airSeconds);
        nodes.Save();
        Answer.Begin(FrameType.UnconfirmedDown, Frame.Address, DataFrame.AcknowledgeBit, Counter);
        Answer.Put(0, (int)Real.Clamp(4 * snrDb, -128, 127), 1);
        Answer.Put(1, IsShared ? 1 : 0, 1);
        Answer.Put(2, nodes.Sender!.Heard, 2);
        Answer.End(DirectFrame.Port(Cargo.Call, receiver), DirectFrame.AnswerPayloadBytes);
        cipher.Seal(Answer, Counter);
        return true;
    }

    private void Follow(double seconds)
    {
        int rung = DirectFrame.NextRung(Steering);
        if (!settings.Uses(rung))
        {
            burstEndSeconds = leaseEndSeconds = 0;
        }
        else if (DirectFrame.IsLast(Steering))
        {
            burstEndSeconds = 0;
            leaseRung = rung;
            leaseEndSeconds = IsShared ? 0 : seconds + settings.LeaseLasts(DirectFrame.LeaseTerms(Steering));
        }
        else
        {
            burstRung = rung;
            burstEndSeconds = seconds + DirectFrame.StaySeconds(Steering);
        }
    }
}
