/** A site as the fixes see it: its files, who names each, how each was used, and what must not be touched. */

import { sniff, textOf } from '../../body';
import { toHex, utf8 } from '../../bytes';
import { namedMap } from '../../named-map';
import { groupRows } from '../../report/groups';
import type { Report, RequestRow } from '../../report/report';
import { attributeOf } from './attributes';
import { type Code, codeIn, isServiceWorker, type Mention, mentionKeyOf, mentionsIn } from './code';
import { digestOf, editableTextOf, fileFinder, nameOf, type SiteFile } from './file';
import { hashesIn, isAmong } from './hashes';
import {
  attributeReferences,
  type Page,
  pageOf,
  type Reference,
  type Styles,
  sheetOf,
  styleReferences,
  stylesIn,
} from './references';
import { plainMapIn } from './source-maps';

export interface SiteInput {
  /** One for each address, and only whole responses that succeeded. */
  files: readonly SiteFile[];
  /** Of every page on every screen. Their rows carry the uses. */
  reports: readonly Report[];
  /** These are all the site's files, as a folder's are. So a source map that is not among them does not exist. */
  whole?: boolean | undefined;
}

/** One request for a file. */
export interface Load {
  report: Report;
  row: RequestRow;
}

/** Why a file or a part of one must stay as it is. */
export interface Lock {
  code: 'third-party' | 'unreadable' | 'source-map' | 'hash-checked';
  reason: string;
}

export interface Site extends SiteInput {
  pages: readonly Page[];
  styles: readonly Styles[];
  code: readonly Code[];
  fileAt(url: string, base?: string): SiteFile | undefined;
  /** The file's SHA-256, in hex. */
  hashOf(file: SiteFile): string;
  /** The site's own files with the same bytes, this one included. */
  copiesOf(file: SiteFile): readonly SiteFile[];
  loadsOf(file: SiteFile): readonly Load[];
  referencesTo(file: SiteFile): readonly Reference[];
  /** Where scripts and data have the name of an image or a font. Another file of that name may be meant. */
  mentionsOf(file: SiteFile): readonly Mention[];
  /** A reference or code is locked with its file, and also when a Content Security Policy has its hash. */
  lockOf(part: SiteFile | Reference | Code): Lock | undefined;
  /** Whether a service worker keeps the file, and so would lack a copy under a new name when offline. */
  isKeptOffline(file: SiteFile): boolean;
  /** The Content Security Policies that a page may be under. */
  policiesOf(page: Page): string[];
}

/** Larger data is no list of a site's files or hashes. */
const MAX_DATA_BYTES = 5_000_000;
/** In a folder, a host's settings hold the headers. */
const HOST_SETTINGS = /^(_headers|\.htaccess|.*\.(toml|conf|config)|(vercel|firebase|staticwebapp\.config)\.json)$/;
const LOCKS = {
  foreign: { code: 'third-party', reason: 'It is a third party’s file.' },
  encoding: { code: 'unreadable', reason: 'It has bytes that its encoding does not, so an edit could damage it.' },
  map: { code: 'source-map', reason: 'It has a source map that could not be kept true.' },
  hash: { code: 'hash-checked', reason: 'A script, a policy or a service worker checks it by its hash.' },
} satisfies Record<string, Lock>;

function grouped<Key, Item>(items: Iterable<Item>, keyOf: (item: Item) => Key): (key: Key) => Item[] {
  const groups = groupRows(items, keyOf);
  return (key) => groups.get(key) ?? [];
}

/** Parses each page and style sheet once. `pause` is awaited between files. */
export async function readSite(input: SiteInput, pause: () => Promise<void> = async () => {}): Promise<Site> {
  const { files, reports, whole } = input;
  const fileAt = fileFinder(files, whole === true);
  const [pages, styles, code]: [Page[], Styles[], Code[]] = [[], [], []];
  const locks = new Map<SiteFile | Styles | Code, Lock>();
  const digests = new Map<SiteFile, string>();
  const settings: string[] = [];

  function hasLostMap(file: SiteFile, text: string): boolean {
    const named = namedMap(text, file.headers);
    if (named === null) return false;
    const map = fileAt(named, file.url);
    return map ? !plainMapIn(map) : !whole || /^(data:|(https?:)?\/\/)/i.test(named);
  }

  for (const file of files) {
    await pause();
    const { type, bytes, url } = file;
    digests.set(file, toHex(await digestOf(bytes)));
    const { kind } = sniff(bytes);
    if (kind === 'text' || kind === 'json') {
      if (HOST_SETTINGS.test(nameOf(url))) settings.push(textOf(bytes));
      if (type === 'document' || type === 'stylesheet' || type === 'script') {
        const editable = editableTextOf(file);
        const text = editable?.text ?? textOf(bytes);
        if (!editable) locks.set(file, LOCKS.encoding);
        else if (type !== 'document' && hasLostMap(file, text)) locks.set(file, LOCKS.map);
        if (type === 'document') pages.push(pageOf(file, text));
        else if (type === 'stylesheet') styles.push(sheetOf(file, text));
        else code.push({ file, text, offset: 0, isData: false });
      } else if (kind === 'json' && bytes.length <= MAX_DATA_BYTES && !nameOf(url).endsWith('.map')) {
        code.push({ file, text: textOf(bytes), offset: 0, isData: true });
      }
    }
    if (file.thirdParty) locks.set(file, LOCKS.foreign);
  }
  for (const page of pages) {
    for (const each of stylesIn(page)) styles.push(each);
    for (const each of codeIn(page)) code.push(each);
  }

  const policiesOf = ({ file, elements }: Page): string[] => [
    ...file.headers.flatMap(([name, value]) => (name === 'content-security-policy' ? value : [])),
    ...elements.flatMap((each) =>
      /^content-security-policy$/i.test(attributeOf(each, 'http-equiv') ?? '')
        ? (attributeOf(each, 'content') ?? [])
        : [],
    ),
    ...settings.flatMap((text) => text.match(/(?<=content-security-policy)[\s\S]{0,40}?\w-src.*/gi) ?? []),
  ];
  // An `integrity` attribute is not among these, since it is written anew.
  const links = files.flatMap(({ headers }) => headers.flatMap(([name, value]) => (name === 'link' ? value : [])));
  const hashes = new Set(
    [...code.map(({ text }) => text), ...settings, ...pages.flatMap(policiesOf), ...links].flatMap(hashesIn),
  );
  if (hashes.size > 0) {
    for (const file of files) if (!locks.has(file) && (await isAmong(hashes, file.bytes))) locks.set(file, LOCKS.hash);
    for (const part of [...styles, ...code].filter(({ file }) => file.type === 'document')) {
      const text = ('css' in part ? part.css : part.text).replace(/\r\n?/g, '\n');
      if (await isAmong(hashes, utf8(text))) locks.set(part, LOCKS.hash);
    }
  }

  const loadsOf = grouped(
    reports.flatMap((report) => report.requests.map((row) => ({ report, row }))),
    ({ row }) => fileAt(row.url),
  );
  const references = [...pages.flatMap(attributeReferences), ...styles.flatMap(styleReferences)];
  const mentions = mentionsIn(code);
  const mentionsOf = (file: SiteFile): Mention[] => mentions.get(mentionKeyOf(nameOf(file.url))) ?? [];
  const workers = new Set(code.filter(isServiceWorker));
  // A worker may read its list from a file that it names.
  const lists = new Set(
    code.filter(
      ({ file }) =>
        file.type !== 'document' &&
        (file.url.endsWith('/ngsw.json') ||
          [...workers].some(
            ({ text }) => nameOf(file.url) && text.includes(nameOf(file.url)) && file.type !== 'script',
          )),
    ),
  );
  const withHash = grouped(
    files.filter(({ thirdParty }) => !thirdParty),
    (file) => digests.get(file),
  );
  return {
    ...input,
    pages,
    styles,
    code,
    fileAt,
    hashOf: (file) => digests.get(file) ?? '',
    copiesOf: (file) => withHash(digests.get(file)),
    loadsOf,
    referencesTo: grouped(references, ({ written, base }) => fileAt(written, base)),
    mentionsOf,
    lockOf(part) {
      if ('bytes' in part) return locks.get(part);
      if ('text' in part) return locks.get(part.file) ?? locks.get(part);
      return locks.get(part.holder) ?? (part.kind === 'style' ? locks.get(part.styles) : undefined);
    },
    isKeptOffline: (file) =>
      mentionsOf(file).some((each) => workers.has(each.code) || lists.has(each.code)) ||
      loadsOf(file).some(({ row }) => row.context === 'service-worker'),
    policiesOf,
  };
}
