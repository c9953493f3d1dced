namespace Credence.Claims;

internal enum PaymentKind
{
    /// <summary>The amount at the end, whatever happens.</summary>
    Cash,

    /// <summary>The amount at the end, on the notional that was outstanding at the start.</summary>
    IfAlive,

    /// <summary>The amount on each unit of notional written off between start and end, at that moment.</summary>
    AtDefault,

    /// <summary>The amount on each unit lost between start and end, at that moment.</summary>
    Loss,
}

/// <summary>A primitive payoff. For the last two kinds the amount rises by <paramref name="Growth"/> a year from the start.</summary>
internal readonly record struct Payment(PaymentKind Kind, double Start, double End, double Amount, double Growth = 0)
{
    /// <summary>Whether it pays at a default, rather than on a date.</summary>
    public bool IsContinuous => Kind is PaymentKind.AtDefault or PaymentKind.Loss;

    public double AmountAt(double years) => Amount + (Growth * (years - Start));
}
