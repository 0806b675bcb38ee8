import { hierarchy, treemap } from 'd3-hierarchy';
import { plainText } from '../../core/formats/plain-text';
import { groupRows } from '../../core/report/groups';
import type { ContentPart } from '../../core/report/inspection';
import { partsOf } from '../../core/report/packages';
import type { RequestRow } from '../../core/report/report';
import { heaviestFirst } from '../../core/report/summary';
import { totalsOf } from '../../core/report/totals';
import { formatSum } from '../../core/report/words';
import { formatBytes, formatCount } from '../../core/units';
import { shownName } from './shown-text';

/** What would get fewer square pixels shares a tile, which also bounds the number of tiles. */
const MIN_AREA = 300;
const MAX_TINY_TILES = 120;
const CAPTION_HEIGHT = 24;
/** Begins the key of a node that stands for its siblings from some index on. No other key has this character. */
const REST = '\n';

/** A group of requests, a request, or a part of a request's body. */
export interface TreeNode {
  /** Unique among its siblings. */
  key: string;
  /** The requests that it stands for, the heaviest first. A part has the one that it is in. */
  rows: RequestRow[];
  /** Transferred for requests, and decoded for parts. */
  bytes: number;
  kind: 'group' | 'request' | 'part';
  part?: ContentPart;
  /** The unused share of what a part is in. It shades a part that is too small for coverage to tell. */
  unusedAround?: number | undefined;
  /** Of a group. A request's name is worked out only when it is drawn. */
  label?: string;
  /** Of a group, the largest first. */
  members?: () => TreeNode[];
}

const requestNode = (row: RequestRow): TreeNode => ({
  key: row.id,
  kind: 'request',
  rows: [row],
  bytes: row.minimumBytes,
});

const sumOf = (nodes: TreeNode[]): number => nodes.reduce((sum, { bytes }) => sum + bytes, 0);

/** Only bytes that are known to have been transferred get an area. */
export function treeOf(rows: readonly RequestRow[], groupOf: (row: RequestRow) => string): TreeNode {
  const weighed = heaviestFirst(rows.filter((row) => row.minimumBytes > 0));
  const groups = [...groupRows(weighed, groupOf)]
    .map(([name, members]): TreeNode => {
      const label = plainText(name) || 'No host';
      const bytes = totalsOf(members).transferBytes;
      return { key: label, label, kind: 'group', rows: members, bytes, members: () => members.map(requestNode) };
    })
    .sort((a, b) => b.bytes - a.bytes);
  return { key: '', label: 'All', kind: 'group', rows: weighed, bytes: sumOf(groups), members: () => groups };
}

const filesIn = ({ children = [] }: ContentPart, folder = ''): ContentPart[] =>
  children.flatMap((part) =>
    part.children?.length ? filesIn(part, `${folder}${part.name}/`) : { ...part, name: folder + part.name },
  );

/** What a part holds, the largest first. A package's folders say little, so it opens straight on its modules. */
export const partsIn = (part: ContentPart): ContentPart[] =>
  part.kind === 'package' ? filesIn(part).sort((a, b) => b.bytes - a.bytes) : (part.children ?? []);

export function childrenOf(node: TreeNode): TreeNode[] {
  const { members, part, rows } = node;
  if (members) return members();
  const parts = part ? partsIn(part) : partsOf(rows[0] ?? {});
  const unusedAround = unusedShareOf(node) ?? node.unusedAround;
  return parts
    .map((each, i): TreeNode => ({ key: String(i), kind: 'part', part: each, rows, bytes: each.bytes, unusedAround }))
    .filter(({ bytes }) => bytes > 0)
    .sort((a, b) => b.bytes - a.bytes);
}

export const canOpen = (node: TreeNode): boolean => Boolean(node.members) || childrenOf(node).length > 0;

function restOf(siblings: TreeNode[], from: number): TreeNode {
  const members = siblings.slice(from);
  const [first] = members as [TreeNode];
  const inFile = first.kind === 'part';
  return {
    key: `${REST}${from}`,
    kind: inFile ? 'part' : 'group',
    label: formatCount(members.length, `smaller ${first.kind}`),
    rows: inFile ? first.rows : members.flatMap(({ rows }) => rows),
    bytes: sumOf(members),
    unusedAround: first.unusedAround,
    members: () => members,
  };
}

/** The nodes from the root down a path of keys, as far as they still exist. */
export function follow(root: TreeNode, path: readonly string[]): TreeNode[] {
  const trail = [root];
  for (const key of path) {
    const children = childrenOf(trail.at(-1) as TreeNode);
    const from = key.startsWith(REST) ? Number(key.slice(1)) : children.length;
    const next = from < children.length ? restOf(children, from) : children.find((child) => child.key === key);
    if (!next || !canOpen(next)) break;
    trail.push(next);
  }
  return trail;
}

export const tileName = ({ label, part, rows }: TreeNode): string =>
  label ?? (part ? plainText(part.name, 200) : shownName(rows[0] as RequestRow));

export const sizeOf = ({ kind, bytes, rows }: TreeNode): string =>
  kind === 'part' ? formatBytes(bytes) : formatSum(totalsOf(rows));

/** The share that never ran or matched, where coverage was recorded. */
export function unusedShareOf({ kind, part, rows }: TreeNode): number | undefined {
  if (part?.unusedBytes !== undefined) return Math.min(1, part.unusedBytes / part.bytes);
  const coverage = kind === 'request' ? rows[0]?.coverage : undefined;
  return coverage?.total ? coverage.unused / coverage.total : undefined;
}

export interface Box {
  node: TreeNode;
  /** The keys that lead to it from the node that fills the map. */
  path: string[];
  /** It is the heading of the tiles below it. */
  caption: boolean;
  left: number;
  top: number;
  width: number;
  height: number;
}

type Area = Pick<Box, 'left' | 'top' | 'width' | 'height'>;

function divide(nodes: TreeNode[], { left, top, width, height }: Area, gap: number): (Area & { node: TreeNode })[] {
  const smallest = (sumOf(nodes) * MIN_AREA) / (width * height);
  // Where even the largest is small, some still get tiles, so that opening "the rest" always leads somewhere.
  const atLeast =
    (nodes[0]?.bytes ?? 0) < smallest ? Math.max(1, Math.min(MAX_TINY_TILES, (width * height) / MIN_AREA / 4)) : 1;
  const from = nodes.findIndex(({ bytes }, i) => i >= atLeast && bytes < smallest);
  const shown = from < 0 || from === nodes.length - 1 ? nodes : [...nodes.slice(0, from), restOf(nodes, from)];
  const root = hierarchy<TreeNode | null>(null, (node) => (node ? null : shown)).sum((node) => node?.bytes ?? 0);
  const { children = [] } = treemap<TreeNode | null>().size([width, height]).round(true).paddingInner(gap)(root);
  return children.map(({ data, x0, y0, x1, y1 }) => ({
    node: data as TreeNode,
    left: left + x0,
    top: top + y0,
    width: x1 - x0,
    height: y1 - y0,
  }));
}

/** Two levels below `parent`: each child is a caption over its own children where there is room, or else one tile. */
export function layOutTreemap(parent: TreeNode, [width, height]: [number, number]): Box[] {
  if (width * height === 0) return [];
  const boxes = divide(childrenOf(parent), { left: 0, top: 0, width, height }, 4).flatMap(
    ({ node, ...area }): Box[] => {
      const path = [node.key];
      const roomy = area.width > 56 && area.height > 2 * CAPTION_HEIGHT;
      const children = node.key.startsWith(REST) || (!roomy && node.kind !== 'group') ? [] : childrenOf(node);
      if (children.length === 0) return [{ node, path, caption: false, ...area }];
      const below = roomy ? { ...area, top: area.top + CAPTION_HEIGHT, height: area.height - CAPTION_HEIGHT } : area;
      const tiles = divide(children, below, 1).map((tile) => ({
        ...tile,
        path: [...path, tile.node.key],
        caption: false,
      }));
      return roomy ? [{ node, path, caption: true, ...area, height: CAPTION_HEIGHT }, ...tiles] : tiles;
    },
  );
  if (!boxes.some(({ caption, top }) => caption && top === 0)) return boxes;
  // A tile with no caption lines up with its neighbours' tiles, and so looks no larger than it is.
  return boxes.map((box) =>
    box.top === 0 && box.height > 2 * CAPTION_HEIGHT
      ? { ...box, top: CAPTION_HEIGHT, height: box.height - CAPTION_HEIGHT }
      : box,
  );
}
