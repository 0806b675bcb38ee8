import type { ComponentChildren, JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { routes } from '../bridge/report-routes';
import { plainText } from '../core/formats/plain-text';
import { EmptyState } from '../ui/EmptyState';

interface Props {
  title: string;
  subtitle?: ComponentChildren;
  /** Keeps the title out of the tab, and so out of Chrome's own history. */
  secret?: boolean;
  /** The page's actions. */
  children?: ComponentChildren;
}

export function PageHeading({ title, subtitle, secret, children }: Props): JSX.Element {
  useEffect(() => {
    document.title = `${secret ? 'Report' : plainText(title, 80)} · Weighbridge`;
  }, [title, secret]);
  return (
    <div class="page-heading">
      <div>
        <h1 class="ellipsis">{plainText(title)}</h1>
        <div class="muted">{subtitle}</div>
      </div>
      <div class="row">{children}</div>
    </div>
  );
}

/** Stands in for a view that is still loading, or that could not be. */
export function Pending({ error }: { error: string | undefined }): JSX.Element {
  if (!error) return <p class="loading muted">Loading…</p>;
  return (
    <EmptyState title="Nothing to show" text={error}>
      <a class="button" href={routes.history}>
        Go to the history
      </a>
    </EmptyState>
  );
}
