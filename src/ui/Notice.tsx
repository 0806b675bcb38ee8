import type { ComponentChildren, JSX } from 'preact';

interface Props {
  tone?: 'plain' | 'good' | 'warn' | 'bad';
  children: ComponentChildren;
}

export function Notice({ tone = 'plain', children }: Props): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      {children}
    </div>
  );
}
