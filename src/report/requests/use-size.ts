import type { RefObject } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

/** An element's inner width and height, kept up to date. */
export function useSize(element: RefObject<HTMLElement | null>): [width: number, height: number] {
  const [size, setSize] = useState<[number, number]>([0, 0]);
  useLayoutEffect(() => {
    const observed = element.current;
    if (!observed) return;
    const observer = new ResizeObserver(() => setSize([observed.clientWidth, observed.clientHeight]));
    observer.observe(observed);
    return () => observer.disconnect();
  }, [element]);
  return size;
}
