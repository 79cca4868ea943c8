using System.Diagnostics;
using GasStorage.Contracts;
using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Core.Facilities;
using GasStorage.Core.Trading;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Writing;

namespace GasStorage.Ledger.Intake;

/// <summary>One facility's decision on one curve: made on any thread, then posted in turn.</summary>
internal sealed record Decided(Account Account, Decision Decision, Book After, DecisionRecord Record, string Body)
{
    public static Decided On(Account account, CurveRecord curve, Arrival arrival)
    {
        using var activity = Instruments.Source.StartActivity("decide", ActivityKind.Internal, account.Posting.Cause.TraceParent);
        var started = Stopwatch.GetTimestamp();
        Decision decision;
        Book after;
        string reason;
        try
        {
            (decision, after) = account.Desk.Decide(account.Book, curve.ToCurve(), arrival);
            reason = decision.Reason;
        }
        catch (Exception error)
        {
            // One facility's failure must not stop the others on its market, nor go unrecorded.
            reason = $"The decision failed, so nothing is traded: {error.Message}";
            (decision, after) = (account.Desk.Planner.Untraded(Outcome.Blocked, account.Book.Position, reason), account.Book);
        }

        Instruments.SolveTime.Record(
            Stopwatch.GetElapsedTime(started).TotalSeconds, new KeyValuePair<string, object?>("engine", decision.Engine));
        activity?.SetTag("facility", account.Id).SetTag("outcome", decision.Outcome.Word());
        var record = new DecisionRecord
        {
            DecisionId = Ids.From("decision", curve.Market, curve.CurveId, account.Id),
            Facility = account.Id,
            Market = curve.Market,
            CurveId = curve.CurveId,
            AsOf = curve.AsOf,
            Outcome = decision.Outcome,
            Gain = decision.Gain,
            TradingCost = decision.TradingCost,
            NetGain = decision.NetGain,
            Engine = decision.Engine,
            Gap = decision.Gap,
            Nodes = decision.Nodes,
            RootBound = decision.RootBound,
            Reason = reason,
            Months = decision.Months,
            Inputs = new DecisionInputs(account.Row.Version, account.Book, arrival),
            ProgramVersion = DecisionRecord.ThisProgram,
        };
        return new Decided(account, decision, after, record, Wire.Write(record));
    }

    public void Post()
    {
        var outcome = Decision.Outcome.Word();
        Account.Posting.Append(Account.Market.Chain, Kinds.Decision, Record.DecisionId, Body, Record.AsOf, Account.Id, outcome);
        Account.Book = After;
        if (Decision.Trades)
        {
            Place();
        }

        // Trouble is alerted on when it starts, not on every curve while it lasts.
        if (Decision.Outcome is Outcome.RepairProposed or Outcome.Infeasible or Outcome.Blocked && Account.Row.Trouble != outcome)
        {
            Account.Row = Account.Row with { Trouble = outcome };
            Account.Alert(outcome, $"{Record.Reason} (decision {Record.DecisionId})");
        }
        else if ((Decision.Trades || Decision.Outcome == Outcome.Hold) && Account.Row.Trouble is not null)
        {
            Account.Row = Account.Row with { Trouble = null };
        }
    }

    private void Place()
    {
        var (rules, contract) = (Account.Facility.Trading, Account.Facility.Contract);
        var (day, isPaper) = (contract.DateOf(Record.AsOf), rules.Mode == TradingMode.Paper);
        DateTimeOffset? expiresAt = isPaper ? null : Account.Posting.Now + rules.OrderTimeout;
        List<Order> orders = [.. Decision.Legs.Select(leg =>
            new Order(Ids.From("order", Record.DecisionId, leg.Month.ToString()), leg.Month, leg.Volume, leg.LimitPrice, day, expiresAt))];
        var message = new RebalanceMessage
        {
            RebalanceId = Ids.From("rebalance", Record.DecisionId),
            Facility = Account.Id,
            Sequence = After.Sequence,
            DecisionId = Record.DecisionId,
            CurveId = Record.CurveId,
            AsOf = Record.AsOf,
            Mode = rules.Mode.Word(),
            Kind = Decision.Outcome.Word(),
            ExpiresAt = expiresAt,
            Gain = Decision.Gain,
            TradingCost = Decision.TradingCost,
            Orders = [.. orders.Select(order => new OrderMessage
            {
                OrderId = order.OrderId,
                Month = order.Month.ToString(),
                Symbol = contract.Symbol(order.Month),
                Side = order.Volume > 0 ? "buy" : "sell",
                Lots = Math.Round(Math.Abs(order.Volume) / contract.LotSize(order.Month), 10),
                Volume = Math.Abs(order.Volume),
                LimitPrice = order.LimitPrice,
            })],
        };
        var record = Account.Append(Kinds.Rebalance, $"{Account.Id}/{message.Sequence}", message, Record.AsOf, Record.DecisionId);
        Account.Posting.Publish(record, message.RebalanceId, $"{message.Mode}.{Account.Id}");

        foreach (var order in orders)
        {
            Account.Keep(isPaper ? order.Fill(order.Volume) : order, Record.AsOf, isNew: true);
            if (isPaper)
            {
                Account.RecordFill(
                    FillSource.Paper, order.OrderId, order.OrderId, order.Month, order.Volume, order.LimitPrice, Record.AsOf);
            }
        }

        Account.Book = isPaper ? Account.Desk.Bookkeeper.FillAtLimits(Account.Book, Decision.Legs, day) : Account.Book;
        Account.RecordPosition(After, PositionCause.Rebalance, message.RebalanceId, Record.AsOf);
    }
}
