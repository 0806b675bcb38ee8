import browser from 'webextension-polyfill';

export interface Store<Value> {
  read(): Promise<Value>;
  write(value: Value): Promise<void>;
  /** Reads, changes and writes under a lock that every extension context shares. */
  update(change: (value: Value) => Value): Promise<Value>;
  /** Calls back on every write, from any context. Returns the function that stops it. */
  watch(listener: (value: Value, before: Value) => void): () => void;
}

interface Stored {
  formatVersion: number;
  value: unknown;
}

/**
 * One versioned value in `storage.local`. `migrations[n]` turns format n + 1 into n + 2, so the current format is
 * `migrations.length + 1`. Data from a newer release is refused and left as it is.
 */
export function defineStore<Value>(
  key: string,
  initial: Value,
  migrations: readonly ((old: unknown) => unknown)[] = [],
): Store<Value> {
  const formatVersion = migrations.length + 1;
  const open = (stored: Stored | undefined): Value => {
    if (!stored) return initial;
    if (stored.formatVersion > formatVersion) {
      throw new Error(`The saved ${key} come from a newer Weighbridge. Update the extension to open them.`);
    }
    return migrations.slice(stored.formatVersion - 1).reduce((value, migrate) => migrate(value), stored.value) as Value;
  };
  const read = async (): Promise<Value> => open((await browser.storage.local.get(key))[key] as Stored | undefined);
  const update = (change: (value: Value) => Value): Promise<Value> =>
    navigator.locks.request(`store:${key}`, async () => {
      const value = change(await read());
      await browser.storage.local.set({ [key]: { formatVersion, value } });
      return value;
    });
  return {
    read,
    update,
    write: async (value) => void (await update(() => value)),
    watch(listener) {
      const onChanged = (changes: Record<string, browser.Storage.StorageChange>): void => {
        const change = changes[key];
        if (change) listener(open(change.newValue as Stored | undefined), open(change.oldValue as Stored | undefined));
      };
      browser.storage.local.onChanged.addListener(onChanged);
      return () => browser.storage.local.onChanged.removeListener(onChanged);
    },
  };
}
