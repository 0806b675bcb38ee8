import type { FunctionComponent } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../core/errors';
import { Notice } from './Notice';

/** A component whose code is fetched after it is first painted, so that it costs the first paint nothing. */
export function lazy<Props extends object>(load: () => Promise<FunctionComponent<Props>>): FunctionComponent<Props> {
  let Loaded: FunctionComponent<Props> | undefined;
  return function Lazy(props) {
    const [outcome, setOutcome] = useState<{ error?: string }>({});
    useEffect(() => {
      if (Loaded) return;
      load().then(
        (component) => {
          Loaded = component;
          setOutcome({});
        },
        (error: unknown) => setOutcome({ error: messageOf(error) }),
      );
    }, []);
    if (outcome.error)
      return <Notice tone="bad">This part did not load ({outcome.error}). Close it and try again.</Notice>;
    return Loaded ? <Loaded {...props} /> : <div aria-busy="true" />;
  };
}
