import { DEFAULT_TIMEOUT_MS } from '../../script-runner/run';

export const SCOPES = {
  frame: 'This page',
  frames: 'This page and its frames',
  window: 'Tabs in this window',
  site: 'Tabs of this site',
} as const;

/** Where and how a script runs. It is never saved, so that a later run cannot reach other tabs by surprise. */
export interface Target {
  scope: keyof typeof SCOPES;
  /** Tabs of the scope that the user has unticked. */
  skipped: readonly number[];
  timeoutSeconds: number;
  limit: number;
  intervalMs: number;
}

export const DEFAULT_TARGET: Target = {
  scope: 'frame',
  skipped: [],
  timeoutSeconds: DEFAULT_TIMEOUT_MS / 1000,
  limit: 4,
  intervalMs: 0,
};

export const spansTabs = (scope: Target['scope']): scope is 'window' | 'site' => scope === 'window' || scope === 'site';
