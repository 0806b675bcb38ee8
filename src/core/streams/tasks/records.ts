import { type Context, defineTask, type Payload } from '../define';
import { type Capability, provided } from '../host';
import { describeRecords } from '../records/describe';
import { openExport } from '../records/export';
import { checkRecordOptions, type RecordOptions, recordFields } from '../records/fields';
import { formatByName, readRecords } from '../records/read';
import { type Batch, cellOf, cellText, type Row } from '../records/row';
import { type RecordsResult, Tally } from '../records/tally';
import { filtered } from '../records/where';

function holds(row: Row, { find, column }: RecordOptions): boolean {
  const cells = column ? [cellOf(row, column)] : Object.values(row);
  return cells.some((cell) => cellText(cell).trim() === find?.trim());
}

/** Keeps the first `count` rows, and only the bad records that came before them. */
function cutTo(batch: Batch, count: number): void {
  const lastLine = batch.lines[count - 1] ?? Infinity;
  batch.bad = batch.bad.filter(({ line }) => line < lastLine);
  batch.keep((_, i) => i < count);
}

async function run(first: Payload, options: RecordOptions, context: Context<RecordsResult>): Promise<RecordsResult> {
  const { host, signal, note } = context;
  const limit = options.limit ?? (options.find === undefined ? Infinity : 1);
  const tally = new Tally(options.latestBy, note);
  context.live(() => tally.result(true));
  const filter = options.where ? await provided(host.openFilter)(options.where, signal) : null;
  const exported = options.export ? await openExport(provided(host.disk), options.export, first.name) : null;
  const wantedColumn = options.column ?? options.latestBy;
  let sawColumn = false;

  async function readAll(): Promise<RecordsResult['endedBy']> {
    for (const open of [async () => first, ...context.others]) {
      const payload = await open();
      const batches = readRecords(payload, options, context);
      for await (const batch of filter ? filtered(batches, filter, signal) : batches) {
        if (wantedColumn) sawColumn ||= batch.rows.some((row) => Object.hasOwn(row, wantedColumn));
        if (options.find !== undefined) batch.keep((row) => holds(row, options));
        if (tally.count + batch.rows.length >= limit) cutTo(batch, limit - tally.count);
        tally.add(batch, payload.name);
        exported?.add(batch.rows);
        if (tally.count >= limit) return 'limit';
      }
    }
    return undefined;
  }

  // An endless stream ends by being stopped, and what was read by then is its result.
  const endedBy = await readAll().catch((error: unknown) => (signal.aborted ? 'stop' : Promise.reject(error)));
  const result = tally.result(endedBy === 'stop');
  if (
    result.count === 0 &&
    result.badCount > 0 &&
    !filter &&
    options.find === undefined &&
    !options.prefix &&
    !endedBy
  ) {
    const { line, message } = result.bad[0] ?? {};
    throw new Error(`No record could be read. Line ${line}: ${message}. Check the Format (--format).`);
  }
  if (wantedColumn && !sawColumn) note(`No record has a column "${wantedColumn}". Check its spelling and case.`);
  const isLookup = options.find !== undefined || options.prefix !== undefined;
  return {
    ...result,
    ...(isLookup && { found: tally.count > 0, line: tally.firstLine }),
    ...(endedBy && { endedBy }),
    ...(exported && { path: await exported.finish(result.columns) }),
  };
}

export const records = defineTask({
  title: 'Records',
  summary: 'Read CSV, TSV, NDJSON, server-sent events, WebSocket messages or fixed-size binary records',
  fields: recordFields,
  reads: 'set',
  readsContent: true,
  suits: (hint) => formatByName(hint) !== null,
  check: checkRecordOptions,
  needs: (options): Capability[] => [
    ...(options.where ? ['sandbox' as const] : []),
    ...(options.export ? ['disk' as const] : []),
  ],
  run,
  describe: describeRecords,
});
