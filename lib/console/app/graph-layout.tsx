import { Graph, layout } from '@dagrejs/dagre';
import type { GraphNode } from '../replies.js';

export const NODE = { width: 208, height: 48 };

type Linked = Pick<GraphNode, 'id' | 'dependsOn'>;
type Neighbours = (id: string) => readonly string[];

interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Drawing {
  readonly width: number;
  readonly height: number;
  /** Of each node's top left corner. */
  readonly places: ReadonlyMap<string, Point>;
  readonly edges: readonly { readonly from: string; readonly to: string; readonly path: string }[];
}

function directions(nodes: readonly Linked[]): { readonly up: Neighbours; readonly down: Neighbours } {
  const upstreams = new Map(nodes.map(({ id, dependsOn }) => [id, dependsOn]));
  const dependents = new Map(nodes.map(({ id }): [string, string[]] => [id, []]));
  for (const { id, dependsOn } of nodes) for (const upstream of dependsOn) dependents.get(upstream)?.push(id);
  return { up: (id) => upstreams.get(id) ?? [], down: (id) => dependents.get(id) ?? [] };
}

/** The nearest first. */
function reach(starts: readonly string[], neighbours: Neighbours): Set<string> {
  const found = new Set(starts);
  for (const id of found) for (const other of neighbours(id)) found.add(other);
  return found;
}

/** These pipelines, all that they wait for, and all that wait for them. */
export function lineageOf<Node extends Linked>(nodes: readonly Node[], ids: readonly string[]): Node[] {
  const { up, down } = directions(nodes);
  const [above, below] = [reach(ids, up), reach(ids, down)];
  return nodes.filter(({ id }) => above.has(id) || below.has(id));
}

/** Sets of pipelines with no dependency between one set and another. */
export function groupsOf<Node extends Linked>(nodes: readonly Node[]): Node[][] {
  const { up, down } = directions(nodes);
  const groupOf = new Map<string, Node[]>();
  for (const node of nodes) {
    if (!groupOf.has(node.id)) {
      const group: Node[] = [];
      for (const id of reach([node.id], (one) => [...up(one), ...down(one)])) groupOf.set(id, group);
    }
    groupOf.get(node.id)?.push(node);
  }
  return [...new Set(groupOf.values())];
}

function curveThrough(points: readonly Point[]): string {
  return points
    .map(({ x, y }, place) => {
      const before = points[place - 1];
      return before ? `C${(before.x + x) / 2} ${before.y} ${(before.x + x) / 2} ${y} ${x} ${y}` : `M${x} ${y}`;
    })
    .join('');
}

export function draw(nodes: readonly Linked[]): Drawing {
  // The library keeps nodes as an object's keys, where an id such as `constructor` would not be safe.
  const keys = new Map(nodes.map(({ id }, place) => [id, `n${place}`]));
  const links = nodes.flatMap(({ id, dependsOn }) =>
    dependsOn
      .filter((from) => keys.has(from))
      .map((from) => ({ from, to: id, v: keys.get(from) ?? '', w: keys.get(id) ?? '' })),
  );
  const graph = new Graph().setGraph({ rankdir: 'LR', nodesep: 14, edgesep: 8, ranksep: 72, marginx: 8, marginy: 8 });
  for (const key of keys.values()) graph.setNode(key, { ...NODE });
  for (const { v, w } of links) graph.setEdge(v, w, {});
  layout(graph);

  const centreOf = (key: string): Point => graph.node(key) as Point;
  const edges = links.map(({ from, to, v, w }) => {
    const [start, end] = [centreOf(v), centreOf(w)];
    // Every other inner point lies in a column that the edge passes, between that column's nodes.
    const passed = (graph.edge(v, w) as { points: Point[] }).points.slice(1, -1).filter((_, place) => place % 2 === 1);
    const across = passed.flatMap(({ x, y }) => [
      { x: x - NODE.width / 2, y },
      { x: x + NODE.width / 2, y },
    ]);
    return {
      from,
      to,
      path: curveThrough([
        { x: start.x + NODE.width / 2, y: start.y },
        ...across,
        { x: end.x - NODE.width / 2 - 7, y: end.y },
      ]),
    };
  });
  const places = new Map(
    [...keys].map(([id, key]) => [id, { x: centreOf(key).x - NODE.width / 2, y: centreOf(key).y - NODE.height / 2 }]),
  );
  const { width = 0, height = 0 } = graph.graph() as { width?: number; height?: number };
  return { width, height, places, edges };
}
