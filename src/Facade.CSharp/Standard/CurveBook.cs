using Credence.Files;
using Credence.Market;
using Credence.Models.Standard;
using Credence.Numerics;

namespace Credence;

/// <summary>The quotes of a file, from which curves are built on demand. A fault is placed at the line of the quote to blame.</summary>
internal sealed class CurveBook
{
    private readonly string path;
    private readonly CurveSettings settings;
    private readonly ILookup<DateOnly?, NameQuotes> days;

    public CurveBook(string path, CurveSettings settings) =>
        (this.path, this.settings, days) = (path, settings, new CurveFile(path, settings).Read().ToLookup(name => name.Day));

    public IReadOnlyList<NamedCurve> All(DateOnly tradeDate, DiscountCurve discount) =>
        [.. On(tradeDate).Select(name => Build(name, tradeDate, discount))];

    /// <summary>The curve of a name, in any letter case. With no name given, the file must have only one curve.</summary>
    public NamedCurve Find(string name, DateOnly tradeDate, DiscountCurve discount)
    {
        var all = On(tradeDate);
        return all.Where(one => name.Length == 0 || one.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).ToList() switch
        {
            [var only] => Build(only, tradeDate, discount),
            [] when all.All(one => one.Name.Length == 0) => throw new InputException(
                path,
                $"there is no column 'name' in which to find {Words.Quote(name)}."
            ),
            [] => throw new InputException(
                path,
                $"there is no name {Words.Quote(name)}. The names are {Words.List(all.Select(one => one.Name))}."
            ),
            var several when several.All(one => one.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) => throw new InputException(
                path,
                $"this curve has the same name as that on line {several[0].Line}. Keep one of them.",
                several[1].Line
            ),
            _ => throw new InputException(
                path,
                $"there are several names: {Words.List(all.Select(one => one.Name))}. Choose one with --name."
            ),
        };
    }

    private IEnumerable<NameQuotes> On(DateOnly tradeDate) =>
        days.Contains(null) ? days[null]
        : days.Contains(tradeDate) ? days[tradeDate]
        : throw new InputException(
            path,
            $"there are no quotes for {tradeDate:O}. The dates are {Words.List(days.Select(day => $"{day.Key:O}"))}."
        );

    private NamedCurve Build(NameQuotes name, DateOnly tradeDate, DiscountCurve discount)
    {
        name.Gaps.ForEach(gap => settings.Warn?.Invoke(gap));
        name.Gaps.Clear();
        var quotes = name
            .Quotes.Select(one => (one.Quote, one.Line, End: End(one.Quote, one.Line, tradeDate)))
            .OrderBy(one => one.End)
            .ToList();
        if (quotes.Count == 0)
        {
            throw new InputException(path, "this curve has no quotes.", name.Line);
        }

        if (quotes.Zip(quotes.Skip(1)).FirstOrDefault(pair => pair.First.End == pair.Second.End) is ({ Line: > 0 } first, var twin))
        {
            throw new InputException(
                path,
                $"the {twin.Quote} matures with the {first.Quote} on line {first.Line}. Keep one of them.",
                twin.Line
            );
        }

        return CreditCurve
            .Bootstrap(tradeDate, quotes.Select(one => one.Quote), name.Recovery, discount, settings.Calendar)
            .Match(
                curve => new NamedCurve(name.Name, curve),
                failure =>
                    throw new NoSolutionException(
                        new(
                            failure.Kind,
                            new InputException(path, failure.Message, quotes[failure.Culprits[0]].Line, name.Name).Message,
                            failure.Culprits
                        )
                    )
            );
    }

    private DateOnly End(CdsQuote quote, int line, DateOnly tradeDate)
    {
        try
        {
            var end = quote.Maturity.Resolve(tradeDate);
            return end > tradeDate
                ? end
                : throw new InputException(path, $"the {quote} does not mature after the trade date {tradeDate:O}.", line);
        }
        catch (ArgumentException fault)
        {
            throw new InputException(path, Words.Cause(fault), line);
        }
    }
}
