import { send } from '../bridge/send';
import { logged } from '../core/log';
import type { Report } from '../core/report/report';
import { ACTIONS, type ActionName } from '../core/scripts/actions';
import { type ActionTable, tableOf } from '../core/scripts/table';
import { addedRequests, withAddedBytes, withoutVectors, withRowBytes } from '../core/scripts/table-bytes';
import { sleep } from '../core/sleep';
import { Encoder } from '../core/values/encode';
import { CUT_NOTICE, errorValue } from '../core/values/value';
import { runInFrames } from './all-frames';
import { inFrame, injectRuntime } from './inject';
import type { ScriptRoute } from './types';
import { DEFAULT_TIMEOUT_MS, type FrameResult, type ScriptOptions } from './types';

const QUIET_MS = 500;
const MAX_SETTLE_MS = 10_000;

const reportOf = (tabId: number): Promise<Report | null> =>
  send('weight.report', { tabId }).catch(logged('Reading the tab’s report for an action', null));

/** The report once the requests that began after `before` have ended, or as it stands when the time is up. */
async function settledReport(
  tabId: number,
  before: Report | null,
  waitMs: number,
  signal?: AbortSignal,
): Promise<Report | null> {
  const deadline = Date.now() + waitMs;
  let bytes = -1;
  for (;;) {
    const report = await reportOf(tabId);
    if (!before || !report || Date.now() > deadline || signal?.aborted) return report;
    const open = addedRequests(before, report).some(({ state }) => state === 'open');
    if (!open && report.totals.transferBytes === bytes) return report;
    bytes = report.totals.transferBytes;
    await sleep(QUIET_MS);
  }
}

/** Runs a built-in action. Gives a table or an error for each frame, and never throws. */
export async function runAction(
  tabId: number,
  action: ActionName,
  options: ScriptOptions = {},
): Promise<FrameResult[]> {
  const { timeoutMs = DEFAULT_TIMEOUT_MS, signal } = options;
  const { bytes } = ACTIONS[action];
  const before = bytes ? await reportOf(tabId) : null;
  const withBytes = async (table: ActionTable): Promise<ActionTable> =>
    bytes === 'rows'
      ? withRowBytes(action === 'oversized-images' ? withoutVectors(table, before) : table, before)
      : withAddedBytes(
          table,
          before,
          await settledReport(tabId, before, Math.min(MAX_SETTLE_MS, timeoutMs / 2), signal),
        );
  // Added bytes belong to the whole tab, so counting them in every frame would count them many times.
  const allFrames = bytes !== 'added' && options.allFrames;
  return runInFrames(
    tabId,
    { ...options, allFrames },
    {
      route: (id) => scriptingRoute(action, id, timeoutMs),
      needsPage: true,
      // Added bytes are counted from a report that only the popup had.
      canRejoin: bytes !== 'added',
      async finish(ending) {
        if (ending.ok && ending.cut) return { ok: false, error: errorValue('RangeError', CUT_NOTICE) };
        return ending.ok && bytes
          ? { ...ending, value: new Encoder().value(await withBytes(tableOf(ending.value))) }
          : ending;
      },
    },
  );
}

/** Built-in actions: the bundled runtime, then a small async function that calls into it. */
const scriptingRoute = (action: ActionName, id: string, timeoutMs: number): ScriptRoute => ({
  name: 'scripting',
  async start({ frame, signal }) {
    await injectRuntime(frame);
    signal.throwIfAborted();
    return inFrame(frame, async (...args) => globalThis.weighbridgeRuntime.run(...args), action, id, timeoutMs);
  },
});
