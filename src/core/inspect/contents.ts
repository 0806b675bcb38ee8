/** Adds up a file's spans into packages, folders and files. */

import type { ContentKind, ContentPart } from '../report/inspection';
import { MAX_CONTENT_DEPTH } from '../report/inspection-schema';
import { formatCount } from '../units';
import type { Span } from './source-map';
import { placeOf, UNNAMED } from './source-path';

export const OWN_CODE = '(own code)';
export const UNMAPPED = '(unmapped)';
/** The smaller files of each folder, and the smaller packages, are summed into one part, which keeps reports small. */
const MAX_FILES = 500;
const MAX_PACKAGES = 1000;

interface ContentSize {
  name: string;
  kind: ContentKind;
  bytes: number;
  unused: number;
  /** The bytes of the largest file in it. */
  largest: number;
  files: number;
  versions: Set<string>;
  children: Map<string, ContentSize>;
}

const emptyTally = (name: string, kind: ContentKind): ContentSize => ({
  name,
  kind,
  bytes: 0,
  unused: 0,
  largest: 0,
  files: 0,
  versions: new Set(),
  children: new Map(),
});

function childOf({ children }: ContentSize, name: string, kind: ContentKind): ContentSize {
  const child = children.get(`${kind} ${name}`) ?? emptyTally(name, kind);
  children.set(`${kind} ${name}`, child);
  return child;
}

function utf8Length(text: string, start: number, end: number): number {
  let length = end - start;
  for (let i = start; i < end; i++) {
    const code = text.charCodeAt(i);
    // Each half of a surrogate pair stands for two of its four bytes.
    if (code > 0x7f) length += code > 0x7ff && (code < 0xd800 || code > 0xdfff) ? 2 : 1;
  }
  return length;
}

/** The share of the stretch from `from` to `to`, both fractions of the file, that a coverage profile calls unused. */
function unusedShare(profile: string, from: number, to: number): number {
  const [start, end] = [from * profile.length, to * profile.length];
  let unused = 0;
  for (let slice = Math.floor(start); slice < Math.min(end, profile.length); slice++) {
    unused += ((Math.min(end, slice + 1) - Math.max(start, slice)) * Number(profile[slice])) / 9;
  }
  return unused / (end - start);
}

function tallyOf(text: string, bodyBytes: number, spans: readonly Span[], profile: string | undefined): ContentSize {
  const root = emptyTally('', 'folder');
  const sources = new Map<string, { bytes: number; unused: number }>();
  for (const { start, end, source } of spans) {
    const sum = sources.get(source) ?? { bytes: 0, unused: 0 };
    const length = text.length === bodyBytes ? end - start : utf8Length(text, start, end);
    sum.bytes += length;
    if (profile) sum.unused += length * unusedShare(profile, start / text.length, end / text.length);
    sources.set(source, sum);
  }
  for (const [source, { bytes, unused }] of sources) {
    const { packageName, version, path } = placeOf(source);
    const top = childOf(
      root,
      packageName ?? OWN_CODE,
      packageName === UNNAMED ? 'folder' : packageName ? 'package' : 'own',
    );
    if (version) top.versions.add(version);
    const folders = path.slice(0, -1).slice(0, MAX_CONTENT_DEPTH - 2);
    const lineage = [root, top];
    for (const folder of folders) lineage.push(childOf(lineage.at(-1) as ContentSize, folder, 'folder'));
    lineage.push(childOf(lineage.at(-1) as ContentSize, path.slice(folders.length).join('/'), 'file'));
    for (const tally of lineage) {
      tally.bytes += bytes;
      tally.unused += unused;
      tally.largest = Math.max(tally.largest, bytes);
      tally.files++;
    }
  }
  return root;
}

function sumOf(name: string, kind: ContentKind, tallies: readonly ContentSize[]): ContentSize {
  const sum = emptyTally(name, kind);
  for (const { bytes, unused } of tallies) [sum.bytes, sum.unused] = [sum.bytes + bytes, sum.unused + unused];
  return sum;
}

const fileSizes = ({ kind, bytes, children }: ContentSize): number[] =>
  kind === 'file' ? [bytes] : [...children.values()].flatMap(fileSizes);

const largestFirst = <Part extends { bytes: number }>(parts: Part[]): Part[] => parts.sort((a, b) => b.bytes - a.bytes);

/** `bodyBytes` is the length of the file, which the parts add up to. `profile` is that of its coverage. */
export function contentsOf(text: string, bodyBytes: number, spans: readonly Span[], profile?: string): ContentPart[] {
  const root = tallyOf(text, bodyBytes, spans, profile);
  const tooSmall = fileSizes(root).sort((a, b) => b - a)[MAX_FILES] ?? 0;

  function partOf(tally: ContentSize): ContentPart {
    const { name, kind, bytes, unused, versions } = tally;
    const all = [...tally.children.values()];
    const [only] = all;
    if (kind === 'folder' && name !== UNNAMED && only && all.length === 1)
      return partOf({ ...only, name: `${name}/${only.name}` });
    const isShown = (child: ContentSize): boolean => child.largest > tooSmall || tally.files === 1;
    const [shown, small] = [all.filter(isShown), all.filter((child) => !isShown(child))];
    const files = small.reduce((sum, child) => sum + child.files, 0);
    if (files > 0) shown.push(sumOf(`(${formatCount(files, 'smaller file')})`, 'file', small));
    return {
      name,
      kind,
      bytes,
      // A part smaller than one slice of the profile would only show what its neighbours did.
      ...(profile && bytes >= bodyBytes / profile.length && kind !== 'unmapped' && { unusedBytes: Math.round(unused) }),
      ...(versions.size > 0 && { version: [...versions].sort().join(', ') }),
      ...(shown.length > 0 && { children: largestFirst(shown.map(partOf)) }),
    };
  }

  const tops = largestFirst([...root.children.values()]);
  const rest = tops.splice(MAX_PACKAGES);
  if (rest.length > 0) tops.push(sumOf(`(${formatCount(rest.length, 'smaller package')})`, 'folder', rest));
  if (bodyBytes > root.bytes) tops.push({ ...emptyTally(UNMAPPED, 'unmapped'), bytes: bodyBytes - root.bytes });
  return largestFirst(tops.map(partOf));
}

/** Returns a function that gives the file as it would be without one package. */
export function withoutEach(text: string, spans: readonly Span[]): (packageName: string) => string {
  const owners = new Map(
    [...new Set(spans.map(({ source }) => source))].map((path) => [path, placeOf(path).packageName]),
  );
  return (packageName) => {
    const kept: string[] = [];
    let from = 0;
    for (const { start, end, source } of spans) {
      if (owners.get(source) !== packageName) continue;
      kept.push(text.slice(from, start));
      from = end;
    }
    return kept.join('') + text.slice(from);
  };
}
