// The tables that sum up a run over a site. The terminal and the Markdown lay out the same cells.

import type { BudgetResult } from '../budgets/budget';
import { formatChange } from '../comparison/compare';
import { wasTimed } from '../comparison/time-change';
import { describeBasis, formatSaving } from '../findings/words';
import { describeConditions } from '../options/conditions';
import { describeNetwork } from '../report/network';
import type { Report } from '../report/report';
import { formatTimeChange, MOMENT_LABELS, MOMENTS, type TimeChange } from '../report/timing';
import { formatRowSize, totalText } from '../report/words';
import { idlePackages } from '../site/idle-packages';
import { type SitePage, summarizeSite } from '../site/site';
import type { PageChange, SharedChange, SiteChanges } from '../site/site-changes';
import { hasChanged, type PageRemark, type SiteVerdict } from '../site/site-verdict';
import { formatBound, formatBytes, formatCount, formatDuration, formatWhole } from '../units';
import { plainText } from './plain-text';

const MAX_NAME_LENGTH = 100;
const MAX_NAMED_PAGES = 3;
const MAX_NAMED_FILES = 3;

export interface SiteTable {
  title: string;
  /** `names` are a page's text, and `figures` stand flush right. */
  columns: [heading: string, kind: 'names' | 'figures' | 'words'][];
  /** A cell of `names` may be a list. */
  rows: (string | string[])[][];
  /** For a table of pages: each row's report, and the earlier one where the row compares two. */
  pages?: { report: Report; before?: Report }[];
  /** A sentence to go below it. */
  footer?: string;
}

const BUDGET_CELLS: Record<BudgetResult['verdict'], string> = {
  over: 'over',
  unknown: 'not known',
  under: 'within',
  unchecked: '',
};

export const shortName = (name: string): string => plainText(name, MAX_NAME_LENGTH);

/** The pages that a remark is about, as a few names and a count of the rest. No names where it is about all of many. */
export function pagesOf({ pages }: PageRemark, all: number): { names: string[]; rest: string } {
  if (pages.length >= all && all > 1) return { names: [], rest: '' };
  const more = pages.length - MAX_NAMED_PAGES;
  return {
    names: pages.slice(0, MAX_NAMED_PAGES).map(shortName),
    rest: more > 0 ? ` and ${formatWhole(more)} more` : '',
  };
}

const sharedTable = (title: string, subject: string, size: string, changes: SharedChange[]): SiteTable => ({
  title,
  columns: [
    [subject, 'names'],
    [size, 'figures'],
    ['Pages', 'figures'],
    ['', 'words'],
  ],
  rows: changes.map((change) => [shortName(change.name), formatChange(change), formatWhole(change.pages), change.kind]),
});

function timeTable(pages: PageChange[]): SiteTable {
  const timed = pages.filter(
    ({ before, after, comparison }) => comparison.timing && wasTimed(before) && wasTimed(after),
  );
  const cell = (change: TimeChange | undefined): string =>
    change
      ? `${formatDuration(change.beforeMs)} → ${formatDuration(change.afterMs)}, ${formatTimeChange(change)}`
      : 'not known';
  const network = timed[0]?.after.conditions?.network;
  return {
    title: `Time${network ? ` on ${plainText(describeNetwork(String(network)), 40)}` : ''}`,
    columns: [
      ['Page', 'names'],
      ...MOMENTS.map((moment): SiteTable['columns'][number] => [MOMENT_LABELS[moment], 'figures']),
    ],
    rows: timed.map(({ name, comparison: { timing } }) => [
      shortName(name),
      ...MOMENTS.map((moment) => cell(timing?.[moment])),
    ]),
    pages: timed.map(({ before, after }) => ({ report: after, before })),
  };
}

/** What changed since the baseline. A table with no rows is left out. */
export function changeTables({ pages, added, missing, packages, requests, steps }: SiteChanges): SiteTable[] {
  const changed = pages.filter(hasChanged);
  const same = pages.length - changed.length;
  const listed = (title: string, list: SitePage[]): SiteTable => ({
    title,
    columns: [
      ['Page', 'names'],
      ['Transferred', 'figures'],
    ],
    rows: list.map(({ name, report }) => [shortName(name), totalText(report)]),
    pages: list,
  });
  const pageTable: SiteTable = {
    title: 'Pages that changed',
    columns: [
      ['Page', 'names'],
      ['Before', 'figures'],
      ['After', 'figures'],
      ['Change', 'figures'],
    ],
    rows: changed.map(({ name, before, after, comparison }) => [
      shortName(name),
      totalText(before),
      totalText(after),
      formatChange(comparison.total),
    ]),
    pages: changed.map(({ before, after }) => ({ report: after, before })),
    ...(same > 0 && { footer: `No change on ${formatCount(same, 'other page')}.` }),
  };
  return [
    pageTable,
    timeTable(pages),
    sharedTable('Packages', 'Package', 'Change, decoded', packages),
    sharedTable('Requests', 'Request', 'Change', requests),
    sharedTable('Steps', 'Step', 'Change', steps),
    listed('New pages', added),
    listed('Missing pages', missing),
  ].filter(({ rows }) => rows.length > 0);
}

/** The conditions that all the pages were recorded under, as a sentence. */
function sharedConditions(reports: Report[]): string {
  const [first = [], ...others] = reports.map(describeConditions);
  const shared = first.filter((words) => others.every((each) => each.includes(words)));
  return shared.length > 0 ? ` Conditions: ${plainText(shared.join(' · '), 400)}.` : '';
}

/** Every page, and what the pages share. A table with no rows is left out. */
export function summaryTables(reports: Report[], { budgets }: SiteVerdict): SiteTable[] {
  const { pages, sharedFiles, findings, distinct } = summarizeSite(reports);
  const hasBudgets = [...budgets.values()].some(Boolean);
  const pageTable: SiteTable = {
    title: 'Pages, the heaviest first',
    columns: [
      ['Page', 'names'],
      ['Transferred', 'figures'],
      ['Requests', 'figures'],
    ],
    rows: pages.map(({ name, report }) => [
      shortName(name),
      totalText(report),
      formatWhole(report.totals.requests),
      ...(hasBudgets ? [BUDGET_CELLS[budgets.get(report)?.verdict ?? 'unchecked']] : []),
    ]),
    pages,
    footer: `Counting each file once, that is ${formatBound(distinct.bytes, distinct.lowerBound)} in ${formatCount(distinct.files, 'file')}.${sharedConditions(reports)}`,
  };
  if (hasBudgets) pageTable.columns.push(['Budget', 'words']);
  const tables: SiteTable[] = [
    pageTable,
    {
      title: 'Shared files',
      columns: [
        ['File', 'names'],
        ['Transferred', 'figures'],
        ['Pages', 'figures'],
      ],
      rows: sharedFiles.map(({ address, row, pages }) => [shortName(address), formatRowSize(row), formatWhole(pages)]),
    },
    {
      title: 'Findings, with each file counted once',
      columns: [
        ['Finding', 'words'],
        ['Saving', 'figures'],
        ['Pages', 'figures'],
        ['Largest', 'names'],
      ],
      rows: findings.map((finding) => [
        `${finding.title} (${describeBasis(finding)})`,
        formatSaving(finding),
        formatWhole(finding.pages),
        finding.files.slice(0, MAX_NAMED_FILES).map(({ address }) => plainText(address, 50)),
      ]),
    },
    {
      title: 'Heavy packages to load only on the pages that run them',
      columns: [
        ['Package', 'names'],
        ['Transferred', 'figures'],
        ['Hardly runs on', 'names'],
        ['Runs on', 'names'],
      ],
      rows: idlePackages(pages).map(({ name, wireBytes, idleOn, runsOn }) => [
        plainText(name, 50),
        formatBytes(wireBytes),
        [
          ...idleOn.slice(0, MAX_NAMED_FILES).map(shortName),
          ...(idleOn.length > MAX_NAMED_FILES ? [`${formatWhole(idleOn.length - MAX_NAMED_FILES)} more`] : []),
        ],
        shortName(runsOn),
      ]),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}
