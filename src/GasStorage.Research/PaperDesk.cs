using GasStorage.Core.Booking;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;

namespace GasStorage.Research;

/// <summary>The daemon's desk with nobody to ask: every order fills at its limit, and a repair is carried out at once.</summary>
internal sealed class PaperDesk(Desk desk)
{
    public Book Book { get; private set; } = Book.Empty;

    /// <summary><paramref name="day"/> is the curve's date at the exchange.</summary>
    public Decision Trade(Curve curve, DateOnly day)
    {
        (var decision, Book) = desk.Decide(Book, curve, new Arrival(curve.AsOf!.Value));
        if (decision.Outcome == Outcome.RepairProposed)
        {
            decision = Overruled(decision);
        }

        if (decision.Trades)
        {
            Book = desk.Bookkeeper.FillAtLimits(Book, decision.Legs, day);
        }

        return decision;
    }

    private static Decision Overruled(Decision proposal) =>
        proposal with { Outcome = Outcome.Repair, Explain = () => $"{proposal.Reason} A simulation carries it out at once." };
}
