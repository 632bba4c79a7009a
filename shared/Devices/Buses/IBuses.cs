namespace HarvestNode.Devices.Buses;

/// <summary>Opens a board's buses and pins by GPIO number. Drivers open what they need once, at start-up.</summary>
internal interface IBuses
{
    IBusTimer Timer { get; }

    /// <summary>Opens a chip on the 400 kHz bus with these pins. A board has at most two such buses.</summary>
    II2cChip OpenI2c(int sdaPin, int sclPin, int address);

    /// <summary>Opens a chip on the board's one SPI bus: mode 0, most significant bit first, select active low.</summary>
    ISpiChip OpenSpi(int clockPin, int mosiPin, int misoPin, int selectPin);

    IOutputPin OpenOutput(int pin, bool high);

    IInputPin OpenInput(int pin, bool pullUp);

    /// <summary>Opens a pin as an input without a pull. Its first write makes it an output.</summary>
    ITwoWayPin OpenTwoWay(int pin);

    /// <summary>Null when the firmware was built without an ADC.</summary>
    IAnalogPin? OpenAnalog(int pin);
}

/// <summary>One address on an I2C bus. Each call is one transaction, and false means a missing acknowledge or a time-out.</summary>
internal interface II2cChip
{
    bool Write(byte[] bytes, int offset, int count);

    /// <summary>Writes, then reads after a repeated start.</summary>
    bool WriteRead(byte[] write, int writeCount, byte[] read, int readCount);
}

/// <summary>
/// One chip on an SPI bus. It is public only because an application compiles the ESP32's adapter for it, and needs no code of yours.
/// </summary>
public interface ISpiChip
{
    /// <summary>Clocks bytes out and in, with the chip selected throughout.</summary>
    /// <param name="write">The bytes to send, from its start.</param>
    /// <param name="read">Takes the bytes that come in meanwhile, or is null if they are not wanted.</param>
    /// <param name="count">How many bytes to clock. Either buffer may be longer.</param>
    void Transfer(byte[] write, byte[]? read, int count);
}

internal interface IOutputPin
{
    void Write(bool high);
}

internal interface IInputPin
{
    bool IsHigh { get; }
}

internal interface ITwoWayPin : IInputPin, IOutputPin
{
}

/// <summary>
/// An input of the ADC. It is public only because an application compiles the ESP32's adapter for it, and needs no code of yours.
/// </summary>
public interface IAnalogPin
{
    /// <summary>Makes one conversion.</summary>
    /// <returns>The voltage at the pin, by the converter's typical scale and without calibration.</returns>
    double ReadVolts();
}

/// <summary>Short waits and time-outs while the processor is awake.</summary>
internal interface IBusTimer
{
    /// <summary>Never goes backwards, and starts anew at each boot.</summary>
    long Microseconds { get; }

    /// <summary>Waits at least this long.</summary>
    void Wait(int microseconds);
}
