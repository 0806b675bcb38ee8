import { useRef, useState } from 'preact/hooks';

/** The longest gap of a double click, by the systems' defaults. */
const REST_MS = 500;

/**
 * For a button that turns into its own opposite, as Start does into Stop: it takes no second press for a moment. Gives
 * the button's props. It is not disabled, since that would take the focus away.
 */
export function useBriefRest(press: () => void): { onClick(): void; 'aria-disabled': boolean } {
  const isResting = useRef(false);
  const [shown, show] = useState(false);
  const rest = (resting: boolean): void => {
    isResting.current = resting;
    show(resting);
  };
  function onClick(): void {
    if (isResting.current) return;
    rest(true);
    setTimeout(() => rest(false), REST_MS);
    press();
  }
  return { onClick, 'aria-disabled': shown };
}
