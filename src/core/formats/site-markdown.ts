// A comment for a pull request: the verdict, its reasons, what changed, and then the rest, folded.

import type { Report } from '../report/report';
import { pageNamer } from '../site/site';
import { comparePage, siteChangesOf } from '../site/site-changes';
import { judgeSite, type PageRemark, type SiteRun, type SiteVerdict } from '../site/site-verdict';
import { formatWhole } from '../units';
import { code, escaped, markdownOf, markdownTable } from './markdown-write';
import { plainText } from './plain-text';
import { changeTables, pagesOf, type SiteTable, summaryTables } from './site-tables';
import { summaryOf } from './summary';

/** GitHub refuses a comment of more than 65,536 characters. */
const MAX_LENGTH = 60_000;
const MAX_ROWS = 15;
const MAX_FOLDED_ROWS = 50;
const MAX_REMARKS = 5;

const SYMBOLS = { bad: '❌ ', warn: '⚠️ ', good: '✅ ', plain: '' };

const more = (count: number): string | false => count > 0 && `And ${formatWhole(count)} more.`;

function tableBlocks({ title, columns, rows, footer }: SiteTable, maxRows: number): (string | false | undefined)[] {
  const cell = (content: string | string[], i: number): string =>
    [content]
      .flat()
      // A pair of tildes would strike out what lies between two estimates.
      .map(columns[i]?.[1] === 'names' ? code : (text) => escaped(text.replace(/^~/, 'about ')))
      .join(', ');
  return [
    `### ${title}`,
    markdownTable(
      columns.map(([heading]) => heading),
      `|${columns.map(([, kind]) => (kind === 'figures' ? ' ---: |' : ' --- |')).join('')}`,
      rows.slice(0, maxRows).map((row) => row.map(cell)),
    ),
    [more(rows.length - maxRows), footer && escaped(footer)].filter(Boolean).join(' '),
  ];
}

function remarkList(remarks: PageRemark[], all: number): string {
  const lines = remarks.slice(0, MAX_REMARKS).map((remark) => {
    const { names, rest } = pagesOf(remark, all);
    return `${names.length > 0 ? `${names.map(code).join(', ')}${rest}: ` : ''}${escaped(plainText(remark.text, 500))}`;
  });
  return [...lines, more(remarks.length - MAX_REMARKS)].flatMap((line) => (line ? `- ${line}` : [])).join('\n');
}

function commentOf({ reports, failures = [] }: SiteRun, verdict: SiteVerdict): string {
  const { tone, headline, problems, notes, advice, changes, budgets } = verdict;
  const heading = `## ${SYMBOLS[tone]}${escaped(plainText(headline, 800))}`;
  const all = reports.length + failures.length;
  const [only] = reports;
  if (only && all === 1 && !changes) {
    return `${heading}\n\n#${markdownOf(summaryOf(only, budgets.get(only) ?? null))}`;
  }
  const [changed, summary] = [changes ? changeTables(changes) : [], summaryTables(reports, verdict)];
  for (let share = 1; ; share /= 2) {
    const blocksOf = (tables: SiteTable[], rows: number): ReturnType<typeof tableBlocks> =>
      tables.flatMap((each) => tableBlocks(each, Math.floor(rows * share)));
    const folded = ['<details><summary>All pages, shared files and findings</summary>'];
    const text = [
      heading,
      remarkList(problems, all),
      ...blocksOf(changed, MAX_ROWS),
      advice && escaped(advice),
      ...(changes ? [] : blocksOf(summary, MAX_ROWS)),
      notes.length > 0 && `### Notes\n\n${remarkList(notes, all)}`,
      ...(changes && summary.length > 0 ? [...folded, ...blocksOf(summary, MAX_FOLDED_ROWS), '</details>'] : []),
    ]
      .filter(Boolean)
      .join('\n\n');
    if (text.length < MAX_LENGTH) return `${text}\n`;
  }
}

/** For one page or many, with or without a baseline. Take credentials out of the run first. */
export const siteMarkdown = (run: SiteRun): string => commentOf(run, judgeSite(run));

/** For two reports that the user chose to compare, whatever their addresses. */
export function comparisonMarkdown(before: Report, after: Report): string {
  const run = { reports: [after] };
  const changes = siteChangesOf([comparePage(pageNamer([after.url])(after.url), before, after)]);
  return commentOf(run, judgeSite(run, changes));
}
