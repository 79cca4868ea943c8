namespace GasStorage.Core.Planning;

public static class Bisection
{
    /// <summary>The furthest point from one that passes a test toward another, where the test changes its answer at most once.</summary>
    public static double Last(double passing, double toward, Func<double, bool> passes)
    {
        if (passes(toward))
        {
            return toward;
        }

        for (var i = 0; i < 50; i++)
        {
            var middle = (passing + toward) / 2;
            (passing, toward) = passes(middle) ? (middle, toward) : (passing, middle);
        }

        return passing;
    }
}
