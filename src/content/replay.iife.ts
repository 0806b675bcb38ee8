// Scrolls a replayed page screen by screen, and brings it to rest for each screenshot.
import { sleep } from '../core/sleep';
import type { Box, ReplayPage } from '../core/trial/replay';
import { allElements } from './actions/elements';
import { findScrollers, type Scroller } from './actions/scrollers';

const LONGEST_WAIT_MS = 3000;
/** The next screen repeats this share of the last, which a fixed header may have covered. */
const OVERLAP = 0.1;
const MAX_BOXES = 2000;

let scrollers: Scroller[] | undefined;

const nextFrames = (): Promise<unknown> =>
  Promise.race([new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))), sleep(500)]);

const screenSize = (): [number, number] => [visualViewport?.width ?? innerWidth, visualViewport?.height ?? innerHeight];

/** An image that has not loaded may have no size yet, and is in view all the same. */
function isInView(element: Element): boolean {
  const [across, down] = screenSize();
  return [...element.getClientRects()].some(
    ({ left, top, right, bottom }) => top <= down && bottom >= 0 && left <= across && right >= 0,
  );
}

function boxOf(element: Element): Box {
  const { left, top, width, height } = element.getBoundingClientRect();
  const [across, down] = screenSize();
  return [left / across, top / down, width / across, height / down];
}

const drawsImage = (element: Element): boolean =>
  /^(img|image|video|canvas|iframe|object|embed|input|use)$/.test(element.localName) ||
  [null, '::before', '::after'].some((part) => {
    const { backgroundImage, maskImage, borderImageSource, content } = getComputedStyle(element, part);
    return `${backgroundImage}${maskImage}${borderImageSource}${content}`.includes('url(');
  });

function stopMotion(elements: Element[]): void {
  for (const animation of document.getAnimations()) {
    if (animation.timeline !== document.timeline) continue;
    if (animation.playbackRate && Number.isFinite(animation.effect?.getComputedTiming().endTime)) animation.finish();
    else {
      animation.pause();
      animation.currentTime = 0;
    }
  }
  for (const video of elements.filter((element) => element instanceof HTMLVideoElement && !element.paused)) {
    (video as HTMLVideoElement).pause();
    (video as HTMLVideoElement).currentTime = 0;
  }
}

const page: ReplayPage = {
  async scroll(to) {
    if (to === 'top' || !scrollers) scrollers = findScrollers().scrollers.toReversed();
    if (to === 'top') for (const { element } of scrollers) element.scrollTo({ top: 0, behavior: 'instant' });
    const moved =
      to === 'next' &&
      scrollers.some(({ element, box }) => {
        const from = element.scrollTop;
        element.scrollBy({
          top: Math.round(Math.min(element.clientHeight, innerHeight) * (1 - OVERLAP)),
          behavior: 'instant',
        });
        if (element.scrollTop <= from) return false;
        if (box !== document.scrollingElement) box.scrollIntoView({ block: 'nearest', behavior: 'instant' });
        return true;
      });
    // The document is done before its panes, and must not go on again when a pane has brought it back up.
    while (
      to === 'next' &&
      scrollers[0] &&
      scrollers[0].element.scrollTop + scrollers[0].element.clientHeight >= scrollers[0].element.scrollHeight - 1 &&
      scrollers.length > 1
    )
      scrollers.shift();
    await nextFrames();
    return moved;
  },
  async rest() {
    const all = allElements();
    stopMotion(all);
    const images = all.filter((element) => element instanceof HTMLImageElement).filter(isInView);
    await Promise.race([
      Promise.allSettled([document.fonts.ready, ...images.map((image) => image.decode())]),
      sleep(LONGEST_WAIT_MS),
    ]);
    stopMotion(all);
    await nextFrames();
    const boxes = all.filter((element) => isInView(element) && drawsImage(element)).map(boxOf);
    return boxes.slice(0, MAX_BOXES);
  },
};

globalThis.weighbridgeReplay ??= page;
