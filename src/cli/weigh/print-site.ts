import { changeTables, pagesOf, type SiteTable, summaryTables } from '../../core/formats/site-tables';
import type { Report } from '../../core/report/report';
import type { PageRemark, SiteVerdict } from '../../core/site/site-verdict';
import { formatWhole } from '../../core/units';
import { print, printable, table } from '../terminal';

const MAX_ROWS = 15;

function printTable({ title, columns, rows, footer }: SiteTable): void {
  // Every page has its row. Files, of which there may be thousands, do not.
  const shown = columns[0]?.[0] === 'Page' ? rows : rows.slice(0, MAX_ROWS);
  const cells = shown.map((row) => row.map((cell) => [cell].flat()[0] ?? ''));
  const figures = columns.flatMap(([, kind], i) => (kind === 'figures' ? i : []));
  print(`${title}\n${table([columns.map(([heading]) => heading), ...cells], figures)}`);
  if (shown.length < rows.length) print(`  And ${formatWhole(rows.length - shown.length)} more.`);
  if (footer) print(`  ${footer}`);
  print();
}

export function printSummary(reports: Report[], verdict: SiteVerdict): void {
  for (const each of summaryTables(reports, verdict)) printTable(each);
}

export function printChanges({ changes }: SiteVerdict): void {
  for (const each of changes ? changeTables(changes) : []) printTable(each);
}

export function printNotes(notes: PageRemark[], pages: number): void {
  for (const note of notes.slice(0, MAX_ROWS)) {
    const { names, rest } = pagesOf(note, pages);
    print(printable(`Note${names.length > 0 && pages > 1 ? ` on ${names.join(', ')}${rest}` : ''}: ${note.text}`));
  }
  if (notes.length > MAX_ROWS) print(`And ${formatWhole(notes.length - MAX_ROWS)} more notes, which --json gives.`);
}
