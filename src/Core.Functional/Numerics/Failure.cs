namespace Credence.Numerics;

/// <summary>The ways in which well-formed input can have no answer.</summary>
public enum FailureKind
{
    /// <summary>The inputs contradict each other: no model meets them all.</summary>
    Inconsistent,

    /// <summary>A target lies outside the range that the model can reach.</summary>
    OutOfReach,

    /// <summary>A solver stopped before it reached its accuracy.</summary>
    NoConvergence,
}

/// <summary>Why a calculation on well-formed input has no answer.</summary>
public sealed record Failure
{
    private readonly ValueList<int> culprits;

    /// <summary>Describes a failure.</summary>
    /// <param name="kind">What went wrong.</param>
    /// <param name="message">The cause, as a sentence for the user.</param>
    /// <param name="culprits">The positions, from 0, of the inputs (quotes, say) to blame.</param>
    public Failure(FailureKind kind, string message, IEnumerable<int>? culprits = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(message);
        Kind = kind;
        Message = message;
        this.culprits = [.. culprits ?? []];
    }

    /// <summary>What went wrong.</summary>
    public FailureKind Kind { get; }

    /// <summary>The cause, as a sentence for the user.</summary>
    public string Message { get; }

    /// <summary>The positions, from 0, of the inputs to blame. Empty when none stands out.</summary>
    public IReadOnlyList<int> Culprits => culprits;

    /// <inheritdoc/>
    public override string ToString() => $"{Kind}: {Message}";
}
