// A facility's main terms, as its file states them.

import * as format from './format.js';
import { card, facts } from './parts.js';

export function termsCard(terms, { capacity }) {
  const { version, start, end, contract = 'nymex-ng', delivery = 'shaped', trading = {}, status } = terms;
  const { unit, money } = status;
  const stated = (value, write) => typeof value === 'number' ? write(value) : value;
  const listed = (...parts) => parts.filter(Boolean).join(', ');
  const flow = ({ rate, ratchets, cost, fuel }) => listed(
    Array.isArray(ratchets) ? `${format.volume(Math.min(...ratchets.map(row => row.rate)))} to `
      + `${format.volume(Math.max(...ratchets.map(row => row.rate)))} ${unit}/day by ratchet`
      : rate === undefined ? 'By ratchet' : `${format.volume(rate)} ${unit}/day`,
    cost && `${format.price(cost)} ${money}/${unit}`,
    fuel && `fuel ${stated(fuel, share => `${format.volume(100 * share)}%`)}`);

  return card('Terms', `Version ${version}`, facts(
    ['Gas days', listed(`${start} to ${end}`, `${delivery} delivery`,
      terms.periods?.length && format.count(terms.periods.length, 'special period'))],
    ['Capacity', `${format.volume(capacity)} ${unit}`],
    ['Injection', flow(terms.injection)],
    ['Withdrawal', flow(terms.withdrawal)],
    ['Trading', listed(contract, `${trading.policy ?? 'partial'} policy`, trading.from && `from ${trading.from}`,
      trading.hurdle && `hurdle ${format.price(trading.hurdle)} ${money}/${unit}`)]));
}
