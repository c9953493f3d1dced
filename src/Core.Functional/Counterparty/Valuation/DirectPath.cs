using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>
/// One path of the thesis's own simulation at a time. The chain and the three default times are drawn exactly, and the filter then
/// follows the signal along a grid, for as long as the reference name lives. A step that holds a default is split there.
/// </summary>
internal sealed class DirectPath
{
    private readonly CounterpartyModel model;
    private readonly bool seesState;
    private readonly double horizon;
    private readonly double[][] drifts;
    private readonly double[][] rates;
    private readonly double[] prior;

    // By state, the running totals of the rates of jumping to each state.
    private readonly double[][] exits;

    // By who is gone: nobody, the buyer, the seller, or both.
    private readonly HalfMoves[] moves;

    private readonly List<(int State, double Until)> spells = [];
    private readonly double[] defaults = new double[3];
    private readonly double[] hazardLeft = new double[3];
    private readonly double[] signal;
    private readonly double[] scratch;
    private readonly double[] belief;
    private RandomStream random;
    private double now;
    private int spell;
    private int gone;

    public DirectPath(CounterpartyRisk risk)
    {
        (model, seesState, horizon) = (risk.Model, risk.Information == Information.Full, risk.Trades.Years);
        drifts = risk.Information == Information.Incomplete ? [.. model.Drifts.Select(row => row.ToArray())] : [];
        rates = [.. CounterpartyModel.Parties.Select(party => model.Of(party).Rates.ToArray())];
        prior = Vectors.RunningTotals(model.Belief.Probabilities);
        exits = [.. model.Generator.ToMatrix().EnumerateRows().Select(row => Vectors.RunningTotals(row.Select(rate => Math.Max(rate, 0))))];
        Party[][] alive =
        [
            [.. CounterpartyModel.Parties],
            [Party.Reference, Party.Seller],
            [Party.Buyer, Party.Reference],
            [Party.Reference],
        ];
        moves = [.. alive.Select(names => new HalfMoves(model, names))];
        (signal, scratch, belief) = (new double[drifts.Length], new double[model.States], new double[model.States]);
    }

    /// <summary>The market's belief at the time that has been reached.</summary>
    public ReadOnlySpan<double> Belief => belief;

    /// <summary>The name that defaults first, if any does before the netting set ends.</summary>
    public Party First { get; private set; }

    /// <summary>The time of the first default; infinite if there is none.</summary>
    public double FirstTime => DefaultTime(First);

    public double DefaultTime(Party party) => defaults[(int)party];

    /// <summary>Draws the chain and the defaults, and sets the clock to today.</summary>
    public void Start(RandomStream stream)
    {
        (random, now, spell, gone) = (stream, 0, 0, 0);
        spells.Clear();
        for (var i = 0; i < defaults.Length; i++)
        {
            (defaults[i], hazardLeft[i]) = (double.PositiveInfinity, random.Exponential());
        }

        for (var (state, start) = (random.Pick(prior), 0.0); start < horizon; start = spells[^1].Until)
        {
            var end = start + (random.Exponential() / exits[state][^1]);
            spells.Add((state, end < horizon ? end : double.PositiveInfinity));
            SpendHazard(state, start, Math.Min(end, horizon));
            state = end < horizon ? random.Pick(exits[state]) : state;
        }

        First =
            defaults[0] < Math.Min(defaults[1], defaults[2]) ? Party.Buyer
            : defaults[2] < defaults[1] ? Party.Seller
            : Party.Reference;
        model.Belief.Span.CopyTo(belief);
    }

    /// <summary>Moves on to the next node, learning from any default of the buyer or the seller on the way.</summary>
    public void Reach(GridNode node)
    {
        var isWhole = node.Step > 0;
        while (NextCounterparty() is var party && DefaultTime(party) is var time && time > now && time <= node.Years)
        {
            Filter(time, gridStep: 0);
            Weigh(rates[(int)party]);
            (gone, isWhole) = (gone | (party == Party.Buyer ? 1 : 2), false);
        }

        Filter(node.Years, isWhole ? node.Step : 0);
    }

    /// <summary>Moves to the moment before the first default, with all of the signal until then.</summary>
    public void ReachFirstDefault(GridNode[] grid)
    {
        for (var n = 0; n < grid.Length && grid[n].Years < FirstTime; n++)
        {
            Reach(grid[n]);
        }

        Filter(FirstTime, gridStep: 0);
    }

    private Party NextCounterparty() =>
        gone == 1 || (gone == 0 && DefaultTime(Party.Seller) < DefaultTime(Party.Buyer)) ? Party.Seller : Party.Buyer;

    private void SpendHazard(int state, double start, double end)
    {
        for (var i = 0; i < defaults.Length; i++)
        {
            var spent = rates[i][state] * (end - start);
            defaults[i] = hazardLeft[i] > 0 && hazardLeft[i] <= spent ? start + (hazardLeft[i] / rates[i][state]) : defaults[i];
            hazardLeft[i] -= spent;
        }
    }

    // A whole step of the grid has its matrix ready. Any other has a grid step of 0.
    private void Filter(double until, double gridStep)
    {
        var years = until - now;
        FollowChain(until);
        if (seesState)
        {
            Array.Clear(belief);
            belief[spells[spell].State] = 1;
        }
        else if (years > 4 * TimeGrid.Hair)
        {
            MoveHalf(years, gridStep);
            ObserveSignal(years);
            MoveHalf(years, gridStep);
            Vectors.Scale(belief, 1 / Vectors.Sum(belief));
        }
    }

    // Moves the clock, and leaves the integral of the signal's drift meanwhile.
    private void FollowChain(double until)
    {
        Array.Clear(signal);
        while (now < until)
        {
            spell += spells[spell].Until <= now ? 1 : 0;
            var end = Math.Min(spells[spell].Until, until);
            for (var d = 0; d < signal.Length; d++)
            {
                signal[d] += drifts[d][spells[spell].State] * (end - now);
            }

            now = end;
        }
    }

    private void MoveHalf(double years, double gridStep)
    {
        if (gridStep == 0)
        {
            moves[gone].Once(belief, years).CopyTo(belief, 0);
            return;
        }

        var columns = moves[gone].Of(gridStep).AsColumnMajorArray();
        for (var k = 0; k < scratch.Length; k++)
        {
            scratch[k] = Vectors.Dot(belief, columns.AsSpan(k * scratch.Length));
        }

        scratch.CopyTo(belief, 0);
    }

    private void ObserveSignal(double years)
    {
        if (signal.Length == 0)
        {
            return;
        }

        for (var k = 0; k < scratch.Length; k++)
        {
            scratch[k] = belief[k] > 0 ? 0 : double.NegativeInfinity;
        }

        for (var d = 0; d < signal.Length; d++)
        {
            var increment = signal[d] + (Math.Sqrt(years) * random.Normal());
            for (var k = 0; k < scratch.Length; k++)
            {
                scratch[k] += drifts[d][k] * (increment - (drifts[d][k] * years / 2));
            }
        }

        Vectors.NormaliseLogs(scratch);
        Weigh(scratch);
    }

    // Bayes' rule. An event that rounding has made impossible teaches nothing.
    private void Weigh(double[] likelihoods)
    {
        var total = Vectors.Dot(belief, likelihoods);
        for (var k = 0; k < belief.Length && total > 0; k++)
        {
            belief[k] = belief[k] * likelihoods[k] / total;
        }
    }
}
