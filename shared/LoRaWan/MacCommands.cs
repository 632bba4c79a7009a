using HarvestNode.Core.Numerics;
using HarvestNode.Node.Bytes;

namespace HarvestNode.LoRaWan;

/// <summary>Obeys a downlink's MAC commands and queues their answers, as in section 5 of LoRaWAN 1.0.4.</summary>
/// <remarks>
/// The commands of classes B and C and of LoRaWAN 1.1 count as unknown, and so end a downlink's row. LoRaMac-node obeys or skips them.
/// A LinkCheckAns or DeviceTimeAns that was not asked for is read and left unused, where LoRaMac-node misreads what follows it.
/// A command that the region lacks is dropped without an answer.
/// </remarks>
internal sealed class MacCommands(MacSession session, AdaptiveRate adr)
{
    public const int NotGiven = -1;

    private const int Unknown = -1;
    private const int BatteryNotMeasured = 255;
    private const int ReservedMargin = 255;
    private const int UplinkDwellBit = 0x10;
    private const int DownlinkDwellBit = 0x20;

    // The bits of RXParamSetupAns.
    private const int FrequencyIsGood = 1;
    private const int RateIsGood = 2;
    private const int OffsetIsGood = 4;

    /// <summary>From the last LinkCheckAns: how far above its demodulation floor the best gateway heard the uplink.</summary>
    public int MarginDb = NotGiven;

    /// <summary>From the last DeviceTimeAns: GPS time at the end of the uplink.</summary>
    public long GpsMicroseconds = NotGiven;

    /// <summary>Whether no command is cut short. An unknown one ends the row, since nobody can tell how long it is.</summary>
    public static bool AreWhole(byte[] bytes, int start, int end)
    {
        while (start < end && Size((MacCommand)bytes[start]) != Unknown)
        {
            start += 1 + Size((MacCommand)bytes[start]);
        }

        return start <= end;
    }

    public void Obey(ByteReader reader, double snrDb)
    {
        bool hasHadAdr = false;
        while (reader.Position < reader.End && Size((MacCommand)reader.Buffer[reader.Position]) != Unknown)
        {
            var command = (MacCommand)reader.Byte();
            if (command == MacCommand.LinkAdr && !hasHadAdr)
            {
                // Only a downlink's first block of LinkADRReqs counts.
                hasHadAdr = true;
                adr.Obey(reader);
            }
            else
            {
                Obey(command, reader.Integer(Size(command)), snrDb);
            }
        }
    }

    /// <summary>The bytes after the CID.</summary>
    private static int Size(MacCommand command) => command switch
    {
        MacCommand.DevStatus => 0,
        MacCommand.DutyCycle or MacCommand.RxTimingSetup or MacCommand.TxParamSetup => 1,
        MacCommand.LinkCheck => 2,
        MacCommand.LinkAdr or MacCommand.RxParamSetup or MacCommand.DlChannel => 4,
        MacCommand.NewChannel or MacCommand.DeviceTime => 5,
        _ => Unknown,
    };

    private void Obey(MacCommand command, long fields, double snrDb)
    {
        // Three commands have a frequency after their first byte.
        int first = (int)(fields & 0xFF);
        int hertz = ListedChannels.StepHz * (int)((fields >> 8) & 0xFF_FFFF);
        int fifth = (int)(fields >> 32);
        MacAnswers answers = session.Answers;
        switch (command)
        {
            case MacCommand.LinkCheck:
                MarginDb = first == ReservedMargin ? NotGiven : first;
                break;
            case MacCommand.DeviceTime:
                GpsMicroseconds = (fields & uint.MaxValue) * 1_000_000 + fifth * 1_000_000 / 256;
                break;
            case MacCommand.DutyCycle:
                session.DutyExponent = first & 0xF;
                answers.Add(command);
                break;
            case MacCommand.RxParamSetup:
                answers.Add(command, SetWindows((first >> 4) & 7, first & 0xF, hertz));
                break;
            case MacCommand.DevStatus:
                // The SNR is rounded to a signed number of six bits.
                int margin = (int)(Real.Clamp(snrDb, -32, 31) + 32.5) - 32;
                answers.Add(command, BatteryNotMeasured | ((margin & 0x3F) << 8));
                break;
            case MacCommand.RxTimingSetup:
                session.SetDelay(first);
                answers.Add(command);
                break;
            case MacCommand.TxParamSetup when session.Rules.HasDwellSetting:
                session.HasDownlinkDwell = (first & DownlinkDwellBit) != 0;
                session.HasUplinkDwell = (first & UplinkDwellBit) != 0;
                session.EirpDbm = RegionalRules.EirpDbm(first & 0xF);
                session.Rate = session.Rate < session.SlowestRate ? session.SlowestRate : session.Rate;
                answers.Add(command);
                break;
            case MacCommand.NewChannel when session.Channels is ListedChannels listed:
                answers.Add(command, listed.Define(first, hertz, fifth));
                break;
            case MacCommand.DlChannel when session.Channels is ListedChannels listed:
                answers.Add(command, listed.MoveRx1(first, hertz));
                break;
        }
    }

    // Obeys an RXParamSetupReq, and returns its answer. The offset is the first window's, and the rate and frequency the second's.
    private int SetWindows(int offset, int rate, int hertz)
    {
        rate = rate == RegionalRules.Unchanged ? session.Rx2Rate : rate;
        int status = (session.Channels.IsDownlinkHz(hertz) ? FrequencyIsGood : 0)
            | (session.Rules.DownlinkRung(rate) != RegionalRules.NoRung ? RateIsGood : 0)
            | (offset <= session.Rules.MostRx1Offset ? OffsetIsGood : 0);
        if (status == (FrequencyIsGood | RateIsGood | OffsetIsGood))
        {
            session.Rx1Offset = offset;
            session.Rx2Rate = rate;
            session.Rx2Hz = hertz;
        }

        return status;
    }
}
