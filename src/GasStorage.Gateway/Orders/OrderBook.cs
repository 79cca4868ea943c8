namespace GasStorage.Gateway.Orders;

/// <summary>The orders, with the open ones in memory. A change is stored, with its reports, before anything can see it.</summary>
internal sealed class OrderBook(OrderStore store, GatewayMetrics metrics, ILogger log)
{
    private readonly OrderedDictionary<string, Order> _open = new(store.OpenOrders().ToDictionary(order => order.ClOrdId));

    public int OpenCount => _open.Count;

    /// <summary>Oldest first.</summary>
    public List<Order> Open(OrderState state) => [.. _open.Values.Where(order => order.State == state)];

    public List<Order> LastClosed(int count, DateTimeOffset sentSince) => store.LastClosed(count, sentSince);

    /// <summary>Finds an order by its own ClOrdID or by that of one of its cancels.</summary>
    public Order? Find(string? clOrdId)
    {
        if (clOrdId is not { Length: >= Order.ClOrdIdLength })
        {
            return null;
        }

        var key = clOrdId[..Order.ClOrdIdLength];
        return _open.GetValueOrDefault(key) ?? store.Find(key);
    }

    public Order? FindByVenueId(string? id) => id is null ? null : store.FindByVenueId(id);

    /// <summary>Stores each changed order, and queues the reports that it has gained.</summary>
    public void Save(params IReadOnlyList<(Order Before, Order After)> changes)
    {
        if (changes.Count == 0)
        {
            return;
        }

        var reports = changes
            .SelectMany(change => change.After.Reports.Skip(change.Before.Reports.Count).Select(report => (change.After, report)))
            .ToList();
        store.Save([.. changes.Select(change => change.After)], [.. reports.Select(item => item.report)]);
        foreach (var (_, order) in changes)
        {
            if (order.State == OrderState.Closed)
            {
                _open.Remove(order.ClOrdId);
            }
            else
            {
                _open[order.ClOrdId] = order;
            }
        }

        foreach (var (order, report) in reports)
        {
            var figures = report.Lots is null ? "" : $" of {report.Lots:0.######} at {report.Price:0.######}";
            var undoes = report.Reverses is null ? "" : $", which undoes {report.Reverses}";
            log.LogInformation("Order {Order}: {Status}{Figures}{Undoes}", order.Description, report.Status, figures, undoes);
            metrics.CountReport(report.Status);
        }
    }

    /// <summary>Queues an order's reports once more, under the same ids.</summary>
    public void ReportAgain(Order order) => store.Save([], order.Reports);
}
