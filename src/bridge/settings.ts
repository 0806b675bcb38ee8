import type { Budget } from '../core/budgets/budget';
import { defineStore } from './store';

export interface Settings {
  /** Live mode is off everywhere. */
  paused: boolean;
  /** Host names of the pages on which it is off. */
  pausedSites: string[];
}

export const DEFAULT_SETTINGS: Settings = { paused: false, pausedSites: [] };

export const settingsStore = defineStore('settings', DEFAULT_SETTINGS);

export const pauseSiteOf = (url: string | undefined): string => URL.parse(url ?? '')?.hostname ?? '';

export const isPaused = ({ paused, pausedSites }: Settings, url: string | undefined): boolean =>
  paused || (pausedSites.length > 0 && pausedSites.includes(pauseSiteOf(url)));

/**
 * Format 2 lets a budget name a host. One of format 1 names none, and so applies everywhere as before. The number rose
 * so that an older release refuses these budgets, and does not apply one site's to all.
 */
export const budgetStore = defineStore<Budget[]>('budgets', [], [(formatOne) => formatOne]);
