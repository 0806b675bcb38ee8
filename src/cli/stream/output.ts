import type { JobReport } from '../../command-page/stream';
import type { TaskView } from '../../core/streams/define';
import { describeProgress } from '../../core/streams/progress';
import { formatBytes, formatDuration } from '../../core/units';
import { EXIT, type ExitStatus } from '../command';
import { print, printable, printJson, table, warn } from '../terminal';

const SHOWN_ROWS = 20;
const CELL_CHARACTERS = 90;

const clip = (cell: string): string => (cell.length > CELL_CHARACTERS ? `${cell.slice(0, CELL_CHARACTERS)}…` : cell);

function printView({ headline, facts = [], tables = [] }: TaskView): void {
  print(printable(headline));
  if (facts.length) print(table(facts.map(({ label, value }) => [label, value])));
  for (const { title, columns, rows } of tables) {
    print(`\n${printable(title)}`);
    print(table([columns, ...rows.slice(0, SHOWN_ROWS)].map((row) => row.map(clip))));
    if (rows.length > SHOWN_ROWS) print(`  … ${rows.length - SHOWN_ROWS} more with --json`);
  }
}

export const progressLine = ({ views, status, progress }: JobReport): string =>
  [...views.map(({ headline }) => headline), status ?? describeProgress(progress)].join(' · ');

/** Prints a job that has ended, and answers with the exit status that it calls for. */
export function printJob(job: JobReport, tasks: string[], json: boolean): ExitStatus {
  const { sources, state, host, progress, notes, views, results } = job;
  const ok = state === 'done';
  const message = job.error ?? 'It did not finish within --timeout.';
  if (json) {
    const result = tasks.length === 1 ? results?.[0] : Object.fromEntries(tasks.map((name, i) => [name, results?.[i]]));
    const outcome = ok ? { result } : { error: { message } };
    printJson({ ok, host: host ?? 'extension', bytesRead: progress.bytesRead, ...outcome, sources, notes });
  } else if (ok) {
    print(printable(sources.join(', ')));
    views.forEach(printView);
    print(`\nRead ${formatBytes(progress.bytesRead)} in ${formatDuration(progress.elapsedMs)}, in the ${host}.\n`);
  }
  for (const note of notes) warn(`Note: ${printable(note)}`);
  if (!ok) warn(printable(`weighbridge: ${sources.join(', ')}: ${message}`));
  return ok ? (views.some(({ answer }) => answer === 'no') ? EXIT.no : EXIT.done) : EXIT.failed;
}
