"""From prices to whole units: rounds the split units, then moves and swaps them until the groups fit."""

import numpy as np

from orgplan_services.grouping.prices import Market, split_unit
from orgplan_services.runtime.arrays import Floats, Ints
from orgplan_services.runtime.kernels import kernel

MAX_MOVABLE = 160


@kernel
def round_units(market: Market, movable: Ints) -> int:
    """Gives each split unit to the taker that is owed most, and sets the loads.

    Fills `movable` with the units whose group matters least, and returns their number.
    """
    count, sizes, prices = len(market.times), market.sizes, market.prices
    takers, shares, owed = np.empty(count, np.int64), np.empty(count), np.full(count, 0.0)
    for row in range(2 * count):
        market.loads[row] = 0.0
    for unit in range(len(sizes)):
        lowest, band = market.cheapest[unit], market.bands[unit]
        if market.runner_up[unit] - lowest < band:
            for group in range(count):
                price = prices[group] * market.times[group, unit] + prices[count + group] * sizes[unit]
                shares[group] = (price - lowest) / band
            chosen = market.groups[unit]
            taken = split_unit(shares, takers)[0]
            for index in range(taken):
                owed[takers[index]] += shares[index] * sizes[unit]
            for index in range(taken):
                chosen = takers[index] if owed[takers[index]] > owed[chosen] else chosen
            owed[chosen] -= sizes[unit]
            market.groups[unit] = chosen
        market.loads[market.groups[unit]] += market.times[market.groups[unit], unit]
        market.loads[count + market.groups[unit]] += sizes[unit]
    return _closest_calls(market, movable)


@kernel
def _closest_calls(market: Market, movable: Ints) -> int:
    units = len(market.sizes)
    if units <= len(movable):
        for unit in range(units):
            movable[unit] = unit
        return units
    reach, close = 1.0, 0
    while close < len(movable) // 2 and reach < 1e4:
        close, reach = 0, 2 * reach
        for unit in range(units):
            close += market.runner_up[unit] - market.cheapest[unit] < reach / 2 * market.bands[unit]
    found = 0
    for unit in range(units):
        if market.runner_up[unit] - market.cheapest[unit] < reach / 2 * market.bands[unit]:
            if np.random.random() * close < len(movable) - found:
                movable[found] = unit
                found += 1
            close -= 1
    return found


@kernel
def descend(market: Market, movable: Ints, stiffness: Floats, free_load: Floats) -> float:
    """Moves and swaps units while that lowers the penalties, and returns what is left of them."""
    count, times, sizes, groups, loads = (
        len(market.times),
        market.times,
        market.sizes,
        market.groups,
        market.loads,
    )

    def change(row: int, by: float) -> float:
        over = loads[row] - free_load[row]
        return float(stiffness[row] * (max(0.0, over + by) ** 2 - max(0.0, over) ** 2))

    for _ in range(12):
        improved = False
        for position, unit in enumerate(movable):
            home, best, best_away, best_other = groups[unit], -1e-13, -1, -1
            # The first candidates are plain moves, one for each group; the rest are swaps.
            for candidate in range(-count, position):
                other = movable[candidate] if candidate >= 0 else -1
                away = groups[other] if other >= 0 else count + candidate
                if away == home:
                    continue
                size, leaves, comes = sizes[unit], times[home, unit], times[away, unit]
                if other >= 0:
                    size, leaves, comes = (
                        size - sizes[other],
                        leaves - times[home, other],
                        comes - times[away, other],
                    )
                gain = change(home, -leaves) + change(away, comes)
                gain += change(count + home, -size) + change(count + away, size)
                if gain < best:
                    best, best_away, best_other = gain, away, other
            if best_away >= 0:
                improved = True
                _move(market, unit, best_away)
                if best_other >= 0:
                    _move(market, best_other, home)
        if not improved:
            break
    total = 0.0
    for row in range(2 * count):
        total += stiffness[row] * max(0.0, loads[row] - free_load[row]) ** 2
    return total


@kernel
def _move(market: Market, unit: int, group: int) -> None:
    count, home = len(market.times), market.groups[unit]
    market.loads[home] -= market.times[home, unit]
    market.loads[count + home] -= market.sizes[unit]
    market.loads[group] += market.times[group, unit]
    market.loads[count + group] += market.sizes[unit]
    market.groups[unit] = group


@kernel
def pack(market: Market, movable: Ints, first_row: int) -> bool:
    """Tries to bring the loads from `first_row` on within their limits, by ever stiffer penalties."""
    size = len(market.loads)
    stiffness, free_load = np.empty(size), np.empty(size)
    for row in range(size):
        stiffness[row], free_load[row] = market.stiffness[row], market.free_load[row]
    for attempt in range(7):
        fits = True
        for row in range(first_row, size):
            fits = fits and market.loads[row] <= 1
        if fits or attempt == 6:
            break
        for row in range(first_row, size):
            pressure = max(0.0, market.loads[row] - free_load[row])
            stiffness[row] *= 4
            free_load[row] = 1 - pressure / 4
        descend(market, movable, stiffness, free_load)
    return fits
