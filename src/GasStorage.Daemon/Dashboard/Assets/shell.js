// What surrounds every page: the bar at the top, and signing in and out.

import { haltEverything, resumeEverything } from './actions.js';
import { call, forget, refresh } from './api.js';
import { h } from './dom.js';
import * as format from './format.js';
import { banner, field, link, modeBadge, note } from './parts.js';

const brand = () => h('a', { class: 'brand', href: '#/' }, h('img', { src: '/assets/icon.svg', alt: '' }), 'GasStorage');

/** Without a desk, nobody is signed in. `fault` is why the page may be out of date. */
export function topBar(desk, fault) {
  const { session, facilities = [] } = desk ?? {};
  const halt = facilities.flatMap(facility => facility.status.halts).find(each => each.cause === 'everything');

  // On a mixed desk, a mode up here could be taken for that of the page below.
  const modes = [...new Set(facilities.map(facility => facility.status.mode))];
  return [
    h('div', { class: 'bar' }, brand(), desk && [
      h('span', { class: 'modes' }, modes.length === 1 && modeBadge(modes[0])),
      h('nav', { 'aria-label': 'Main' },
        link('#/', 'Overview'),
        link('/reference/', 'API'),
        h('span', { class: `clock ${fault ? 'lost' : ''}`, title: 'When this page was last brought up to date' },
          `${format.time(session.now).slice(11)} UTC`),
        session.keyNeeded && [
          h('span', { class: 'who' }, `${session.name} (${session.role})`),
          h('button', { type: 'button', class: 'plain', onclick: signOut }, 'Sign out')]),
      haltEverything(session),
    ]),
    fault && banner('warning', desk ? `Not updated since ${format.time(session.now)} UTC.` : 'Waiting for the daemon.', fault),
    halt && banner('alarm', `Everything was halted by ${halt.by} at ${format.time(halt.at)} UTC:`, halt.reason, resumeEverything(session)),
  ];
}

async function signOut() {
  await call('DELETE', '/v1/session');
  forget();
  refresh();
}

export function signInForm() {
  const problem = h('p', { class: 'problem', role: 'alert' });
  async function signIn(event) {
    event.preventDefault();
    try {
      // A header is bytes, and the daemon reads them as UTF-8.
      const key = String.fromCharCode(...new TextEncoder().encode(new FormData(event.target).get('key').trim()));
      await call('POST', '/v1/session', { headers: { Authorization: `Bearer ${key}` } });
      refresh();
    } catch (error) {
      problem.textContent = error.status ? error.message : 'The daemon did not answer.';
    }
  }

  return h('form', { class: 'card sign-in', onsubmit: signIn },
    h('h1', {}, 'Sign in'),
    field('API key', h('input', { name: 'key', type: 'password', required: true, autocomplete: 'current-password' })),
    problem,
    h('button', { class: 'primary' }, 'Sign in'),
    note('The secret of a reader or operator key. It is exchanged for a cookie that lasts 12 hours.'));
}
