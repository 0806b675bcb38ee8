// Tells what an object is. `instanceof` would miss objects from other frames, so these go by tag and shape.
import { unshadowed } from './unshadowed';
import type { TextValue } from './value';

const SUMMARY_LENGTH = 80;
const OPAQUE = /^(Window|Promise|Weak(Map|Set|Ref)|(Async)?Generator|.*Iterator( Helper)?)$/;
const PRINTABLE = /^(URL|Number|String|Boolean|BigInt|Temporal\..*)$/;
const LISTS = /^(Set|Arguments|\w+List|HTML\w*Collection|NamedNodeMap|FontFaceSet)$/;
const VIEWS = /^(DataView|(Big)?(Int|Uint|Float)\d+(Clamped)?Array)$/;
const MAPS = /^(Map|Headers|URLSearchParams|FormData)$/;

const tagOf = (object: object): string => Object.prototype.toString.call(object).slice(8, -1);

export function nameOf(object: object): string {
  const name: unknown = Object.getPrototypeOf(object)?.constructor?.name;
  return typeof name === 'string' && name ? name : tagOf(object);
}

function shorten(text: string): string {
  const line = text.slice(0, 1000).replace(/\s+/g, ' ').trim();
  return line.length > SUMMARY_LENGTH ? `${line.slice(0, SUMMARY_LENGTH)}…` : line;
}

function describeNode(node: Node): string {
  if (node.nodeType === 9) return `#document ${shorten((node as Document).URL)}`;
  if (node.nodeType !== 1) return `${node.nodeName} "${shorten(node.textContent ?? '')}"`;
  const element = node as Element;
  const { localName } = element;
  const shown = element
    .getAttributeNames()
    .slice(0, 6)
    .map((name) => ` ${name}="${shorten(element.getAttribute(name) ?? '')}"`);
  // biome-ignore lint/performance/useDomNodeTextContent: what a reader sees, without the text of scripts and styles.
  const text = shorten((node as HTMLElement).innerText ?? node.textContent ?? '');
  return `<${localName}${shown.join('')}>${text && `${text}</${localName}>`}`;
}

/** Date libraries replace `toISOString` with ones that add quotes or leave out the milliseconds. */
function dateText(date: Date): string {
  const time = date.getTime();
  if (`${time}` === 'NaN') return 'Invalid Date';
  const text = date.toISOString();
  if (Date.parse(text) !== time) throw new Error('The page has replaced the methods of Date');
  return text;
}

/** The description of an object that has no members worth listing, or `null`. */
export function describe(object: object): TextValue | null {
  if (typeof object === 'function') {
    return { kind: 'function', text: shorten(Function.prototype.toString.call(object)) };
  }
  const tag = tagOf(object);
  if (tag === 'Date') return { kind: 'date', text: dateText(object as Date) };
  if (tag === 'RegExp') return { kind: 'regexp', text: String(object) };
  if (OPAQUE.test(tag)) return { kind: 'opaque', text: tag };
  if (PRINTABLE.test(tag)) {
    return { kind: 'opaque', text: `${tag}(${String(object)})` };
  }
  // Another origin's window or location throws here, and so is not taken for an empty object.
  if ('nodeType' in object && tag !== 'Object' && 'ownerDocument' in object) {
    return { kind: 'node', text: describeNode(unshadowed(object as Node)) };
  }
  return null;
}

export const isError = (object: object): boolean =>
  object instanceof Error || /^(Error|DOMException)$/.test(tagOf(object));

export function itemsOf(object: object): ArrayLike<unknown> | null {
  if (Array.isArray(object)) return object;
  const tag = tagOf(object);
  if (tag.endsWith('ArrayBuffer')) return new Uint8Array(object as ArrayBuffer);
  if (VIEWS.test(tag)) {
    const view = object as ArrayBufferView;
    return tag === 'DataView' ? new Uint8Array(view.buffer, view.byteOffset, view.byteLength) : (object as Uint8Array);
  }
  return LISTS.test(tag) && Symbol.iterator in object ? [...(object as Iterable<unknown>)] : null;
}

export const pairsOf = (object: object): [unknown, unknown][] | null =>
  MAPS.test(tagOf(object)) ? [...(object as Map<unknown, unknown>)] : null;

/** Own keys, and for the platform's objects (a DOMRect, a timing entry) the getters that hold all their data. */
export function keysOf(object: object): string[] {
  const own = Object.keys(object);
  if (tagOf(object) === 'Object') return own;
  const inherited: string[] = [];
  for (let parent = Object.getPrototypeOf(object); parent; parent = Object.getPrototypeOf(parent)) {
    const properties = Object.entries(Object.getOwnPropertyDescriptors(parent));
    // The base class goes first, as it holds what says most: a timing entry's name, an event's type.
    inherited.unshift(...properties.flatMap(([key, { get, enumerable }]) => (get && enumerable ? key : [])));
  }
  return [...own, ...inherited.filter((key, i) => inherited.indexOf(key) === i && !own.includes(key))];
}
