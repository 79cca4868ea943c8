// How each kind of series is drawn. Series differ in shape as well as in colour.

import { svg } from './dom.js';

/** The runs of points between gaps, in pixels. */
function runs(points, { x, y }) {
  const found = [[]];
  for (const [at, value] of points) {
    if (Number.isFinite(value)) found.at(-1).push([x(at), y(value)]);
    else found.push([]);
  }
  return found.filter(run => run.length > 0);
}

const dot = ([cx, cy]) => svg('circle', { class: 'solid', cx, cy, r: 3 });

function line({ points, stepped, filled, dotted }, scale) {
  return runs(points, scale).map(run => {
    const d = `M${run[0]}${run.slice(1).map(([x, y]) => stepped ? `H${x}V${y}` : `L${x},${y}`).join('')}`;
    return [
      filled && svg('path', { class: 'wash', d: `${d}V${scale.y(0)}H${run[0][0]}Z` }),
      svg('path', { class: 'stroke', d }),
      (dotted || run.length === 1) && run.map(dot),
    ];
  });
}

/** A series takes lane `lane` of `lanes` side by side. A point's third number is where its bar starts. */
function bars({ points, lane = 0, lanes = 1 }, { x, y }) {
  const width = Math.min(44, (x(1) - x(0)) * 0.68) / lanes;
  return points.filter(([, value]) => value).map(([at, value, base = 0]) => svg('rect', {
    class: 'bar',
    x: x(at) + (lane - lanes / 2) * width + 0.5,
    y: Math.min(y(base), y(base + value)),
    width: Math.max(1, width - 1),
    height: Math.max(1, Math.abs(y(base + value) - y(base))),
  }));
}

const pointers = rise => ({ points }, scale) =>
  runs(points, scale).flat().map(tip => svg('path', { class: 'solid', d: `M${tip}l-6,${rise}h12z` }));

const KINDS = { line, bars, ceiling: pointers(-9), floor: pointers(9) };

export const mark = (series, scale) => svg('g', { class: series.look }, KINDS[series.kind](series, scale));

/** The series in small, for a legend. */
export function swatch(series) {
  const points = { line: [[-1, 6], [1, 6]], bars: [[0, 10, 1]], ceiling: [[0, 11]], floor: [[0, 1]] }[series.kind];
  const small = { kind: series.kind, look: series.look, points };
  return svg('svg', { width: 18, height: 12, 'aria-hidden': 'true' }, mark(small, { x: at => 9 + at * 18, y: value => value }));
}
