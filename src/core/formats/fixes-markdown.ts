/** FIXES.md: what was made lighter, how to put it in place, and what is left for a person. */
import { findingsOf } from '../findings/findings';
import type { ServerLines } from '../findings/server-lines';
import type { Paste } from '../fixes/pastes';
import { hasVersion, withoutHashes } from '../report/content-hash';
import { groupRows } from '../report/groups';
import type { Report } from '../report/report';
import { storableUrl } from '../report/safe-url';
import { isLowerBound } from '../report/totals';
import { describeTrialTiming, fixKey, type Trial, type TriedFix } from '../report/trial';
import { trialRemarks } from '../report/trial-words';
import { formatBound, formatBytes, formatCount, formatWhole } from '../units';
import { code, escaped, markdownTable } from './markdown-write';
import { plainText } from './plain-text';

export interface NotedFix extends TriedFix {
  pastes?: readonly Paste[] | undefined;
}

export interface FixNotes {
  /** Each page as it was, on each screen, and what it loads with the fixes. That is `null` where they are untried. */
  pages: readonly { report: Report; afterBytes: number | null }[];
  /** From `fixesOf`. */
  fixes: readonly NotedFix[];
  /** The address of the folder that was copied with the edits in place. Without it, the reader makes the edits. */
  folder?: string | undefined;
  /** Sentences that the reader must not miss, besides those of each report's `trial`. */
  remarks?: readonly string[] | undefined;
  servers?: readonly ServerLines[] | undefined;
}

const MAX_ROWS = 40;
const MAX_PASTES_OF_A_FIX = 3;
const MAX_PASTE_LENGTH = 20_000;
/** The findings that the fixes and the server's lines answer. */
const ANSWERED = /^(uncompressed|unminified|caching|oversized-images|image-formats|eager-images|font-subsets)$/;
const BROWSERS = {
  avif: 'AVIF needs Chrome 85, Firefox 93, Safari 16.4 or Edge 121. For older ones, use `--format webp` or `--format same`.',
  webp: 'WebP needs Chrome 32, Firefox 65, Safari 14 or Edge 18. For older ones, use `--format same`.',
  woff2: 'WOFF2 needs Chrome 36, Firefox 39, Safari 12 or Edge 14.',
};

const sentence = (text: string): string => escaped(plainText(text, 600));
const screenOf = ({ conditions }: Report): string => (conditions?.device === 'mobile' ? 'Phone' : 'Desktop');
const savingOf = ({ beforeBytes, afterBytes }: NotedFix): number => beforeBytes - afterBytes;

/** The fixes of several pages, each once, with its figures on the first page that lists it. The largest saving is first. */
export const fixesOf = (trials: readonly Trial[], pastes: Record<string, Paste[]> = {}): NotedFix[] =>
  [
    ...new Map(
      trials
        .flatMap(({ fixes }) => fixes)
        .reverse()
        .map((fix) => [fixKey(fix), fix]),
    ).values(),
  ]
    .reverse()
    .map((fix) => ({ ...fix, pastes: pastes[fixKey(fix)] }))
    .sort((a, b) => savingOf(b) - savingOf(a));

/** A file's name as it was before a build put a hash into it. */
export function sourceName(url: string): string {
  const path = url.replace(/[?#].*/s, '');
  const name = path.slice(path.lastIndexOf('/') + 1);
  const blanked = withoutHashes(path).replace(/\?$/, '').replace(/.*\//s, '');
  const bare = blanked.replace(/[-._~]#/g, '');
  return hasVersion(`/${name}`) || bare.includes('#') ? name : bare;
}

function readable(address: string): string {
  try {
    return decodeURI(address);
  } catch {
    // An address with a malformed escape is shown as it is.
    return address;
  }
}

/** A fence that the text cannot close. */
function fenced(text: string, language = ''): string {
  const lines = text.split(/\r?\n/).map((line) => plainText(line, MAX_PASTE_LENGTH));
  const fence = '`'.repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence}${language}\n${lines.join('\n').trimEnd()}\n${fence}`;
}

/** Of the lines that stay, only the first is shown, which names the rule or the tag. */
function diffOf({ before, after }: Paste): string {
  const [was = [], is = []] = [before, after].map((text) => text.split(/\r?\n/));
  const isSame = (at: number): boolean => was.length > 1 && is.length > 1 && was.at(at) === is.at(at);
  const lead = isSame(0) ? [`  ${was[0]}`] : [];
  while (isSame(0)) for (const lines of [was, is]) lines.shift();
  while (isSame(-1)) for (const lines of [was, is]) lines.pop();
  return fenced([...lead, ...was.map((line) => `- ${line}`), ...is.map((line) => `+ ${line}`)].join('\n'), 'diff');
}

const section = (title: string, ...blocks: string[]): string[] =>
  blocks.some(Boolean) ? [`## ${title}`, ...blocks] : [];

const andMore = (all: readonly unknown[]): string =>
  all.length > MAX_ROWS ? `And ${formatWhole(all.length - MAX_ROWS)} more.` : '';

const list = (items: string[]): string =>
  [...items.slice(0, MAX_ROWS), andMore(items)].flatMap((item) => (item ? `- ${item}` : [])).join('\n');

/** The findings that no new file mends, each with its largest saving on any page. */
function leftToPeople(reports: readonly Report[], named: (url: string) => string): string[] {
  const all = reports
    .flatMap((report) => findingsOf(report).ranked)
    .filter(({ id }) => !ANSWERED.test(id))
    .sort((a, b) => b.bytes - a.bytes);
  return [...groupRows(all, ({ id }) => id).values()].flatMap(([finding]) => {
    if (!finding) return [];
    const { title, fix, bytes, measured, savings } = finding;
    const size = bytes > 0 ? `, ${measured ? '' : 'about '}${formatBytes(bytes)}` : '';
    const examples = [...new Set(savings.map(({ row }) => named(row.url)))].slice(0, 3);
    return `**${title}**${size}. ${sentence(fix)} See ${examples.join(', ')}.`;
  });
}

export function fixesMarkdown({ pages, fixes, folder, remarks = [], servers = [] }: FixNotes): string {
  const home = folder ?? pages[0]?.report.url.replace(/^(\w+:\/\/[^/]*).*/s, '$1/') ?? '';
  /** Without its query, which may hold a token. */
  const named = (url: string): string => {
    const address = storableUrl(url).replace(/\?[^#]*/, '');
    return code(plainText(readable(address.startsWith(home) ? `/${address.slice(home.length)}` : address)));
  };
  const source = ({ url }: NotedFix): string => {
    const name = sourceName(url);
    return url.replace(/[?#].*/s, '').endsWith(`/${name}`)
      ? named(url)
      : `${code(plainText(readable(name)))}, built as ${named(url)}`;
  };
  const inState = (state: NotedFix['state']): NotedFix[] =>
    fixes
      .filter((fix) => fix.state === state)
      .sort((a, b) => savingOf(b) - savingOf(a) || b.beforeBytes - a.beforeBytes);
  const [kept, skipped] = [inState('kept'), inState('skipped')];
  const [lighter, later] = [kept.filter(({ id }) => id !== 'lazy'), kept.filter(({ id }) => id === 'lazy')];
  const untried = lighter.filter(({ reason }) => reason);
  const foreign = skipped.filter((fix) => fix.code === 'third-party');
  const explained = (fix: NotedFix): string => `${source(fix)}: ${sentence(fix.reason ?? '')}`;
  const made = kept.flatMap(({ url, files }) => files.filter((file) => file !== url));

  const ofPages = pages.flatMap(({ report: { url, trial } }) =>
    (trial ? trialRemarks(trial) : []).map((text) => ({ url, text })),
  );
  const gaps = Array.from(
    groupRows(ofPages, ({ text }) => text),
    ([text, all]) => {
      const names = [...new Set(all.map(({ url }) => named(url)))];
      return `On ${names.slice(0, 3).join(', ')}${names.length > 3 ? ' and more' : ''}: ${sentence(text)}`;
    },
  );
  const times = pages.flatMap(({ report }) => {
    const text = describeTrialTiming(report.trial?.timing ?? null);
    return text ? `${named(report.url)}, ${screenOf(report).toLowerCase()}: ${sentence(text)}.` : [];
  });
  const totals = pages.map(({ report, afterBytes }) => [
    named(report.url),
    screenOf(report),
    formatBound(report.totals.transferBytes, isLowerBound(report)),
    afterBytes === null ? 'untried' : formatBound(afterBytes, isLowerBound(report)),
  ]);
  const rows = lighter
    .filter(({ reason }) => !reason)
    .map((fix) => [
      source(fix),
      formatBytes(fix.beforeBytes),
      formatBytes(fix.afterBytes),
      sentence(fix.note ?? fix.id),
    ]);
  const withPastes = kept.filter(({ pastes }) => pastes?.length);
  // With the edits in place, one example of each kind is enough.
  const kinds = groupRows(withPastes, ({ id, pastes }) => `${id} ${pastes?.[0]?.before.startsWith('<')}`);
  const pasting = folder ? Array.from(kinds.values(), (all) => all.slice(0, 1)).flat() : withPastes;
  const perFix = folder ? 1 : MAX_PASTES_OF_A_FIX;
  const pastes = pasting.slice(0, MAX_ROWS).flatMap((fix) => {
    const all = fix.pastes ?? [];
    const rest = all.length > perFix ? ' Its other places change in the same way.' : '';
    return all
      .slice(0, perFix)
      .flatMap((paste, i) => [`For ${source(fix)}, in ${named(paste.url)}.${i === 0 ? rest : ''}`, diffOf(paste)]);
  });

  const blocks = [
    '# Fixes',
    kept.length === 0
      ? 'No file was changed.'
      : folder
        ? 'The copy is ready to deploy, with every edit in place. These notes are no part of it.'
        : 'Put each file at its own path on your site, keep the originals, and make the edits below. Do not deploy these notes.',
    markdownTable(['Page', 'Screen', 'Before', 'After'], '| --- | --- | ---: | ---: |', totals.slice(0, MAX_ROWS)),
    andMore(totals),
    ...remarks.slice(0, MAX_ROWS).map((remark) => `> ${sentence(remark)}`),
    andMore(remarks),
    list([...times, ...gaps]),
    ...section(
      'Lighter files',
      rows.length > 0
        ? markdownTable(
            ['File', 'Before', 'After', 'What was done'],
            '| --- | ---: | ---: | --- |',
            rows.slice(0, MAX_ROWS),
          )
        : '',
      andMore(rows),
    ),
    ...section(
      'Lighter, but untried',
      untried.length > 0 ? 'No replayed page asked for these files. Their sizes are before any compression.' : '',
      list(untried.map((fix) => `${source(fix)}: ${formatBytes(fix.beforeBytes)} → ${formatBytes(fix.afterBytes)}`)),
    ),
    ...section(
      'Loaded later',
      later.length > 0 ? 'These are below the first screen. Their bytes are put off, and not saved.' : '',
      list(later.map(source)),
    ),
    ...section(
      'What to paste',
      folder && pastes.length > 0
        ? 'Nothing, for the copy. To carry the fixes over to your sources, follow these examples.'
        : '',
      ...pastes,
      andMore(pasting),
    ),
    ...section(
      'Browsers',
      list(
        Object.entries(BROWSERS).flatMap(([type, line]) => (made.some((url) => url.endsWith(`.${type}`)) ? line : [])),
      ),
    ),
    ...section(
      'Server',
      ...servers.flatMap(({ origin, lacks, snippets }) => [
        `${code(plainText(origin))} lacks ${lacks.join(' and ')}.`,
        ...snippets.flatMap(({ server, text }) => [`### ${escaped(server)}`, fenced(text)]),
      ]),
    ),
    ...section('Dropped', list(inState('dropped').map(explained))),
    ...section('Left as they are', list(skipped.filter((fix) => !foreign.includes(fix)).map(explained))),
    ...section(
      'Third parties',
      foreign.length > 0
        ? `Not yours to change, so no saving above counts ${formatCount(foreign.length, 'file')}:`
        : '',
      list(foreign.map((fix) => `${named(fix.url)}, ${formatBytes(fix.beforeBytes)}`)),
    ),
    ...section(
      'What only a person can change',
      list(
        leftToPeople(
          pages.map(({ report }) => report),
          named,
        ),
      ),
    ),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
