import type { ComponentChildren, JSX } from 'preact';

interface Props {
  title: string;
  text: string;
  /** The way on, usually a button. */
  children?: ComponentChildren;
}

export function EmptyState({ title, text, children }: Props): JSX.Element {
  return (
    <div class="empty-state">
      <h2>{title}</h2>
      <p class="muted">{text}</p>
      {children}
    </div>
  );
}
