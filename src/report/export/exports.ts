import { exportName } from '../../core/formats/export-name';
import { harPieces } from '../../core/formats/har-write';
import { markdownOf } from '../../core/formats/markdown-write';
import { csvPieces } from '../../core/formats/requests-csv';
import { withoutCredentials } from '../../core/formats/safe-url';
import { type ExportSummary, summaryOf } from '../../core/formats/summary';
import type { BudgetResult } from '../../core/weight/budget';
import type { Report } from '../../core/weight/report';
import { pngOf, textPainter } from '../../ui/report/canvas-sheet';
import { saveFile } from '../../ui/save-file';

/** Answers with a confirmation where the browser shows none of its own. */
type Run = (report: Report, budget: BudgetResult | null) => Promise<string | undefined>;
type Content = (report: Report, summary: () => ExportSummary) => Iterable<BlobPart> | Promise<Iterable<BlobPart>>;

const download =
  (extension: string, type: string, content: Content): Run =>
  async (original, budget) => {
    const report = withoutCredentials(original);
    const parts = await content(report, () => summaryOf(report, budget));
    saveFile(`${exportName(report)}.${extension}`, new Blob([...parts], { type }));
    return undefined;
  };

const copy =
  (what: string, type: string, content: (summary: ExportSummary) => string | Promise<Blob>): Run =>
  async (report, budget) => {
    // The item gets a promise, so that the click's permission to write holds while the content is made.
    const made = Promise.resolve().then<string | Blob>(() => content(summaryOf(withoutCredentials(report), budget)));
    await navigator.clipboard.write([new ClipboardItem({ [type]: made })]).catch((error: Error) => {
      throw new Error(`The clipboard refused the ${what} (${error.message}). Click in this page and try again.`);
    });
    return `Copied the ${what} to the clipboard.`;
  };

const pdf: Content = async (_report, summary) => {
  const { pdfOf } = await import('../../core/formats/pdf-write');
  return [await pdfOf([summary()], textPainter)];
};

export const EXPORTS: { label: string; hint: string; run: Run }[] = [
  {
    label: 'HAR',
    hint: 'For other tools',
    run: download('har', 'application/har+json', (report) => harPieces([report])),
  },
  {
    label: 'JSON',
    hint: 'The whole report',
    run: download('json', 'application/json', (report) => [JSON.stringify(report)]),
  },
  { label: 'CSV', hint: 'A row for each request', run: download('csv', 'text/csv', (report) => csvPieces([report])) },
  { label: 'PDF', hint: 'A one-page summary', run: download('pdf', 'application/pdf', pdf) },
  {
    label: 'Markdown',
    hint: 'The summary as a file',
    run: download('md', 'text/markdown', (_, summary) => [markdownOf(summary())]),
  },
  { label: 'Copy as Markdown', hint: 'For a pull request', run: copy('summary', 'text/plain', markdownOf) },
  { label: 'Copy as image', hint: 'For a chat', run: copy('image', 'image/png', pngOf) },
];
