/**
 * Makes a double click, or a key that is held down, press a button once. The second press would do the same twice, or hit
 * the button that has taken the first one's place. A button that is meant to be pressed in a run has `data-repeats`.
 */
export function ignoreRepeatedPresses(): () => void {
  const listening = new AbortController();
  const options = { capture: true, signal: listening.signal };
  const ignore = (event: Event): void => {
    if (!(event.target instanceof Element) || !event.target.closest('button:not([data-repeats])')) return;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener('click', (event) => event.detail > 1 && ignore(event), options);
  addEventListener('keydown', (event) => event.repeat && event.key === 'Enter' && ignore(event), options);
  return () => listening.abort();
}
