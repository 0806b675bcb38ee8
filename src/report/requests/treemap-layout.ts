import { type HierarchyRectangularNode, hierarchy, treemap } from 'd3-hierarchy';
import { groupRows } from '../../core/weight/groups';
import type { RequestRow } from '../../core/weight/report';
import { heaviestFirst } from '../../core/weight/summary';
import { totalsOf } from '../../core/weight/totals';

/** Requests that would get fewer square pixels share a tile, which also bounds the number of tiles. */
const MIN_AREA = 200;
const CAPTION_HEIGHT = 18;

export interface Box {
  label: string;
  /** The heaviest first. */
  rows: RequestRow[];
  place: { left: string; top: string; width: string; height: string };
  /** There is room for text. */
  roomy: boolean;
}

interface Node {
  label: string;
  rows: RequestRow[];
  children?: Node[];
}

const bytesOf = ({ rows }: Node): number => totalsOf(rows).transferBytes;

function boxOf({ data, x0, y0, x1, y1 }: HierarchyRectangularNode<Node>): Box {
  const place = { left: `${x0}px`, top: `${y0}px`, width: `${x1 - x0}px`, height: `${y1 - y0}px` };
  return { label: data.label, rows: data.rows, place, roomy: x1 - x0 > 52 && y1 - y0 > (data.children ? 44 : 20) };
}

/** Area follows the bytes that are known to have been transferred. */
export function layOutTreemap(
  rows: readonly RequestRow[],
  groupOf: (row: RequestRow) => string,
  [width, height]: [number, number],
): { groups: Box[]; tiles: Box[] } {
  const weighed = heaviestFirst(rows.filter((row) => row.minimumBytes > 0));
  if (weighed.length === 0 || width * height === 0) return { groups: [], tiles: [] };
  const smallest = (totalsOf(weighed).transferBytes * MIN_AREA) / (width * height);
  const groupNode = (label: string, members: RequestRow[]): Node => {
    const own = members.filter((row) => row.minimumBytes >= smallest).map((row) => [row]);
    const tiles = own.length < members.length ? [...own, members.slice(own.length)] : own;
    return { label, rows: members, children: tiles.map((each) => ({ label, rows: each })) };
  };
  const all = [...groupRows(weighed, groupOf)].map(([label, members]) => groupNode(label, members));
  const children = all.filter((group) => bytesOf(group) >= smallest).sort((a, b) => bytesOf(b) - bytesOf(a));
  const rest = all.filter((group) => bytesOf(group) < smallest).flatMap((group) => group.rows);
  if (rest.length > 0) children.push(groupNode('The rest', heaviestFirst(rest)));

  const root = treemap<Node>()
    .size([width, height])
    .round(true)
    .paddingInner(({ depth }) => (depth === 0 ? 4 : 1))
    .paddingTop((node) => (node.depth === 1 && boxOf(node).roomy ? CAPTION_HEIGHT : 0))(
    hierarchy<Node>({ label: '', rows: [], children }).sum((node) => (node.children ? 0 : bytesOf(node))),
  );
  return { groups: (root.children ?? []).map(boxOf), tiles: root.leaves().map(boxOf) };
}
