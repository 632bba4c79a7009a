using System;
using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;
using HarvestNode.Node.Plans;
using HarvestNode.Radios.Frames;

namespace HarvestNode.LoRaWan;

/// <summary>Joins over the air, as in section 6.2 of LoRaWAN 1.0.4, and backs off as in its section 7.</summary>
/// <remarks>
/// LoRaMac-node leaves EU868's rate and the time of the next try to the application, within a budget for each period since start-up.
/// Here the periods count from the first request, and go on through reboots.
/// </remarks>
/// <param name="block">The block cipher that <paramref name="cipher"/> checks frames with.</param>
internal sealed class Joiner(JoinIdentity identity, MacSession session, WindowExchange exchange, FrameCipher cipher, IBlockCipher block)
{
    public const int RequestBytes = 23;
    public const int DelaySeconds = 5;

    private const int BlockBytes = TableAes.BlockBytes;
    private const int AcceptHeader = 0x20;
    private const int AcceptBytes = 1 + BlockBytes;
    private const int RequestHeader = 0x00;
    private const int NetworkKeyPrefix = 1;
    private const int ApplicationKeyPrefix = 2;

    /// <summary>On a grid, one request in so many goes on a wide channel.</summary>
    private const int WideEvery = 9;

    /// <summary>A request keeps the node awake for over 6 s, so the rests double from this up to an hour, however short it is.</summary>
    private const double FirstRestSeconds = 10;
    private const int MostDoublings = 16;

    /// <summary>Rests are a quarter longer than the limit needs, which leaves room for one more request at a period's end.</summary>
    private const double LeastStretch = 1.25;
    private const double StretchSpread = 0.5;
    private const int StretchSteps = 1000;

    /// <summary>The unanswered uplinks that end a session: one that has never had a downlink, and any other.</summary>
    private const int UntriedPatience = 32;
    private const int Patience = 1024;

    private readonly Session root = new(0, identity.AppKey, identity.AppKey);
    private readonly Cmac cmac = new(block);
    private readonly ByteWriter request = new(exchange.Sent.Bytes);
    private readonly ByteReader accept = new(exchange.Heard.Bytes);
    private readonly ByteWriter scratch = new(new byte[BlockBytes]);

    /// <summary>The data rate of the next request. In EU868 the first has the planned one, and each further one the next slower.</summary>
    public int Rate(int plannedRate)
    {
        RegionalRules rules = session.Rules;
        if (rules.Region == LoRaWanRegion.Eu868)
        {
            return plannedRate - session.JoinRequests % (plannedRate + 1);
        }

        bool goesWide = rules.HasGrid && session.JoinRequests % WideEvery == WideEvery - 1;
        return goesWide ? rules.FastestNarrowRate + 1 : session.SlowestRate;
    }

    /// <summary>
    /// A network may have forgotten the session. Or it never had it: an accept's check does not cover the request, so an old one can pass.
    /// LoRaMac-node keeps a session until the application joins again.
    /// </summary>
    public bool IsSessionDead(bool isSilent) =>
        session.IsJoined && isSilent && session.Unanswered >= (session.LastDownlink < 0 ? UntriedPatience : Patience);

    /// <summary>Sends one request, and says whether it was accepted.</summary>
    public bool TryJoin(int rate, BurstResult result)
    {
        if (session.NextDevNonce > ushort.MaxValue)
        {
            throw new InvalidOperationException("the join nonces are used up: erase the board, and give it new keys");
        }

        // This makes the frames' cipher expand its own keys again afterwards.
        cipher.Use(root);
        cmac.SetKey(identity.AppKey);
        int nonce = session.NextDevNonce++;
        WriteRequest(nonce);
        double restSeconds = BackOff(exchange.AirSeconds(rate, RequestBytes));
        bool hasLeft = exchange.Transmit(rate, session.PowerDbm(0, rate), restSeconds, result);
        for (int window = 0; hasLeft && !session.IsJoined && window < WindowExchange.Windows; window++)
        {
            if (exchange.Listen(window, DelaySeconds, result) && OpenAccept())
            {
                TakeAccept(nonce, rate);
            }
        }

        return session.IsJoined;
    }

    // Requests may take 1% of the first hour, 0.1% of the next ten, and 0.01% from then on. Chance keeps nodes out of step.
    private double BackOff(double airSeconds)
    {
        const double hour = NodeTime.HourSeconds;
        if (session.JoinRequests == 0)
        {
            session.Waits.JoiningSeconds = 0;
        }

        double laterShare = session.Waits.JoiningSeconds < 11 * hour ? 0.001 : 0.0001;
        double share = session.Waits.JoiningSeconds < hour ? 0.01 : laterShare;
        int doublings = session.JoinRequests < MostDoublings ? session.JoinRequests : MostDoublings;
        double restSeconds = Real.Max(airSeconds / share, Real.Min(FirstRestSeconds * (1 << doublings), hour));
        session.JoinRequests++;
        return restSeconds * (LeastStretch + StretchSpread * session.Draw(StretchSteps) / StretchSteps);
    }

    private void WriteRequest(int nonce)
    {
        request.Position = 0;
        request.Byte(RequestHeader);
        request.Int64(identity.JoinEui);
        request.Int64(identity.DeviceEui);
        request.UInt16(nonce);
        cmac.Begin();
        cmac.Add(request.Buffer, request.Position);
        request.Bytes(cmac.End(), 0, DataFrame.CheckBytes);
        exchange.Sent.Length = RequestBytes;
    }

    // The network encrypts with AES's decryption, so that a node needs only its encryption.
    private bool OpenAccept()
    {
        byte[] bytes = accept.Buffer;
        int length = exchange.Heard.Length, checkAt = length - DataFrame.CheckBytes;
        if (bytes[0] != AcceptHeader || length is not (AcceptBytes or AcceptBytes + ChannelPlan.ListBytes))
        {
            return false;
        }

        for (int at = 1; at < length; at += BlockBytes)
        {
            Array.Copy(bytes, at, scratch.Buffer, 0, BlockBytes);
            block.Encrypt(scratch.Buffer);
            Array.Copy(scratch.Buffer, 0, bytes, at, BlockBytes);
        }

        accept.Open(1, checkAt);
        cmac.Begin();
        cmac.Add(bytes, checkAt);
        return cmac.EndsAs(bytes, checkAt);
    }

    private void TakeAccept(int devNonce, int rate)
    {
        int joinNonce = (int)accept.Integer(3), network = (int)accept.Integer(3);
        uint address = accept.UInt32();
        int rates = accept.Byte(), delay = accept.Byte();
        int rx2Rate = rates & 0xF;
        bool keepsRx2Rate = rx2Rate == RegionalRules.Unchanged;

        // Only the JoinNonce of the last accept taken is refused. LoRaMac-node also refuses 0 at first, and that of an accept it refused.
        if (joinNonce == session.LastJoinNonce || !(keepsRx2Rate || session.Rules.IsDownlinkRate(rx2Rate)))
        {
            return;
        }

        // Every join starts from the defaults. In LoRaMac-node added channels are turned off, but stay defined.
        session.Reset();
        session.IsJoined = true;
        session.LastJoinNonce = joinNonce;
        session.Address = address;
        session.Rate = rate;

        // The top bit is LoRaWAN 1.1's OptNeg, which is ignored.
        session.Rx1Offset = (rates >> 4) & 7;
        session.Rx2Rate = keepsRx2Rate ? session.Rx2Rate : rx2Rate;
        session.SetDelay(delay);
        Derive(NetworkKeyPrefix, joinNonce, network, devNonce, session.Keys.NetworkKey);
        Derive(ApplicationKeyPrefix, joinNonce, network, devNonce, session.Keys.ApplicationKey);
        if (accept.Position < accept.End)
        {
            session.Channels.TakeList(accept);
        }
    }

    // The nonce has two bytes, and seven zeros then fill the block.
    private void Derive(int prefix, int joinNonce, int network, int devNonce, byte[] key)
    {
        scratch.Position = 0;
        scratch.Byte(prefix);
        scratch.Integer(joinNonce, 3);
        scratch.Integer(network, 3);
        scratch.Integer(devNonce, 9);
        block.Encrypt(scratch.Buffer);
        Array.Copy(scratch.Buffer, key, Session.KeyBytes);
    }
}
