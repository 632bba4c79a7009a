using HarvestNode.Node.Bytes;
using HarvestNode.Radios.Frames;

namespace HarvestNode.LoRaWan;

/// <summary>Checks a window's packet, and acts on it only if it is a whole, genuine and new downlink of this session.</summary>
/// <param name="plain">Room for the longest payload.</param>
internal sealed class DownlinkReader(MacSession session, WindowExchange exchange, MacCommands commands, FrameCipher cipher, byte[] plain)
{
    /// <summary>The ports above are LoRaWAN's own, such as that for certification. Their payloads are dropped.</summary>
    private const int LastApplicationPort = 223;

    private readonly DataFrame frame = exchange.Heard;
    private readonly ByteReader options = new(exchange.Heard.Bytes);
    private readonly ByteReader payload = new(plain);
    private long counter;

    public bool Acknowledges => (frame.Control & DataFrame.AcknowledgeBit) != 0;

    /// <summary>The MAC commands are in the options, or else they are the payload of port 0.</summary>
    private ByteReader Commands => frame.Port == 0 && frame.OptionBytes == 0 ? payload : options;

    /// <summary>
    /// Changes nothing in the session. It is stricter than LoRaMac-node, which ignores MHDR's reserved bits, and which obeys the commands
    /// before one that is cut short.
    /// </summary>
    public bool IsValid()
    {
        if (!frame.IsWellFormed || !frame.IsDownlink || frame.Address != session.Address)
        {
            return false;
        }

        int mostBytes = DataFrame.OverheadBytes + session.Rules.PayloadBytes(exchange.HeardRate, session.HasDownlinkDwell);
        bool hasCommandsInBothPlaces = frame.Port == 0 && frame.OptionBytes > 0 && frame.PayloadBytes > 0;
        if (frame.Length > mostBytes || hasCommandsInBothPlaces)
        {
            return false;
        }

        // A replayed frame is taken for one of the next lap, under whose counter its check fails.
        counter = frame.CounterAfter(session.LastDownlink);
        if (counter > uint.MaxValue || !cipher.IsGenuine(frame, counter))
        {
            return false;
        }

        cipher.Open(frame, counter, plain);
        options.Open(DataFrame.OptionsAt, DataFrame.OptionsAt + frame.OptionBytes);
        payload.Open(0, frame.PayloadBytes);
        return MacCommands.AreWhole(Commands.Buffer, Commands.Position, Commands.End);
    }

    /// <summary>Acts on the valid downlink. The caller saves the session afterwards, so a power cut cannot lose the payload.</summary>
    public void Take(bool wasConfirmed, IDownlinkSink sink)
    {
        if (frame.Port is > 0 and <= LastApplicationPort && frame.PayloadBytes > 0)
        {
            sink.Take(frame.Port, plain, frame.PayloadBytes);
        }

        session.LastDownlink = counter;
        session.Unanswered = 0;

        // LoRaMac-node urges an uplink after a confirmed downlink or FPending. This node waits for the planner's next one.
        session.OwesAcknowledgement = frame.Type == FrameType.ConfirmedDown;
        if (Acknowledges || !wasConfirmed)
        {
            session.Answers.Clear();
        }

        commands.Obey(Commands, exchange.SnrDb);
    }
}
