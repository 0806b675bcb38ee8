import { type ComponentChildren, type JSX, toChildArray } from 'preact';

interface Props {
  tone?: 'plain' | 'good' | 'warn' | 'bad';
  children: ComponentChildren;
}

/** Messages serve the command too, and name its flag in brackets after the control, as in "Key (--key)". */
export const withoutFlags = (message: string): string => message.replace(/ \(--[a-z][^()]*\)/g, '');

export function Notice({ tone = 'plain', children }: Props): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      {toChildArray(children).map((child) => (typeof child === 'string' ? withoutFlags(child) : child))}
    </div>
  );
}
