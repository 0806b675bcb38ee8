import type { JSX } from 'preact';
import { errorText, framesIn } from '../../../core/values/preview';
import type { ErrorValue } from '../../../core/values/value';
import { Notice } from '../../../ui/Notice';
import { CopyButton } from './CopyButton';
import { ValueTree } from './ValueTree';

const SHOWN_LENGTH = 5000;

export function ErrorResult({ error }: { error: ErrorValue }): JSX.Element {
  const { name, message, stack, entries } = error;
  // The runner's own errors are whole sentences, and have neither a stack nor members.
  if (!stack && !entries.length) {
    return <Notice tone={name === 'AbortError' ? 'plain' : 'warn'}>{message.slice(0, SHOWN_LENGTH) || name}</Notice>;
  }
  return (
    <Notice tone="bad">
      <div class="result-head">
        <strong>{`${name}: ${message}`.slice(0, SHOWN_LENGTH)}</strong>
        <CopyButton text={() => errorText(error)} />
      </div>
      <div class="value mono">
        {framesIn(stack).map((frame, i) => (
          <div key={i}>{frame.trim()}</div>
        ))}
        {entries.slice(0, 100).map(([key, value]) => (
          <ValueTree key={key} label={key} value={value} />
        ))}
      </div>
    </Notice>
  );
}
