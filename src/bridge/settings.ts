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
 * Format 2 lets a budget name a host, and format 3 a device and whole path segments. An older budget names none of them,
 * and so applies as widely as before. The number rises so that an older release refuses the new ones, and does not apply
 * them too widely.
 */
export const budgetStore = defineStore<Budget[]>('budgets', [], [(formatOne) => formatOne, (formatTwo) => formatTwo]);
