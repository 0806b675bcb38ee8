import type { JSX } from 'preact';
import { plainText } from '../../core/formats/plain-text';
import { Notice } from '../../ui/Notice';
import type { Importing } from './use-import';

export function ImportStatus({ reading, errors = [], remark, cancel }: Importing): JSX.Element {
  return (
    <>
      {reading && (
        <Notice>
          <div class="row">
            <span class="ellipsis">Reading {plainText(reading.name)}</span>
            <progress max={100} value={reading.percent} aria-label="Import" />
            <button type="button" class="button small" onClick={cancel}>
              Cancel
            </button>
          </div>
        </Notice>
      )}
      {errors.map((error) => (
        <Notice key={error} tone="bad">
          {plainText(error, 800)}
        </Notice>
      ))}
      {remark && <Notice tone="good">{remark}</Notice>}
    </>
  );
}
