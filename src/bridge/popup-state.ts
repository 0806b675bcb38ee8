// What the popup shows, kept while it is closed. Session storage is memory, so none of this reaches the disk.

/** Whose state it is: a window's, whose popup and side panel share it, or that of a page opened with `?tab=`. */
export type StateOwner = number | string;

export interface StateChange {
  key: string;
  value: unknown;
}

/** A BroadcastChannel. A listener on the storage itself would also be sent every write of the recorders. */
export const STATE_CHANGES = 'popup-state';

export const stateKey = (owner: StateOwner, name: string): string => `popup:${owner}:${name}`;

/** One for all windows, so that it can be read before the window is known and delays no first paint. */
export const VIEW_KEY = stateKey('all', 'view');

/** The options with which the popup has asked the report page to record a first and a repeat visit. */
export const visitOptionsKey = (tabId: number): string => stateKey(`tab-${tabId}`, 'visit-options');

export const readState = async <Value>(key: string): Promise<Value | undefined> =>
  (await chrome.storage.session.get(key))[key] as Value | undefined;

/** A channel does not receive its own messages, so a writer who also listens passes the one that it listens on. */
export async function writeState(
  key: string,
  value: unknown,
  channel = new BroadcastChannel(STATE_CHANGES),
): Promise<void> {
  channel.postMessage({ key, value } satisfies StateChange);
  await chrome.storage.session.set({ [key]: value });
}

export async function forgetState(owner: StateOwner): Promise<void> {
  const keys = await chrome.storage.session.getKeys();
  await chrome.storage.session.remove(keys.filter((key) => key.startsWith(stateKey(owner, ''))));
}

/** The form of the Streams view, which the right-click entry fills in too. */
export interface KeptJobForm {
  open: boolean;
  addresses: string[];
  /** What the user has chosen. The rest follows the payload's type. */
  chosen: { tasks?: string[]; via?: string[]; options?: Record<string, string | boolean> };
  more: boolean;
  /** A job was started with the folded choices, which then last only as long as its sources do. */
  used?: boolean;
}

export const JOB_FORM = 'job-form';
export const EMPTY_JOB_FORM: KeptJobForm = { open: false, addresses: [], chosen: {}, more: false };
