import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors';

/** Neither is set while the first load is under way. */
export interface Loaded<Value> {
  value?: Value;
  error?: string;
}

/** Loads a value again whenever `inputs` change or `watch` calls back, and shows the last one meanwhile. */
export function useLoaded<Value>(
  load: () => Promise<Value>,
  inputs: readonly unknown[],
  watch?: (reload: () => void) => () => void,
): Loaded<Value> {
  const [loaded, setLoaded] = useState<Loaded<Value>>({});
  useEffect(() => {
    let latest = 0;
    const reload = (): void => {
      const turn = ++latest;
      load().then(
        (value) => turn === latest && setLoaded({ value }),
        (error: unknown) => turn === latest && setLoaded({ error: messageOf(error) }),
      );
    };
    reload();
    const stop = watch?.(reload);
    return () => {
      latest++;
      stop?.();
    };
  }, inputs);
  return loaded;
}
