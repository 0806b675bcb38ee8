import type { JSX } from 'preact';
import type { RequestRow } from '../../core/weight/report';

export interface RequestTasksProps {
  request: RequestRow;
  /** The tab that made the request, while it is still open. */
  tabId?: number | undefined;
}

/** The stream tasks that suit one request, each a click away, with the progress and result of the one started. */
export function RequestTasks(_props: RequestTasksProps): JSX.Element | null {
  return null;
}
