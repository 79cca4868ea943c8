// A facility's profit, where it came from, and the futures behind it.

import { haltOrResume } from './actions.js';
import { get, url } from './api.js';
import { h } from './dom.js';
import * as format from './format.js';
import { profitOf } from './lists.js';
import { amount, banner, blankIfZero, card, column, figures, heading, note, pair, stack, table, tiles } from './parts.js';
import { partsPlot, profitPlot } from './plots.js';

const PARTS = [
  ['firstHedge', 'First hedge', 'The net gain of the first rebalance, as decided'],
  ['rolling', 'Rolling', 'The net gains of the later rebalances'],
  ['slippage', 'Slippage', 'Fills at other prices or volumes than decided, and their repairs'],
  ['manual', 'Manual', 'Booked trades, measurements and new terms, and their repairs'],
  ['fuel', 'Fuel', 'Moves in the price of fuel and residuals, which are not hedged'],
  ['discounting', 'Discounting', 'What the decisions discounted'],
  ['fixedCosts', 'Fixed costs', 'The lease, and holding the opening stock'],
];

export async function profitPage({ session, find }, id) {
  const { status } = await find(id);
  const { profit, money } = status;
  const exposure = await get(url`/v1/facilities/${id}/exposure`);
  const futures = exposure.rows.filter(row => format.kindOf(row.instrument) === 'month');
  const lots = sign => format.volume(format.sum(futures, row => Math.max(0, sign * row.lots)));
  return {
    title: `${id} profit`,
    status,
    body: [
      heading(status, 'Profit', haltOrResume(session, status)),
      stack(profit.open && banner('warning', 'The position is open.', 'The parts below leave out the gas that a repair will buy or sell.')),
      tiles(
        profitTile(status),
        ['Futures, marked to market', amount(format.money(exposure.markToMarket), money), 'At the latest mids, before fees'],
        ['Futures held', amount(`${lots(1)} long, ${lots(-1)} short`, 'lots'), 'Expired months included'],
        ['Repair losses', amount(format.money(status.losses), money), 'Counted against the repair budget']),
      pair(
        card('Parts of profit', 'They add up to it', partList(status)),
        card('Profit over time', null, profitPlot(status, 380))),
      card('Since the first hedge', 'The parts that move', partsPlot(status, 240)),
      card('Average prices and mark to market', 'Bought (+) or sold (−)', exposureList(status, exposure.rows),
        note('The mark to market is no part of profit, since the gas offsets it. An expired month keeps its last mid.')),
    ],
  };
}

export function profitTile(status) {
  const remark = status.workingOrders.length > 0 ? 'Without the orders now working' : 'If nothing more trades';
  return ['Profit', profitOf(status, status.profit), !status.profit.open && remark];
}

function partList({ profit, money }) {
  const parts = PARTS.map(([part, name, meaning]) => [name, blankIfZero(profit[part], format.money), meaning]);
  const total = [h('strong', {}, profit.open ? 'Sum so far' : 'Profit'), h('strong', {}, format.money(profit.total)), 'Not discounted'];
  return table([
    column('Part', ([name, , meaning]) => [name, note(meaning)], 'prose'),
    figures('Amount', money, ([, figure]) => figure),
  ], [...parts, total]);
}

const exposureList = ({ unit, money }, rows) => table([
  column('Delivery', row => format.instrument(row.instrument)),
  column('Symbol', row => row.symbol),
  figures('Net', 'lots', row => blankIfZero(row.lots, format.signed)),
  figures('Net', unit, row => blankIfZero(row.volume, format.signed)),
  figures('Bought', unit, row => blankIfZero(row.bought, format.volume)),
  figures('Average buy', `${money}/${unit}`, row => format.price(row.averageBuyPrice)),
  figures('Sold', unit, row => blankIfZero(row.sold, format.volume)),
  figures('Average sell', `${money}/${unit}`, row => format.price(row.averageSellPrice)),
  figures('Mid', `${money}/${unit}`, row => format.price(row.mid)),
  figures('Mark to market', money, row => format.money(row.markToMarket)),
], rows, 'Nothing has filled.');
