import { useEffect, useRef, useState } from 'preact/hooks';

/** Chrome stops a page's navigations for a while once it has changed its history 200 times in 10 s. */
const PAUSE_MS = 150;

/** State that belongs to the tab's history entry, and so comes back after a reload, Back or Forward. */
export function useRemembered<Value>(key: string, initial: Value): [Value, (value: Value) => void] {
  const [value, setValue] = useState<Value>(() => history.state?.[key] ?? initial);
  const writtenAt = useRef(0);
  useEffect(() => {
    const { hash } = location;
    const write = (): void => {
      writtenAt.current = Date.now();
      if (location.hash === hash) history.replaceState({ ...history.state, [key]: value }, '');
    };
    const timer = setTimeout(write, Math.max(0, writtenAt.current + PAUSE_MS - Date.now()));
    return () => clearTimeout(timer);
  }, [key, value]);
  return [value, setValue];
}
