import { defineTask, type Payload, type TaskContext } from '../define';
import { type Capability, provided } from '../host';
import { describeRecords } from '../records/describe';
import { openExport } from '../records/export';
import { checkRecordOptions, type RecordOptions, recordFields } from '../records/fields';
import { formatByName } from '../records/format';
import { readRecords } from '../records/read';
import { type Batch, cellNamed, cellText, type Row } from '../records/row';
import { type RecordsResult, Tally } from '../records/tally';
import { WantedColumns } from '../records/wanted-columns';
import { filtered } from '../records/where';

function holds(row: Row, value: string, column: string | undefined): boolean {
  const cells = column ? [cellNamed(row, column)] : Object.values(row);
  return cells.some((cell) => cellText(cell).trim() === value.trim());
}

/** Keeps the first `count` rows, and only the bad records that came before them. */
function cutTo(batch: Batch, count: number): void {
  const lastLine = batch.lines[count - 1] ?? Infinity;
  batch.bad = batch.bad.filter(({ line }) => line < lastLine);
  batch.keep((_, i) => i < count);
}

async function run(
  first: Payload,
  options: RecordOptions,
  context: TaskContext<RecordsResult>,
): Promise<RecordsResult> {
  const { host, signal, note } = context;
  const { find, column, prefix, where } = options;
  const limit = options.limit ?? (find === undefined ? Infinity : 1);
  const isLookup = find !== undefined || prefix !== undefined;
  const tally = new Tally(options.latestBy, note);
  context.live(() => tally.result(true));
  const filter = where ? await provided(host.openFilter)(where, signal) : null;
  const exported = options.export ? await openExport(provided(host.disk), options.export, first.name, note) : null;
  const wanted = new WantedColumns(options);

  async function readAll(): Promise<RecordsResult['endedBy']> {
    for (const open of [async () => first, ...context.others]) {
      const payload = await open();
      const batches = wanted.watch(readRecords(payload, options, context));
      for await (const batch of filter ? filtered(batches, filter, signal) : batches) {
        if (find !== undefined) batch.keep((row) => holds(row, find, column));
        if (tally.count + batch.rows.length >= limit) cutTo(batch, limit - tally.count);
        tally.add(batch, payload.name);
        exported?.add(batch.rows);
        if (tally.count >= limit) return 'limit';
      }
    }
    return undefined;
  }

  const endedBy = await readAll().catch(async (error: unknown) => {
    // An endless stream ends by being stopped, and what was read by then is its result.
    if (signal.aborted) return 'stop' as const;
    // A feed cannot be read a second time, so its export is worth keeping.
    if (exported && tally.count > 0 && first.size === null && !first.stored) {
      const path = await exported.finish([...tally.columns], 'incomplete records');
      note(`What was read before the failure is in ${path}`);
    }
    throw error;
  });
  const result = tally.result(endedBy === 'stop');
  const [firstBad] = result.bad;
  if (result.count === 0 && firstBad && !filter && !isLookup && !endedBy) {
    throw new Error(
      `No record could be read. Line ${firstBad.line}: ${firstBad.message}. Check the Format (--format).`,
    );
  }
  wanted.complaints().forEach(note);
  return {
    ...result,
    ...(isLookup && { found: tally.count > 0, line: tally.firstLine }),
    ...(endedBy ? { endedBy } : filter && { outOf: wanted.recordsRead }),
    ...(exported && {
      path: await exported.finish(result.columns, endedBy === 'stop' ? 'incomplete records' : 'records'),
    }),
  };
}

export const records = defineTask({
  title: 'Records',
  summary: 'Read CSV, TSV, JSON arrays, NDJSON, server-sent events, WebSocket messages or fixed-size binary records',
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
