import { useEffect, useRef, useState } from 'preact/hooks';
import {
  readState,
  STATE_CHANGES,
  type StateChange,
  type StateOwner,
  stateKey,
  writeState,
} from '../bridge/popup-state';

export async function currentOwner(): Promise<StateOwner> {
  const tabId = new URLSearchParams(location.search).get('tab');
  return tabId ? `tab-${tabId}` : ((await chrome.windows.getCurrent()).id ?? 0);
}

/**
 * State that comes back when the popup is opened again, and that the side panel shares. It is `undefined` until it has
 * been read. Each change is written at once, because a popup closes without warning.
 */
export function useKept<Value>(name: string, initial: Value): [Value | undefined, (value: Value) => void] {
  const [value, setValue] = useState<Value>();
  const write = useRef<(next: Value) => void>(() => {});
  useEffect(() => {
    const channel = new BroadcastChannel(STATE_CHANGES);
    void currentOwner().then(async (owner) => {
      const key = stateKey(owner, name);
      // Where the storage is full, a stale value must not come back in place of this one.
      write.current = (next) => void writeState(key, next, channel).catch(() => chrome.storage.session.remove(key));
      channel.onmessage = ({ data }: MessageEvent<StateChange>) => data.key === key && setValue(data.value as Value);
      const stored = await readState<Value>(key);
      setValue((newer) => newer ?? stored ?? initial);
    });
    return () => channel.close();
  }, [name]);
  return [
    value,
    (next) => {
      setValue(next);
      write.current(next);
    },
  ];
}
