import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { logged } from '../../../core/log';

const CONFIRM_MS = 1500;

export function CopyButton({ text }: { text(): string }): JSX.Element {
  const [label, setLabel] = useState('Copy');
  const copy = async (): Promise<void> => {
    setLabel(
      await navigator.clipboard.writeText(text()).then(() => 'Copied', logged('Copying a result', 'Could not copy')),
    );
    setTimeout(setLabel, CONFIRM_MS, 'Copy');
  };
  return (
    <button type="button" class="button quiet small" aria-live="polite" onClick={copy}>
      {label}
    </button>
  );
}
