namespace GasStorage.Core.Planning;

/// <summary>
/// What an engine solves: choose each month's net volume to maximise the sum of <see cref="MonthTerms.Payoff"/> plus the value of the
/// gas left, within the rates and bounds. Among equally good plans, the one that trades least wins.
/// </summary>
/// <param name="Model">The facility.</param>
/// <param name="First">The index in the model of the first month to plan; a measured inventory settles those before it.</param>
/// <param name="Opening">The inventory at the start of that month.</param>
/// <param name="Months">From that month to the last.</param>
/// <param name="EndValue">Discounted money per unit left.</param>
public sealed record StorageProblem(FacilityModel Model, int First, double Opening, MonthTerms[] Months, double EndValue)
{
    public MonthModel ModelOf(int k) => Model.Months[First + k];

    /// <summary>Whether the rates and inventory bounds allow the volumes that are held.</summary>
    public bool AllowsHeld()
    {
        var (inventory, slack) = (Opening, Model.Slack);
        for (var k = 0; k < Months.Length; k++)
        {
            ref var month = ref Months[k];
            var closing = inventory + month.Held;
            if (closing < month.MinInventory - slack || closing > month.MaxInventory + slack || !ModelOf(k).Allows(inventory, month.Held, slack))
            {
                return false;
            }

            inventory = closing;
        }

        return true;
    }
}

/// <summary>One month of a <see cref="StorageProblem"/>. Money is discounted and per unit of volume.</summary>
public readonly record struct MonthTerms
{
    public required double Held { get; init; }

    /// <summary>The target differs from the held volume by a multiple of this; 0 allows any volume.</summary>
    public required double Step { get; init; }

    /// <summary>The most that may be bought on top of what is held: 0 if the month does not trade, infinity if nothing limits it.</summary>
    public required double MostBought { get; init; }

    public required double MostSold { get; init; }

    /// <summary>What a unit injected costs: the mid, the injection cost and the fuel.</summary>
    public required double InjectionPrice { get; init; }

    /// <summary>What a unit withdrawn earns. With a negative mid and fuel it is above <see cref="InjectionPrice"/>.</summary>
    public required double WithdrawalPrice { get; init; }

    /// <summary>What the policy charges for each unit by which the target differs from the held volume.</summary>
    public required double TradePenalty { get; init; }

    /// <summary>At the month's end.</summary>
    public required double MinInventory { get; init; }

    public required double MaxInventory { get; init; }

    public double Payoff(double volume) =>
        (-volume * (volume >= 0 ? InjectionPrice : WithdrawalPrice)) - (TradePenalty * Math.Abs(volume - Held));
}
