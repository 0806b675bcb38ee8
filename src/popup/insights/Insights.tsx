import type { JSX } from 'preact';
import type { Tab } from '../tab';

export interface InsightsProps {
  tab: Tab;
  /** Changes whenever the tab's report does, up to several times a second while a page loads. */
  revision: string;
  /** An exact recording is under way. */
  recording: boolean;
}

/** The part of the Weight view that needs the whole report: budget, top findings, and the ways to the report page. */
export function Insights(_props: InsightsProps): JSX.Element | null {
  return null;
}
