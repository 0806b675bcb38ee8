import './preview.css';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { readBody } from '../../bridge/inspection';
import { textOf } from '../../core/body';
import { plainText } from '../../core/formats/plain-text';
import type { BodyMatch, HeldResponse } from '../../core/inspect/held';
import type { RequestRow } from '../../core/report/report';
import { EmptyState } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { useLoaded } from '../../ui/report/use-loaded';
import { Switch } from '../Tabs';
import { BodyWindow } from './BodyWindow';
import { FontPreview } from './FontPreview';
import { ImagePreview } from './Images';
import { NotInMemory } from './inspecting';
import { JsonTree, parsePreview } from './JsonTree';
import { useResponse, useShownReport } from './shown-report';

/** A tree or an SVG picture needs the whole body at once. A larger one is shown as text, through a window. */
const MAX_WHOLE_BYTES = 5e6;

type Body = NonNullable<HeldResponse['body']>;
type Form = 'Tree' | 'Image' | 'Font' | 'Text' | 'Hex';

interface Props {
  row: RequestRow;
  body: Body;
}

/** The ways to show a body, the best first. Markup is only ever text, or the source of an `<img>`. */
function formsOf({ kind, mimeType, bytes }: Body): [Form, ...Form[]] {
  if (kind === 'image' || kind === 'font') return [kind === 'image' ? 'Image' : 'Font', 'Hex'];
  if (kind === 'binary') return ['Hex'];
  if (bytes > MAX_WHOLE_BYTES) return ['Text'];
  return kind === 'json' ? ['Tree', 'Text'] : mimeType === 'image/svg+xml' ? ['Image', 'Text'] : ['Text'];
}

function JsonPreview({ row, body }: Props): JSX.Element | null {
  const { report } = useShownReport();
  const { value, error } = useLoaded(
    async () => [parsePreview(textOf(await readBody(report.id, row.id, 0, body.bytes), body.charset))],
    [report.id, row.id],
  );
  // What starts as JSON may be cut short, or hold a value on each line.
  if (error) return <BodyWindow row={row} bytes={body.bytes} form="text" />;
  return value ? (
    <div class="json mono">
      <JsonTree value={value[0]} />
    </div>
  ) : null;
}

function BodyPreview({ row, body, match }: Props & { match: BodyMatch | undefined }): JSX.Element {
  const forms = formsOf(body);
  const [form, setForm] = useState(match ? (forms.at(-1) as Form) : forms[0]);
  return (
    <>
      {forms.length > 1 && (
        <div class="preview-forms">
          <Switch options={forms} value={form} onChange={setForm} />
        </div>
      )}
      {form === 'Tree' && <JsonPreview row={row} body={body} />}
      {form === 'Image' && <ImagePreview row={row} body={body} />}
      {form === 'Font' && <FontPreview row={row} bytes={body.bytes} />}
      {form === 'Text' && <BodyWindow row={row} bytes={body.bytes} form="text" match={match} />}
      {form === 'Hex' && <BodyWindow row={row} bytes={body.bytes} form="hex" match={match} />}
    </>
  );
}

export function Preview({ row, match }: { row: RequestRow; match: BodyMatch | undefined }): JSX.Element | null {
  const { report } = useShownReport();
  const { value: response, error } = useResponse(row);
  if (error) return <Notice tone="bad">{error}</Notice>;
  if (response === undefined) return null;
  if (response?.body?.bytes) return <BodyPreview key={match?.offset} row={row} body={response.body} match={match} />;
  if (row.skipped) return <EmptyState title="No preview" text={plainText(row.skipped.message, 1000)} />;
  const empty = row.decodedBytes === 0 || row.redirectUrl || (response && report.inspection?.state !== 'running');
  return empty ? <EmptyState title="No body" text="This response has nothing to show." /> : <NotInMemory />;
}
