// A facility's past. Every choice is kept in the address, so that a view can be passed on.

import { haltOrResume } from './actions.js';
import { get, query, url } from './api.js';
import { h } from './dom.js';
import * as format from './format.js';
import { decisionList, positionList, profitOf } from './lists.js';
import { banner, card, facts, field, heading, links, note, pager, select, stack } from './parts.js';

const OUTCOMES = ['rebalance', 'hold', 'repair-proposed', 'repair', 'infeasible', 'out-of-order', 'stale', 'waiting', 'halted', 'blocked'];
const SUBJECTS = ['decisions', 'orders', 'fills', 'executions', 'positions', 'actions', 'alerts'];
const PAGE = 20;

const choices = list => list.map(word => [word, format.words(word)]);

/** A field leaves out seconds that are zero. */
const instant = text => text && `${text}${text.length === 16 ? ':00' : ''}Z`;

/** A bad date in the address spoils only its own card. */
const unlessBad = (asked, show) => asked.then(show, error => {
  if (error.status !== 400) throw error;
  return banner('warning', 'That cannot be shown:', error.message);
});

export async function historyPage({ session, find }, id, chosen) {
  const { status } = await find(id);
  const path = url`/v1/facilities/${id}`;
  const { from, to, outcome, after, at, knownAt } = chosen;
  const address = changes => links.history(id) + query({ ...chosen, ...changes });
  const input = (name, type, more) => h('input', { name, type, value: chosen[name], ...more });
  const form = (verb, fixed, ...fields) => h('form', { class: 'filters', onsubmit: event => {
    event.preventDefault();
    location.hash = address({ ...Object.fromEntries(new FormData(event.target)), ...fixed });
  } }, fields, h('button', { class: 'primary' }, verb));

  const when = query({ at: instant(at), knownAt: instant(knownAt) });
  const [decisions, position] = await Promise.all([
    unlessBad(get(`${path}/decisions${query({ from, to, outcome, after, order: 'newest', limit: PAGE })}`), page => [
      decisionList(status, page.items, from || to || outcome ? 'No decision matches these filters.' : 'No decision yet.'),
      pager(after, page.next, cursor => address({ after: cursor })),
    ]),
    unlessBad(Promise.all([get(`${path}/position${when}`), get(`${path}/profit${when}`)]), ([held, profit]) => held.firstKnownAt
      ? banner('warning', 'Nothing was known then.', `The first record of ${id} was made at ${format.time(held.firstKnownAt)} UTC.`)
      : [facts(['Profit', profitOf(status, profit)]), positionList(held)]),
  ]);

  return {
    title: `${id} history`,
    status,
    body: [
      heading(status, 'History', haltOrResume(session, status)),
      h('div', { class: 'pair lopsided' },
        card('Decisions', 'Newest first',
          form('Filter', { after: null },
            field('From, UTC', input('from', 'date')),
            field('To, UTC', input('to', 'date')),
            field('Outcome', select('outcome', [['', 'Any'], ...choices(OUTCOMES)], outcome))),
          stack(decisions)),
        stack(
          card('Position as of', at || knownAt ? 'As it stood then' : 'Now',
            form('Show', {},
              field('Market time, UTC', input('at', 'datetime-local', { step: 1 })),
              field('As known at, UTC', input('knownAt', 'datetime-local', { step: 1 }))),
            stack(position)),
          exportCard(id, { from, to }, outcome))),
    ],
  };
}

function exportCard(facility, { from, to }, outcome) {
  const download = event => {
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(event.target));
    const filter = { facility, from, to, outcome: fields.records === 'decisions' && outcome };
    h('a', { href: `/v1/audit/export${query({ ...filter, ...fields })}`, download: true }).click();
  };
  return card('Export', null,
    h('form', { class: 'filters', onsubmit: download },
      field('Records', select('records', choices(SUBJECTS))),
      field('Format', select('format', [['csv', 'CSV'], ['xlsx', 'Excel'], ['jsonl', 'JSON Lines']])),
      h('button', {}, 'Download')),
    note(`From ${from ?? 'the first record'} to ${to ?? 'the last'}`, outcome && `; of decisions, only ${outcome}`, '.'));
}
