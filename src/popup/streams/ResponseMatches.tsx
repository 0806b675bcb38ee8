import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { isHeld, searchBodies, startInspection } from '../../bridge/inspection';
import { plainText } from '../../core/formats/plain-text';
import type { BodySearch } from '../../core/inspect/held';
import { countUnsearched, laterRequests } from '../../core/inspect/responses';
import type { Report } from '../../core/report/report';
import { requestName } from '../../core/report/words';
import type { Table } from '../../core/streams/define';
import { formatCount, formatWhole } from '../../core/units';
import { Notice } from '../../ui/Notice';
import { useLoaded } from '../../ui/report/use-loaded';
import { ResultTable } from '../../ui/streams/ResultTable';
import { useAttempt } from '../../ui/use-attempt';

/** Characters shown before a match, few enough for the match to be in view. */
const LEAD = 16;
const MORE_MATCHES = 200;

function tableOf({ files }: BodySearch, { requests }: Report): Table {
  const names = new Map(requests.map((row) => [row.id, requestName(row)]));
  const rows = files.flatMap(({ requestId, matches }) =>
    matches.map(({ line, before, match, after }) => [
      plainText(names.get(requestId) ?? '', 40),
      line.toLocaleString('en'),
      plainText(`${before.slice(-LEAD)}«${match}»${after}`),
    ]),
  );
  const cut = files.some(({ count, matches }) => count > matches.length);
  return { title: cut ? 'The first matches in each file' : 'Matches', columns: ['File', 'Line', 'Context'], rows };
}

/** The matches in all of a page's responses. It has them inspected first, if they are not in memory. */
export function ResponseMatches({ report, tabId, text }: { report: Report; tabId: number; text: string }): JSX.Element {
  const { id, inspection } = report;
  const [attempt, failure] = useAttempt();
  const [first, setFirst] = useState<number>();
  async function inspect(): Promise<void> {
    const hasLater = inspection?.state === 'done' && laterRequests(report).length > 0;
    if (hasLater || !(await isHeld(id))) await startInspection(tabId);
  }
  useEffect(() => void attempt(inspect), []);
  const { value: found, error } = useLoaded(
    async () => ((await isHeld(id)) ? searchBodies(id, text, { first }) : undefined),
    [inspection?.state, inspection?.done, first],
  );
  if (failure || error) return failure ?? <Notice tone="bad">{error}</Notice>;
  const count = found?.files.reduce((sum, file) => sum + file.count, 0) ?? 0;
  const running = !inspection || inspection.state === 'running';
  if (!found || (running && !count))
    return (
      <p class="muted" role="status">
        Searching…
      </p>
    );
  const unsearched = running ? 0 : countUnsearched(report, found);
  const cut = found.files.find((file) => file.count > file.matches.length);
  return (
    <div class="stream-matches">
      <p class="stream-headline">
        {count ? `${formatCount(count, 'match', 'matches')} in ${formatCount(found.files.length, 'file')}` : 'No match'}
      </p>
      <p class="muted" role="status">
        {formatCount(found.searched, 'response')} searched{running && ' so far'}
        {unsearched > 0 && `, ${formatWhole(unsearched)} not searched`}
      </p>
      {count > 0 && <ResultTable table={tableOf(found, report)} subject={`“${text}” in all responses`} />}
      {cut && (
        <button type="button" class="button small quiet" onClick={() => setFirst(cut.matches.length + MORE_MATCHES)}>
          Find more matches
        </button>
      )}
    </div>
  );
}
