using System.Buffers;
using GasStorage.Core;
using GasStorage.Core.Planning;

namespace GasStorage.Solvers.Lattice;

/// <summary>
/// Exact dynamic programming over inventory in lot steps. Level <c>i</c> at a month's end is the inventory <c>offset + i x step</c>,
/// where the offset is what the held volumes leave of a step.
/// </summary>
internal sealed class LatticeEngine : IEngine
{
    public const string Name = "lattice";

    /// <summary>The most levels times months: 160 MB of values.</summary>
    public const int MaxCells = 20_000_000;

    public static bool Applies(FacilityModel model) => model.HasOneStep && model.Months[0].Step > 0;

    public static double Cells(FacilityModel model) => (double)(model.Facility.Capacity / model.Months[0].Step) * model.Months.Count;

    public Solution Solve(StorageProblem problem)
    {
        var model = problem.Model;
        if (!Applies(model))
        {
            throw new BadInputException($"the lattice engine needs lots of one size, which {model.Facility.Id} does not trade; use auto");
        }

        var step = (double)model.Months[0].Step;
        var top = (double)model.Facility.Capacity;
        foreach (ref var month in problem.Months.AsSpan())
        {
            top = Math.Max(top, month.MaxInventory);
        }

        var (count, levels) = (problem.Months.Length, Math.Floor((Math.Max(top, problem.Opening) + model.Slack) / step) + 1);
        if ((levels - 1) * count > MaxCells)
        {
            throw new BadInputException($"{model.Facility.Id} has {levels:N0} lot steps over {count} months, past the lattice's limit of "
                + $"{MaxCells:N0} steps times months; raise trading.lotStep");
        }

        var values = ArrayPool<double>.Shared.Rent((count + 2) * (int)levels);
        var stack = ArrayPool<int>.Shared.Rent((int)levels);
        try
        {
            return new Solution(Name, Solve(problem, step, (int)levels, values, stack));
        }
        finally
        {
            ArrayPool<double>.Shared.Return(values);
            ArrayPool<int>.Shared.Return(stack);
        }
    }

    private static double[]? Solve(StorageProblem problem, double step, int levels, double[] values, int[] stack)
    {
        var count = problem.Months.Length;
        var stages = new LatticeStage[count];
        var start = Place(problem.Opening, step, problem.Model.Slack);
        if (start.Level < 0 || !Forward(problem, step, levels, stages))
        {
            return null;
        }

        // Row k holds the best that can still be earned from each level at the start of month k.
        var scratch = values.AsSpan((count + 1) * levels, levels);
        var last = values.AsSpan(count * levels, levels);
        for (var level = 0; level < levels; level++)
        {
            last[level] = problem.EndValue * step * level;
        }

        for (var k = count - 1; k > 0; k--)
        {
            stages[k].StepBack(values.AsSpan((k + 1) * levels, levels), values.AsSpan(k * levels, levels), scratch, stack);
        }

        var (volumes, at) = (new double[count], start.Level);
        for (var k = 0; k < count; k++)
        {
            if (stages[k].BestMove(at, values.AsSpan((k + 1) * levels, levels)) is not { } move)
            {
                return null;
            }

            (volumes[k], at) = (stages[k].Volume(move), at + move);
        }

        return volumes;
    }

    /// <summary>Lays out each month, keeping only the levels that lie within its bounds and can be reached from the opening.</summary>
    private static bool Forward(StorageProblem problem, double step, int levels, LatticeStage[] stages)
    {
        var (tables, slack) = (problem.Model.Prepared(static model => new LatticeTables(model)), problem.Model.Slack);
        var tieBreak = problem.TieBreak();
        var (inventory, opening) = (problem.Opening, Place(problem.Opening, step, slack));
        var (low, high) = (opening.Level, opening.Level);
        for (var k = 0; k < stages.Length; k++)
        {
            var closing = Place(inventory += problem.Months[k].Held, step, slack);
            var reach = tables.For(problem.First + k, step, opening.Offset, closing.Offset, levels);
            stages[k] = new LatticeStage(problem.Months[k], reach, closing.Level - opening.Level, tieBreak, low, high, slack);
            (low, high, opening) = (stages[k].ClosingLow, stages[k].ClosingHigh, closing);
            if (low > high)
            {
                return false;
            }
        }

        return true;
    }

    private static (int Level, double Offset) Place(double inventory, double step, double slack)
    {
        var level = Math.Floor((inventory + slack) / step);
        return ((int)Math.Clamp(level, -1e9, 1e9), Math.Round(inventory - (level * step), 6));
    }
}
