/** Who asked for what. An initiator is only an address, so these functions find the request that it stands for. */
import type { Initiator, Report, RequestRow, Totals } from './report';
import { addRow, addTotals, emptyTotals } from './totals';

/** The fields of the debugger's initiator that are used. Chrome writes the same object to a HAR file's `_initiator`. */
export interface ChromeInitiator {
  type?: string | null;
  url?: string | null;
  lineNumber?: number | null;
  stack?: ChromeStack | null;
}

interface ChromeFrame {
  url?: string | null;
  lineNumber?: number | null;
  functionName?: string | null;
}

export interface ChromeStack {
  callFrames: ChromeFrame[];
  parent?: ChromeStack | null;
}

const TYPES: readonly Initiator['type'][] = ['parser', 'script', 'preload', 'preflight', 'redirect'];
const isWebAddress = (url: string | null | undefined): url is string => /^https?:/i.test(url ?? '');

/** Libraries and bundlers' runtimes that make requests for others, by the names under which they are shipped. */
const WRAPPER_FILE =
  /\/(jquery|zepto|axios|require|system|zone|polyfills|react-dom|preact|vue|htmx|lazysizes|webpack|runtime|framework|preload-helper)([-.~](\d+|slim|min|prod(uction)?|global|runtime|umd|main|(?=[a-z]*[A-Z\d])\w{8,})){0,6}\.m?js(\?|$)/;
/** What such a library's entry is called, for where it is a part of a bundle. */
const WRAPPER_FUNCTION = /(^|\.)(getScript|getJSON|ajax|fetch|append|appendChild|insertBefore|html|attr|send)$/;

/** The innermost frame that came from the network and is not in a wrapper which another file called. */
function callerIn(first: ChromeStack | null | undefined): ChromeFrame | undefined {
  const stacks: ChromeFrame[][] = [];
  for (let stack = first; stack; stack = stack.parent)
    stacks.push(stack.callFrames.filter(({ url }) => isWebAddress(url)));
  let innermost: ChromeFrame | undefined;
  for (const frames of stacks) {
    for (let start = 0, end = 1; start < frames.length; start = end++) {
      const frame = frames[start] as ChromeFrame;
      while (frames[end]?.url === frame.url) end++;
      innermost ??= frame;
      // jQuery's `get` and `post` have no name of their own, and call `ajax`.
      const isCalledToAsk =
        end < frames.length &&
        (WRAPPER_FUNCTION.test(frames[end - 1]?.functionName ?? '') ||
          (end - start > 1 && /(^|\.)ajax$/.test(frames[end - 2]?.functionName ?? '')));
      if (!isCalledToAsk && !WRAPPER_FILE.test(frame.url?.slice(-200) ?? '')) return frame;
    }
  }
  return innermost;
}

/** For a script, passes over `eval`, extensions' code and wrappers such as jQuery's `getScript`. */
export function initiatorOf(initiator: ChromeInitiator, storable: (url: string) => string): Initiator {
  const place = isWebAddress(initiator.url) ? initiator : callerIn(initiator.stack);
  const line = place?.lineNumber ?? -1;
  return {
    type: TYPES.find((type) => type === initiator.type) ?? 'other',
    url: place?.url ? storable(place.url) : null,
    line: line >= 0 ? Math.floor(line) + 1 : null,
  };
}

/** The other way, for a HAR file. DevTools shows a script's address and line with no stack too. */
export const chromeInitiatorOf = ({ type, url, line }: Initiator): ChromeInitiator => ({
  type,
  ...(url && { url }),
  ...(line && { lineNumber: line - 1 }),
});

/** A request, and those that it asked for. */
export interface InitiatorNode {
  row: RequestRow;
  /** Heaviest first. */
  children: InitiatorNode[];
  /** The request itself and all below it: what it brought in. */
  totals: Totals;
}

type Requests = Pick<Report, 'url' | 'requests'>;

export const hasInitiators = ({ requests }: Pick<Report, 'requests'>): boolean =>
  requests.some(({ initiator }) => initiator);

/** Finds the requests that an address stood for, as the recording goes by. */
class RequestsByUrl {
  readonly #rows = new Map<string, RequestRow>();

  /** Code and documents ask for things. A `fetch` of the same address must not take their place. */
  add(row: RequestRow): void {
    const runs = ({ type }: RequestRow): boolean => type === 'script' || type === 'stylesheet' || type === 'document';
    for (const key of [row.url, `${row.contextUrl} ${row.url}`]) {
      const before = this.#rows.get(key);
      if (!before || runs(row) || !runs(before)) this.#rows.set(key, row);
    }
  }

  /** The last one added, from the same frame or worker as `asker` if there is one. */
  find(url: string | null | undefined, asker: RequestRow): RequestRow | undefined {
    const found = url ? (this.#rows.get(`${asker.contextUrl} ${url}`) ?? this.#rows.get(url)) : undefined;
    return found === asker ? undefined : found;
  }
}

/** Each redirect's next hop: the first request for its target that comes after it, or else just before it. */
function nextHops(rows: readonly RequestRow[]): Map<RequestRow, RequestRow> {
  const next = new Map<RequestRow, RequestRow>();
  const waiting = new Map<string, RequestRow[]>();
  const unclaimed = new Map<string, RequestRow>();
  for (const row of rows) {
    const hop = waiting.get(row.url)?.shift();
    if (hop) next.set(hop, row);
    else unclaimed.set(row.url, row);
    if (row.redirectUrl && !waiting.get(row.redirectUrl)?.push(row)) waiting.set(row.redirectUrl, [row]);
  }
  // Hops that share a start time can be listed in either order.
  for (const [url, [hop]] of waiting) {
    const target = unclaimed.get(url);
    if (hop && target && target !== hop && target.startMs === hop.startMs) next.set(hop, target);
  }
  return next;
}

/** Cuts each loop at the request where it was entered, which then has no parent. */
function breakCycles(parents: Map<RequestRow, RequestRow>, rows: readonly RequestRow[]): void {
  const walkOf = new Map<RequestRow, RequestRow>();
  for (const start of rows) {
    let row: RequestRow | undefined = start;
    for (; row && !walkOf.has(row); row = parents.get(row)) walkOf.set(row, start);
    if (row && walkOf.get(row) === start) parents.delete(row);
  }
}

/**
 * The request that led to each request: the hop that redirected to it, else the file that its initiator names, else
 * the document or script of its frame or worker, else the page. The page's own first request has none.
 */
export function parentsOf({ url, requests }: Requests): Map<RequestRow, RequestRow> {
  const rows = requests.toSorted((a, b) => a.startMs - b.startMs);
  const next = nextHops(rows);
  const parents = new Map(Array.from(next, ([hop, target]) => [target, hop]));
  breakCycles(parents, rows);
  // Code is known by the address that was asked for, and arrives on the last hop.
  const lastHops = new Map<RequestRow, RequestRow>();
  for (const first of rows.filter((row) => !parents.has(row))) {
    const hops = [first];
    for (let hop = next.get(first); hop && hop !== first; hop = next.get(hop)) hops.push(hop);
    for (const hop of hops) lastHops.set(hop, hops.at(-1) as RequestRow);
  }
  const page = rows.find((row) => row.url === url && row.type === 'document' && !row.redirectUrl);
  const [earlier, any] = [new RequestsByUrl(), new RequestsByUrl()];
  for (const row of rows.toReversed()) any.add(row);
  for (const row of rows) {
    const last = lastHops.get(row) ?? row;
    if (!parents.has(row) && last !== page) {
      const parent = [row.initiator?.url, row.contextUrl]
        .map((address) => earlier.find(address, row) ?? any.find(address, row))
        .map((found) => found && (lastHops.get(found) ?? found))
        .find((found) => found && found !== last);
      if (parent ?? page) parents.set(row, (parent ?? page) as RequestRow);
    }
    earlier.add(row);
  }
  breakCycles(parents, rows);
  // What a broken loop leaves without a parent still belongs to the page.
  for (const row of rows) if (page && !parents.has(row) && lastHops.get(row) !== page) parents.set(row, page);
  return parents;
}

/** The requests that led to one, from the page's document down to the request itself. */
export function initiatorChain(report: Requests, row: RequestRow, parents = parentsOf(report)): RequestRow[] {
  const chain: RequestRow[] = [];
  const listed = report.requests.find(({ id }) => id === row.id) ?? row;
  for (let link: RequestRow | undefined = listed; link; link = parents.get(link)) chain.push(link);
  return chain.reverse();
}

/** Every request once, under the one that asked for it. The roots' totals add up to the report's. */
export function initiatorTree(report: Requests): InitiatorNode[] {
  const parents = parentsOf(report);
  const nodes = new Map<RequestRow | undefined, InitiatorNode>(
    report.requests.map((row) => [row, { row, children: [], totals: addRow(emptyTotals(), row) }]),
  );
  const roots: InitiatorNode[] = [];
  for (const node of nodes.values()) (nodes.get(parents.get(node.row))?.children ?? roots).push(node);
  // No recursion, since a chain can be thousands of requests long.
  const topDown = [...roots];
  for (const node of topDown) for (const child of node.children) topDown.push(child);
  const heaviestFirst = (a: InitiatorNode, b: InitiatorNode): number => b.totals.transferBytes - a.totals.transferBytes;
  for (const node of topDown.reverse()) {
    for (const child of node.children) addTotals(node.totals, child.totals);
    node.children.sort(heaviestFirst);
  }
  return roots.sort(heaviestFirst);
}
