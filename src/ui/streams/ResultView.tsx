import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Fact, Image, TaskView } from '../../core/streams/define';
import { saveFile } from '../save-file';
import { ResultTable } from './ResultTable';

function FactRow({ fact: { label, value, code } }: { fact: Fact }): JSX.Element {
  const [copied, setCopied] = useState(false);
  const copy = (): Promise<void> => navigator.clipboard.writeText(value).then(() => setCopied(true));
  return (
    <>
      <dt class="muted">{label}</dt>
      <dd>
        {code ? <code>{value}</code> : value}
        {code && (
          <button
            type="button"
            class="button small quiet"
            aria-label={`Copy ${label}`}
            onClick={copy}
            onBlur={() => setCopied(false)}
          >
            {copied ? 'Copied' : 'Copy'}
          </button>
        )}
      </dd>
    </>
  );
}

function PageImage({ image }: { image: Image }): JSX.Element {
  // Each update brings a new handle to the same image, so only the first is used.
  const [url] = useState(() => URL.createObjectURL(image.blob));
  useEffect(() => () => URL.revokeObjectURL(url), [url]);
  return (
    <li>
      <img src={url} alt={image.label} loading="lazy" />
      <button type="button" class="button small quiet" onClick={() => saveFile(image.fileName, image.blob)}>
        Save {image.label.toLowerCase()}
      </button>
    </li>
  );
}

/** The headline, and if `open` the facts that go with it. */
export function ResultHeadline({ view, open }: { view: TaskView; open: boolean }): JSX.Element {
  const { headline, answer, noMatch, facts = [] } = view;
  return (
    <>
      <p class={`stream-headline ${noMatch ? '' : (answer ?? '')}`}>{headline}</p>
      {open && facts.length > 0 && (
        <dl class="stream-facts">
          {facts.map((fact) => (
            <FactRow key={fact.label} fact={fact} />
          ))}
        </dl>
      )}
    </>
  );
}

export function Details({
  view: { tables = [], images = [] },
  subject,
}: {
  view: TaskView;
  subject: string;
}): JSX.Element {
  return (
    <>
      {tables.map((table, i) => (
        <ResultTable key={i} table={table} subject={subject} />
      ))}
      {images.length > 0 && (
        <ul class="stream-images">
          {images.map((image) => (
            <PageImage key={image.label} image={image} />
          ))}
        </ul>
      )}
    </>
  );
}
