// A facility's orders and fills, newest first.

import { haltOrResume, resolve } from './actions.js';
import { get, query, url } from './api.js';
import { bookTrade } from './corrections.js';
import { h } from './dom.js';
import * as format from './format.js';
import { orderList, sideColumn, sizeColumns, symbolColumn } from './orders.js';
import { card, column, figures, heading, links, note, pager, table } from './parts.js';

const PAGE = 15;
const SOURCES = { paper: 'Paper', venue: 'Venue', trade: 'Booked trade' };

export async function blotterPage({ session, find }, id, chosen) {
  const { status } = await find(id);
  const page = list => get(url`/v1/facilities/${id}/${list}` + query({ after: chosen[list], order: 'newest', limit: PAGE }));
  const [orders, fills] = await Promise.all([page('orders'), page('fills')]);
  const pages = (list, { next }) => pager(chosen[list], next, after => links.blotter(id) + query({ ...chosen, [list]: after }));
  const isWorking = order => status.workingOrders.some(each => each.orderId === order.orderId);
  const actions = column('', order => isWorking(order) && resolve(session, status, order), 'figure');
  return {
    title: `${id} blotter`,
    status,
    body: [
      heading(status, 'Blotter', bookTrade(session, status), haltOrResume(session, status)),
      card('Orders', 'Newest first',
        orderList(status, orders.items, 'No order has been sent.', orders.items.some(isWorking) && actions), pages('orders', orders)),
      card('Fills', 'A strip or spread has a row for each of its months', fillList(status, fills.items), pages('fills', fills)),
    ],
  };
}

const isLeg = fill => ['strip', 'spread'].includes(format.kindOf(fill.instrument));

const fillList = ({ unit, money }, fills) => table([
  column('Time, UTC', fill => format.time(fill.at)),
  symbolColumn(),
  fills.some(isLeg) && column('Leg', fill => isLeg(fill) && format.month(fill.month)),
  sideColumn(),
  ...sizeColumns(unit),
  figures('Price', `${money}/${unit}`, fill => format.price(fill.price)),
  figures('Fee', money, fill => format.money(fill.fee)),
  column('Source', fill => [SOURCES[fill.source], fill.reverses && note(`Undoes ${fill.reverses}`)], 'name'),
  column('Fill id, and order id', fill =>
    [h('code', {}, fill.fillId), fill.orderId && fill.orderId !== fill.fillId && note(h('code', {}, fill.orderId))]),
], fills, 'Nothing has filled.', 'folding');
