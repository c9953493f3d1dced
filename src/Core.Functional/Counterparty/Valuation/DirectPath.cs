using System.Runtime.CompilerServices;
using Credence.Numerics;

namespace Credence.Counterparty;

/// <summary>
/// One path of the thesis's own simulation at a time. The chain and the three default times are drawn exactly, and the filter then
/// follows the signal along a grid. A step that holds a default is split there.
/// </summary>
internal sealed class DirectPath
{
    private readonly CounterpartyModel model;
    private readonly bool seesState;
    private readonly double horizon;
    private readonly double cashYears;
    private readonly double[][] drifts;
    private readonly double[][] rates;
    private readonly double[] prior;

    // By state, the running totals of the rates of jumping to each state.
    private readonly double[][] exits;

    // By the set of names that have defaulted, with a bit for each party.
    private readonly HalfMoves[] moves;

    private readonly List<(int State, double Until)> spells = [];
    private readonly double[] defaults = new double[3];
    private readonly double[] hazardLeft = new double[3];
    private readonly double[] signal;
    private readonly LanesNative[][] driftLanes;
    private readonly PathBelief belief;
    private (int Gone, double Step, LanesNative[][] Rows) half = (0, 0, []);
    private RandomStream random;

    // Its beliefs at the first nodes, if they were found ahead, and where that of the next node starts.
    private ArraySegment<double> ahead;
    private int nextAhead;
    private double now;
    private int spell;
    private int gone;
    private Party? next;

    public DirectPath(CounterpartyRisk risk)
    {
        (model, seesState, horizon) = (risk.Model, risk.Information == Information.Full, risk.Trades.Years);
        cashYears = risk.Trades.CashYears;
        drifts = risk.SeenDrifts();
        rates = [.. CounterpartyModel.Parties.Select(party => model.Of(party).Rates.ToArray())];
        prior = Vectors.RunningTotals(model.Belief.Probabilities);
        exits = [.. model.Generator.ToMatrix().EnumerateRows().Select(row => Vectors.RunningTotals(row.Select(rate => Math.Max(rate, 0))))];
        moves =
        [
            .. Enumerable.Range(0, 8).Select(set => new HalfMoves(model, [.. CounterpartyModel.Parties.Where(one => !Has(set, one))])),
        ];
        (signal, driftLanes, belief) = (
            new double[drifts.Length],
            Array.ConvertAll(drifts, row => PathBelief.Padded(row)),
            new(model.States)
        );
    }

    /// <summary>The market's belief at the time that has been reached.</summary>
    public ReadOnlySpan<double> Belief
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => nextAhead > 0 ? new(ahead.Array, ahead.Offset + nextAhead - prior.Length, prior.Length) : belief.Span;
    }

    /// <summary>The buyer or the seller, if its default ends the netting set; otherwise the reference name.</summary>
    public Party EndedBy { get; private set; }

    /// <summary>When a default ends the set; infinite if none does. After the reference name's, it runs on while cash is due.</summary>
    public double EndTime { get; private set; }

    /// <summary>Whether the reference name is alive at the time that has been reached.</summary>
    public bool HasReference => !Has(gone, Party.Reference);

    /// <summary>Its random numbers from here on.</summary>
    public RandomStream Random => random;

    /// <summary>Whether a time is long enough to filter over, and not just that from one side of a cut to the other.</summary>
    public static bool IsStep(double years) => years > 4 * TimeGrid.Hair;

    public double DefaultTime(Party party) => defaults[(int)party];

    /// <summary>Draws the chain and the defaults, and sets the clock to today.</summary>
    public void Start(RandomStream stream)
    {
        (random, now, spell, gone, ahead, nextAhead) = (stream, 0, 0, 0, default, 0);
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

        var firm = DefaultTime(Party.Buyer) < DefaultTime(Party.Seller) ? Party.Buyer : Party.Seller;
        var endWithoutFirms = Math.Max(DefaultTime(Party.Reference), cashYears);
        (EndedBy, EndTime) = DefaultTime(firm) < endWithoutFirms ? (firm, DefaultTime(firm)) : (Party.Reference, endWithoutFirms);
        belief.Set(model.Belief.Span);
        next = NextToDefault();
    }

    /// <summary>
    /// Follows the chain alone along the nodes before the first default, and returns their number. The integrals of the drifts over each
    /// step go to one lane of a table by node, dimension and lane.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int DriftWhileQuiet(GridNode[] nodes, Span<double> integrals, int lane, int lanes)
    {
        var (n, quietUntil, current) = (0, DefaultTime(next!.Value), spells[0]);
        for (; n < nodes.Length && nodes[n].Years <= quietUntil; n++)
        {
            // Most steps lie within one spell.
            var (years, isSteady) = (nodes[n].Years - now, nodes[n].Years <= current.Until);
            if (!isSteady)
            {
                FollowChain(nodes[n].Years);
                current = spells[spell];
            }

            now = nodes[n].Years;
            for (var d = 0; d < signal.Length; d++)
            {
                integrals[(((n * signal.Length) + d) * lanes) + lane] = isSteady ? drifts[d][current.State] * years : signal[d];
            }
        }

        return n;
    }

    /// <summary>
    /// Takes its beliefs at the first nodes from <see cref="IQuietBeliefs"/>, and passes the random numbers that they took.
    /// </summary>
    public void Take(ArraySegment<double> beliefs, int normals)
    {
        ahead = beliefs;
        random.SkipNormals(normals);
    }

    /// <summary>Moves on to the next node, learning from any default on the way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reach(GridNode node)
    {
        if (nextAhead < ahead.Count)
        {
            (now, nextAhead) = (node.Years, nextAhead + prior.Length);
            return;
        }

        if (nextAhead > 0)
        {
            belief.Set(Belief);
            (ahead, nextAhead) = (default, 0);
        }

        var isWhole = !LearnOfDefaultsBefore(node.Years);
        Filter(node.Years, isWhole ? node.Step : 0);
    }

    /// <summary>Moves to the moment before the default that ends the netting set, with all of the signal until then.</summary>
    public void ReachEnd(GridNode[] grid)
    {
        for (var n = 0; n < grid.Length && grid[n].Years < EndTime; n++)
        {
            Reach(grid[n]);
        }

        Reach(new(EndTime, Weight: 0, Step: 0));
    }

    private static bool Has(int set, Party party) => (set & (1 << (int)party)) != 0;

    // Returns whether there were any.
    private bool LearnOfDefaultsBefore(double years)
    {
        var goneBefore = gone;
        while (next is { } party && DefaultTime(party) < years)
        {
            Filter(DefaultTime(party), gridStep: 0);
            belief.Weigh(PathBelief.Padded(rates[(int)party]));
            gone |= 1 << (int)party;
            next = NextToDefault();
        }

        return gone != goneBefore;
    }

    private Party? NextToDefault()
    {
        Party? first = null;
        foreach (var party in CounterpartyModel.Parties.Span)
        {
            if (!Has(gone, party) && (first is null || DefaultTime(party) < DefaultTime(first.Value)))
            {
                first = party;
            }
        }

        return first;
    }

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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter(double until, double gridStep)
    {
        var years = until - now;
        FollowChain(until);
        if (seesState)
        {
            belief.Know(spells[spell].State);
        }
        else if (IsStep(years))
        {
            MoveHalf(years, gridStep);
            ObserveSignal(years);
            MoveHalf(years, gridStep);
            belief.Normalise();
        }
    }

    // Moves the clock, and leaves the integral of the signal's drift meanwhile.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FollowChain(double until)
    {
        signal.AsSpan().Clear();
        while (now < until)
        {
            while (spells[spell].Until <= now)
            {
                spell++;
            }

            var end = Math.Min(spells[spell].Until, until);
            for (var d = 0; d < signal.Length; d++)
            {
                signal[d] += drifts[d][spells[spell].State] * (end - now);
            }

            now = end;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveHalf(double years, double gridStep)
    {
        if (gridStep == 0)
        {
            belief.Set(moves[gone].Once(belief.Span, years));
            return;
        }

        half = (half.Gone, half.Step) == (gone, gridStep) ? half : (gone, gridStep, moves[gone].Rows(gridStep));
        belief.Move(half.Rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ObserveSignal(double years)
    {
        foreach (ref var increment in signal.AsSpan())
        {
            increment += Math.Sqrt(years) * random.Normal();
        }

        if (signal.Length > 0)
        {
            belief.Observe(driftLanes, signal, years);
        }
    }
}
