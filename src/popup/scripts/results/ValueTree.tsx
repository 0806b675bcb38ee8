import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { type Branch, isBranch, memberCount, membersOf, preview } from '../../../core/values/preview';
import type { Value } from '../../../core/values/value';
import { Paged } from './Paged';

const SHOWN_LENGTH = 5000;

interface Props {
  value: Value;
  label?: string;
  startOpen?: boolean;
}

function Members({ branch }: { branch: Branch }): JSX.Element {
  return (
    <div class="value-members">
      {branch.kind === 'error' && branch.stack && <ValueTree label="stack" value={branch.stack} />}
      <Paged total={memberCount(branch)}>
        {(count) =>
          membersOf(branch, count).map(([label, value], i) => <ValueTree key={i} label={label} value={value} />)
        }
      </Paged>
      {branch.omitted > 0 && <div class="muted">… {branch.omitted.toLocaleString('en')} more cut</div>}
    </div>
  );
}

export function ValueTree({ value, label, startOpen = false }: Props): JSX.Element {
  const [open, setOpen] = useState(startOpen);
  const name = label !== undefined && <span class="value-key">{label}: </span>;
  if (!isBranch(value) || !(memberCount(value) || value.kind === 'error')) {
    const kind = typeof value === 'object' ? (value?.kind ?? 'undefined') : typeof value;
    return (
      <div class="value-leaf">
        {name}
        <span data-kind={kind}>{preview(value, SHOWN_LENGTH)}</span>
      </div>
    );
  }
  return (
    <details open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary class="ellipsis">
        {name}
        {preview(value)}
      </summary>
      {open && <Members branch={value} />}
    </details>
  );
}
