// Reads a large report and works out its findings off the main thread, and hands both over in small pieces.
import { loadReport } from '../bridge/history';
import { joinLog } from '../bridge/log';
import { failureOf, type Outcome } from '../core/errors';
import type { Saving } from '../core/findings/define';
import { type Findings, findingsOf } from '../core/findings/findings';
import type { Report, RequestRow } from '../core/report/report';

const ROWS_A_PIECE = 1000;
const SAVINGS_A_PIECE = 4000;

/** The answer to each message. The findings come with no savings, which follow and name their rows by index. */
export type Piece =
  | { heading: Report }
  | { rows: RequestRow[] }
  | { findings: Findings }
  | { finding: number; savings: (Omit<Saving, 'row'> & { row: number })[] }
  | null;

/** `source` is the id of a stored report, or a report whose findings alone are wanted. */
async function* piecesOf(source: string | Report): AsyncGenerator<Piece, null> {
  const report = typeof source === 'string' ? await loadReport(source) : source;
  if (!report) return null;
  const { requests } = report;
  if (report !== source) {
    yield { heading: { ...report, requests: [] } };
    for (let at = 0; at < requests.length; at += ROWS_A_PIECE) yield { rows: requests.slice(at, at + ROWS_A_PIECE) };
  }
  const findings = findingsOf(report);
  yield { findings: { ...findings, ranked: findings.ranked.map((each) => ({ ...each, savings: [] })) } };
  const indexes = new Map(requests.map(({ id }, index) => [id, index]));
  for (const [finding, { savings }] of findings.ranked.entries()) {
    for (let at = 0; at < savings.length; at += SAVINGS_A_PIECE) {
      const some = savings.slice(at, at + SAVINGS_A_PIECE);
      yield { finding, savings: some.map((saving) => ({ ...saving, row: indexes.get(saving.row.id) as number })) };
    }
  }
  return null;
}

const answer = (outcome: Outcome<Piece>): void => postMessage(outcome);

let pieces: AsyncGenerator<Piece, null> | undefined;
addEventListener('message', ({ data }: MessageEvent<string | Report>) => {
  pieces ??= piecesOf(data);
  pieces.next().then(
    ({ value }) => answer({ ok: true, value }),
    (error: unknown) => answer(failureOf(error)),
  );
});

joinLog('report');
