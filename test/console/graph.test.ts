import { expect, test } from 'vitest';
import { draw, groupsOf, lineageOf, NODE } from '../../lib/console/app/graph-layout.js';

const nodes = Object.entries({
  raw: [],
  left: ['raw'],
  right: ['raw'],
  tip: ['left', 'right', 'raw'],
  constructor: [],
  other: ['constructor'],
}).map(([id, dependsOn]) => ({ id, dependsOn }));
const ids = (some) => some.map(({ id }) => id);

test('pipelines are grouped by what links them', () => {
  expect(groupsOf(nodes).map(ids)).toEqual([
    ['raw', 'left', 'right', 'tip'],
    ['constructor', 'other'],
  ]);
});

test('a lineage leaves out siblings', () => {
  expect(ids(lineageOf(nodes, ['left']))).toEqual(['raw', 'left', 'tip']);
});

test('every edge runs left to right, and no two nodes overlap', () => {
  const { places, edges } = draw(nodes);
  expect(edges).toHaveLength(6);
  for (const { from, to } of edges) expect(places.get(from).x + NODE.width).toBeLessThan(places.get(to).x);
  const all = [...places.values()];
  for (const one of all)
    expect(all.filter(({ x, y }) => Math.abs(x - one.x) < NODE.width && Math.abs(y - one.y) < NODE.height)).toEqual([
      one,
    ]);
});
