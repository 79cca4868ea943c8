// One decision: what it saw, what it chose and why, and what came of its orders.

import { get, url } from './api.js';
import { h } from './dom.js';
import * as format from './format.js';
import { blankIfZero, orderColumns } from './lists.js';
import { amount, badge, card, column, facts, figures, heading, note, pair, table } from './parts.js';
import { curvePlot, midOf, quoteOf } from './plots.js';

export async function decisionPage({ find }, id) {
  const decision = await get(url`/v1/decisions/${id}`);
  const { status } = await find(decision.facility);
  const bars = [
    ['Held', 'grey hollow', row => row.held, { lanes: 2 }],
    [decision.rebalance ? 'Target' : 'Target, not traded', 'blue', row => row.target, { lane: 1, lanes: 2 }],
  ];
  return {
    title: `${status.id} ${decision.outcome}`,
    status,
    body: [
      heading(status, null),
      h('div', { class: 'pair lopsided' },
        card(`Decision of ${format.time(decision.asOf)} UTC`, badge(decision.outcome), h('p', { class: 'reason' }, decision.reason)),
        card('Gain against cost', !decision.rebalance && 'Not traded', gainAgainstCost(status, decision))),
      pair(
        card('Curve, and held against target', null, curvePlot(status, decision.curve, decision.months, bars, 240)),
        card('By month', 'Bought (+) or sold (−)', monthList(status, decision))),
      h('div', { class: 'pair lopsided' },
        card('Orders and fills', decision.rebalance && `Rebalance ${decision.rebalance.sequence}, ${decision.rebalance.mode}`,
          orderList(status, decision)),
        card('What it was decided on', null, inputs(status, decision, decision.inputs))),
    ],
  };
}

function gainAgainstCost({ money }, { gain, tradingCost, netGain }) {
  const rows = [['Gain at mid', gain, 'blue'], ['Trading cost', -tradingCost, 'orange'], ['Net gain', netGain, 'ink']];
  const max = Math.max(...rows.map(([, value]) => Math.abs(value))) || 1;
  return h('dl', { class: 'scales' }, rows.map(([name, value, look]) => [
    h('dt', {}, name),
    h('dd', {}, h('progress', { class: look, max, value: Math.abs(value), 'aria-hidden': 'true' })),
    h('dd', {}, amount(format.money(value), money)),
  ]));
}

const monthList = ({ unit, money }, { months, curve }) => table([
  column('Month', row => format.month(row.month)),
  figures('Mid', `${money}/${unit}`, row => format.price(midOf(quoteOf(curve, row.month)))),
  figures('Held', unit, row => blankIfZero(row.held, format.signed)),
  figures('Target', unit, row => blankIfZero(row.target, format.signed)),
  figures('Change', unit, row => blankIfZero(row.target - row.held, change => h('strong', {}, format.signed(change)))),
  figures('End inventory', unit, row => format.volume(row.inventory)),
  months.some(row => row.fuel) && figures('Fuel', unit, row => blankIfZero(row.fuel, format.volume)),
  months.some(row => row.residual) && figures('Residual', unit, row => blankIfZero(row.residual, format.signed)),
], months);

function orderList(status, { orders, rebalance }) {
  const { unit, money } = status;
  const sent = order => rebalance.orders.find(each => each.orderId === order.orderId);
  const fill = ({ at, value }) => h('div', {},
    `${format.volume(Math.abs(value.volume))} ${unit} at ${format.price(value.price)} ${money}/${unit}`,
    note(`${format.time(at)} UTC, ${value.source}`));
  return table([
    column('Symbol', order => h('strong', { title: order.orderId }, sent(order).symbol)),
    ...orderColumns(status).toSpliced(2, 0, figures('Lots', null, order => format.volume(sent(order).lots))),
    column('Fills', order => order.fills.length > 0 ? order.fills.map(fill) : format.NONE),
  ], orders.map(({ order, fills }) => ({ ...order, fills })), 'This decision sent no orders.', 'folding');
}

const inputs = ({ money }, { decisionId, curveId, market, engine, gap, programVersion }, { arrival, book, facilityVersion }) => facts(
  ['Decision', h('code', {}, decisionId)],
  ['Curve', h('code', {}, curveId), ` of ${market}`],
  ['Decided at', `${format.time(arrival.now)} UTC`],
  ['Facility terms', `Version ${facilityVersion}`],
  ['Before it', `${format.count(book.sequence, 'rebalance')}, ${format.count(book.working.length, 'working order')}, `,
    book.halts.length > 0 ? 'halted' : 'not halted'],
  ['Engine', engine, engine !== 'none' && (gap ? `, within ${format.money(gap)} ${money} of the best` : ', optimal')],
  ['Program', programVersion]);
