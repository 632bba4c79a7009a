using System;
using HarvestNode.Node.Plans;
using HarvestNode.Node.Ports;

namespace HarvestNode.Devices;

/// <summary>
/// The SX1262's SPI commands and their BUSY handshake. The first fault sticks and turns every later command into nothing,
/// so a sequence needs one check, at its end.
/// </summary>
internal sealed class CommandPort(IBuses buses, PinMap pins)
{
    // The longest lawful BUSY is the calibration behind a starting TCXO, about 9 ms.
    private const int BusyLimitMicroseconds = 100_000;
    private const int BusyPollMicroseconds = 100;
    private const int LongestTransfer = 3 + 255;

    private readonly ISpiChip spi = buses.OpenSpi(pins[Pin.SpiClock], pins[Pin.SpiMosi], pins[Pin.SpiMiso], pins[Pin.RadioSelect]);
    private readonly IInputPin busy = buses.OpenInput(pins[Pin.RadioBusy], false);
    private readonly IBusTimer timer = buses.Timer;
    private readonly byte[] sent = new byte[LongestTransfer];
    private readonly byte[] answer = new byte[LongestTransfer];

    public RadioFault Fault { get; private set; }

    public bool Works => Fault == RadioFault.None;

    public bool IsBusy => busy.IsHigh;

    public void Fail(RadioFault fault)
    {
        if (Works)
        {
            Fault = fault;
        }
    }

    public void ClearFault() => Fault = RadioFault.None;

    /// <summary>Sends a command whose parameters are the lowest bytes of one number, most significant first.</summary>
    public bool Send(Opcode opcode, int parameterBytes, long parameters)
    {
        Compose(opcode, parameterBytes, parameters);
        return Transfer(null, 1 + parameterBytes);
    }

    /// <summary>Reads up to three bytes that follow the status byte, as one number. A fault reads as zero.</summary>
    public int Ask(Opcode opcode, int answerBytes) => Read(opcode, 0, 0, answerBytes);

    public int ReadRegister(int address, int bytes) => Read(Opcode.ReadRegister, 2, address, bytes);

    public bool WriteRegister(int address, int value) => Send(Opcode.WriteRegister, 3, (address << 8) | (value & 0xFF));

    public bool WriteBuffer(byte[] packet, int count)
    {
        Compose(Opcode.WriteBuffer, 1, 0);
        Array.Copy(packet, 0, sent, 2, count);
        return Transfer(null, 2 + count);
    }

    public bool ReadBuffer(int start, byte[] packet, int count)
    {
        Compose(Opcode.ReadBuffer, 1, start);
        Array.Clear(sent, 2, 1 + count);
        Transfer(answer, 3 + count);
        Array.Copy(answer, 3, packet, 0, count);
        return Works;
    }

    /// <summary>Waits until the chip has carried out the last command.</summary>
    public bool AwaitReady()
    {
        if (!Works || !busy.IsHigh)
        {
            return Works;
        }

        // The line is read once more after the limit, in case a garbage collection used up the time.
        long limit = timer.Microseconds + BusyLimitMicroseconds;
        bool wasLate = false;
        while (Works && busy.IsHigh)
        {
            if (wasLate)
            {
                Fault = RadioFault.BusyStuck;
            }

            wasLate = timer.Microseconds > limit;
            timer.Wait(BusyPollMicroseconds);
        }

        return Works;
    }

    private int Read(Opcode opcode, int parameterBytes, int parameters, int answerBytes)
    {
        int first = 2 + parameterBytes;
        Compose(opcode, parameterBytes, parameters);
        Array.Clear(sent, first - 1, 1 + answerBytes);
        int value = 0;
        if (Transfer(answer, first + answerBytes))
        {
            for (int i = 0; i < answerBytes; i++)
            {
                value = (value << 8) | answer[first + i];
            }
        }

        return value;
    }

    private void Compose(Opcode opcode, int parameterBytes, long parameters)
    {
        sent[0] = (byte)opcode;
        for (int i = parameterBytes; i > 0; i--)
        {
            sent[i] = (byte)(parameters & 0xFF);
            parameters >>= 8;
        }
    }

    private bool Transfer(byte[]? read, int count)
    {
        if (AwaitReady())
        {
            spi.Transfer(sent, read, count);
        }

        return Works;
    }
}
