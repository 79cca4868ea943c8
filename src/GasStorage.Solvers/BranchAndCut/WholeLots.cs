using GasStorage.Core.Planning;
using GasStorage.Solvers.Lattice;

namespace GasStorage.Solvers.BranchAndCut;

/// <summary>
/// Closes a search in whole lots. Lots of any size lie on the lattice of their common divisor. Where that is large, a strip along
/// the best plan in any volume gives a good plan, and only the levels that could beat it are then searched.
/// </summary>
internal static class WholeLots
{
    /// <summary>Enough lots either side for months of 28 to 31 days to come out even at the end of the term.</summary>
    private const int StripSteps = 32;

    /// <summary>Offers the tree plans. Returns a bound on better ones, or null if there are none.</summary>
    public static double? Close(StorageProblem problem, MonthRange[] root, Tree tree, WorkLimits limits)
    {
        if (Search(problem, limits.Cells / 100))
        {
            return null;
        }

        var values = new InventoryValues(problem, root, limits.Pieces / root.Length);
        if (double.IsInfinity(values.Bound))
        {
            return null;
        }

        // The most volume either side that the limit of work allows.
        var widest = (((limits.Cells / root.Length) - 2) / 2) * problem.Model.CommonStep;
        var guide = values.Plan();
        SearchStrip(Math.Min(widest, StripSteps * problem.Months[0].Step));
        var toBeat = tree.Value - OpenMonths.Dust(problem);
        if (Search(tree.Best is null ? problem : Shortlist.Narrow(problem, root, values, toBeat, 4L * limits.Pieces), limits.Cells))
        {
            return null;
        }

        SearchStrip(widest);
        return values.Bound;

        void SearchStrip(double width)
        {
            var inventory = problem.Opening;
            if (guide is not null)
            {
                Search(problem with { Months = [.. problem.Months.Zip(guide, Along)] }, limits.Cells);
            }

            MonthTerms Along(MonthTerms month, double volume) => month.Within((inventory += volume) - width, inventory + width);
        }

        bool Search(StorageProblem within, int mostCells)
        {
            var rows = new LatticeRow[root.Length + 1];
            var cells = LatticeRow.Lay(within, rows);
            tree.Offer(cells <= mostCells ? LatticeEngine.Search(within, rows, cells) : null);
            return cells <= mostCells;
        }
    }
}
