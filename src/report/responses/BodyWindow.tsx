import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { readBody, readText } from '../../bridge/inspection';
import type { BodyMatch } from '../../core/inspect/held';
import type { RequestRow } from '../../core/report/report';
import { formatWhole } from '../../core/units';
import { Notice } from '../../ui/Notice';
import { useLoaded } from '../../ui/report/use-loaded';
import { hexText, languageOf, tokensOf } from './body-text';
import { useShownReport } from './shown-report';

const WINDOW_BYTES = { text: 32_000, hex: 4096 };
/** How much is shown before a match that the first window does not hold. */
const LEAD_BYTES = 2000;

interface Props {
  row: RequestRow;
  /** Of the whole body. */
  bytes: number;
  form: keyof typeof WINDOW_BYTES;
  match?: BodyMatch | undefined;
}

/** A window's text, cut where the match begins. */
type Pieces = [before: string, fromMatch?: string];

function Highlighted({ row, pieces, match }: Pick<Props, 'row' | 'match'> & { pieces: Pieces }): JSX.Element {
  return useMemo(() => {
    const [{ length: from }, fromMatch] = pieces;
    const to = from + (fromMatch === undefined ? 0 : (match?.match.length ?? 0));
    const tokens = tokensOf(pieces.join(''), languageOf(row), [from, to]);
    return (
      <>
        {tokens.map(({ text, classes, highlighted }) =>
          highlighted ? <mark>{text}</mark> : classes ? <span class={classes}>{text}</span> : text,
        )}
      </>
    );
  }, [pieces, match]);
}

/** A body as highlighted text or as hex. Only one window of it is ever in this page. */
export function BodyWindow({ row, bytes, form, match }: Props): JSX.Element {
  const { report } = useShownReport();
  const size = WINDOW_BYTES[form];
  const [offset, setOffset] = useState(match && match.offset > size - LEAD_BYTES ? match.offset - LEAD_BYTES : 0);
  const end = Math.min(bytes, offset + size);
  const { value, error } = useLoaded(async () => {
    if (form === 'hex') return hexText(await readBody(report.id, row.id, offset, size), offset);
    const cuts = match && match.offset >= offset && match.offset < end ? [match.offset] : [];
    return (await readText(report.id, row.id, [offset, ...cuts, end])) as Pieces;
  }, [report.id, row.id, offset, form]);
  const pre = useRef<HTMLPreElement>(null);
  useLayoutEffect(() => {
    // `scrollIntoView` would move the page too.
    const top = (pre.current?.querySelector('mark')?.offsetTop ?? 0) - 100;
    pre.current?.closest('[role=tabpanel]')?.scrollTo({ top });
  }, [value]);
  if (error) return <Notice tone="bad">{error}</Notice>;

  const moveTo = (wanted: number): void => setOffset(Math.max(0, wanted));
  return (
    <>
      <pre ref={pre} class={`body ${form}`}>
        {typeof value === 'object' ? <Highlighted row={row} match={match} pieces={value} /> : value}
      </pre>
      {bytes > size && (
        <div class="row window-bar">
          <span class="fine-print">
            Bytes {formatWhole(offset + 1)} to {formatWhole(end)} of {formatWhole(bytes)}
          </span>
          <input
            type="range"
            aria-label="Position in the body"
            max={Math.ceil(bytes / size) - 1}
            value={Math.round(offset / size)}
            onInput={({ currentTarget }) => moveTo(currentTarget.valueAsNumber * size)}
          />
          <button
            type="button"
            class="button small"
            data-repeats
            disabled={offset === 0}
            onClick={() => moveTo(offset - size)}
          >
            Previous
          </button>
          <button type="button" class="button small" data-repeats disabled={end === bytes} onClick={() => moveTo(end)}>
            Next
          </button>
        </div>
      )}
    </>
  );
}
