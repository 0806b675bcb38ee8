// Requests of service workers and shared workers name no tab, only the origin that made them.
import browser from 'webextension-polyfill';
import { logged } from '../../core/log';

const KEY = 'tab-origins';
const MAX_ORIGINS = 100;

/** The origins of each tab's frames, with the tab that navigated last at the end. */
let origins = new Map<number, string[]>();

export async function restoreOrigins(): Promise<void> {
  origins = new Map((await browser.storage.session.get(KEY))[KEY] as [number, string[]][] | undefined);
}

function save(): void {
  browser.storage.session.set({ [KEY]: [...origins] }).catch(logged('Storing the origins of tabs'));
}

/** `replace` forgets the tab's earlier frames. */
export function noteOrigin(tabId: number, url: string, replace: boolean): void {
  const origin = /^https?:/.test(url) ? new URL(url).origin : '';
  const before = origins.get(tabId) ?? [];
  const isLatest = [...origins.keys()].at(-1) === tabId;
  if (isLatest && before.includes(origin) && (!replace || before.length === 1)) return;
  origins.delete(tabId);
  origins.set(tabId, replace ? [origin] : [...new Set([...before, origin])].slice(-MAX_ORIGINS));
  save();
}

export function forgetOrigins(tabId: number): void {
  if (origins.delete(tabId)) save();
}

/** The tabs that a worker may be working for, likeliest last. */
export const tabsOf = (initiator: string | undefined): number[] =>
  [...origins].filter(([, list]) => initiator && list.includes(initiator)).map(([tabId]) => tabId);
