using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>What is left of some flows, as a trader who knows only a flat hazard rate would value it.</summary>
/// <param name="Years">The time to their end.</param>
/// <param name="Rate">The mean interest rate until then.</param>
/// <param name="AtDefault">The amount received at a default.</param>
/// <param name="Running">The premium received a year.</param>
/// <param name="Earned">The premium earned but not yet received.</param>
internal readonly record struct RemainingFlows(double Years, double Rate, double AtDefault, double Running, double Earned);

/// <summary>
/// What a collateral strategy may know at one time that is the same on every path. The flows are listed only with details.
/// </summary>
internal sealed record MarginDate(double Years, LossRates Losses, double ReferenceLoss, ValueList<RemainingFlows> Remaining);
