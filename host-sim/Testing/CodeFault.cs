namespace HarvestNode.Testing;

/// <summary>An exception that your source or your policy threw.</summary>
public sealed class CodeFault
{
    internal CodeFault(double timeSeconds, Exception exception) => (TimeSeconds, Exception) = (timeSeconds, exception);

    /// <summary>When it was thrown, in seconds since the start of the run.</summary>
    public double TimeSeconds { get; }

    /// <summary>The exception as it was thrown, with its stack trace.</summary>
    public Exception Exception { get; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"at {TimeSeconds:F0} s: {Exception}");
}
