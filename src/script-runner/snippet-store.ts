import browser from 'webextension-polyfill';
import { defineStore, type Store } from '../bridge/store';
import type { Snippet } from '../core/scripts/snippet';

export const snippetStore = defineStore<Snippet[]>('snippets', []);

/** What is in the editor. */
export interface Draft extends Snippet {
  /** The saved snippet that it was opened from or last saved as. */
  savedAs: string | null;
  /** Whether the editor was showing, as against the actions. */
  showing: boolean;
}

export const EMPTY_DRAFT: Draft = { name: '', code: '', world: 'main', savedAs: null, showing: false };

type DraftStore = Pick<Store<Draft>, 'read' | 'write' | 'watch'>;

const INCOGNITO_KEY = 'incognito-draft';
const onDisk: DraftStore = defineStore<Draft>('drafts', EMPTY_DRAFT);
const inMemory: DraftStore = {
  read: async () =>
    ((await browser.storage.session.get(INCOGNITO_KEY))[INCOGNITO_KEY] as Draft | undefined) ?? EMPTY_DRAFT,
  write: (draft) => browser.storage.session.set({ [INCOGNITO_KEY]: draft }),
  watch(listener) {
    const onChanged = ({ [INCOGNITO_KEY]: change }: Record<string, browser.Storage.StorageChange>): void => {
      if (change) listener((change.newValue ?? EMPTY_DRAFT) as Draft, (change.oldValue ?? EMPTY_DRAFT) as Draft);
    };
    browser.storage.session.onChanged.addListener(onChanged);
    return () => browser.storage.session.onChanged.removeListener(onChanged);
  },
};

export const draftStore = (incognito: boolean): DraftStore => (incognito ? inMemory : onDisk);
