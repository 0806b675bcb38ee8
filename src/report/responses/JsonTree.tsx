import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { formatCount } from '../../core/units';
import { useFirst } from '../use-first';

const MAX_STRING_LENGTH = 2000;

/** A number as the file wrote it, since one with many digits would be rounded. */
class Written {
  constructor(readonly source: string) {}
}

/** Throws if the text is not one JSON value. */
export const parsePreview = (text: string): unknown =>
  JSON.parse(text, (_key, value: unknown, context?: { source: string }) =>
    typeof value === 'number' && context && context.source !== String(value) ? new Written(context.source) : value,
  );

function Leaf({ value }: { value: unknown }): JSX.Element {
  if (typeof value !== 'string')
    return <span class="tok-number">{value instanceof Written ? value.source : String(value)}</span>;
  const left = value.length - MAX_STRING_LENGTH;
  return (
    <>
      <span class="tok-string">{JSON.stringify(value.slice(0, MAX_STRING_LENGTH))}</span>
      {left > 0 && <span class="muted"> and {formatCount(left, 'more character')}</span>}
    </>
  );
}

function Members({ of, keys }: { of: object; keys: string[] }): JSX.Element {
  const [shown, more] = useFirst(keys, 100);
  return (
    <div class="members">
      {shown.map((key) => (
        <JsonTree key={key} name={key} value={(of as Record<string, unknown>)[key]} />
      ))}
      {more}
    </div>
  );
}

/** Members are drawn only once their parent is opened. The root, which has no name, starts open. */
export function JsonTree({ value, name }: { value: unknown; name?: string }): JSX.Element {
  const [open, setOpen] = useState(name === undefined);
  const branch = typeof value === 'object' && !(value instanceof Written) ? value : null;
  const keys = useMemo(() => Object.keys(branch ?? {}), [branch]);
  const label = name !== undefined && <span class="tok-keyword">{name.slice(0, MAX_STRING_LENGTH)}: </span>;
  if (!branch) {
    return (
      <div class="leaf">
        {label}
        <Leaf value={value} />
      </div>
    );
  }
  const inside = Array.isArray(branch)
    ? `[${formatCount(keys.length, 'item')}]`
    : `{${keys.slice(0, 8).join(', ').slice(0, 200)}${keys.length > 8 ? ', …' : ''}}`;
  return (
    <details open={open} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary class="ellipsis">
        {label}
        <span class="muted">{inside}</span>
      </summary>
      {open && <Members of={branch} keys={keys} />}
    </details>
  );
}
