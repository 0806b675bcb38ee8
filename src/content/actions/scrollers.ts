// Which parts of a page a user's wheel would move, and what keeps it from moving any.
import { unshadowed } from '../../core/values/unshadowed';
import { allElements, lineageOf } from './elements';

const DIALOGS = 'dialog, [role=dialog], [role=alertdialog], [aria-modal=true]';
/** A pane that covers less of the window than this is a menu or a list beside the content. */
const MAIN_SHARE = 0.25;

const rootOf = (page: Document): Element => page.scrollingElement ?? page.documentElement;
const hiddenHeight = (element: Element): number => element.scrollHeight - element.clientHeight;
const isShown = (element: Element): boolean =>
  element.checkVisibility({ visibilityProperty: true, opacityProperty: true });

/** The share of the window that an element covers, or would if it were scrolled to. */
const shareOf = ({ clientWidth, clientHeight }: Element): number =>
  (Math.min(clientWidth, innerWidth) * Math.min(clientHeight, innerHeight)) / (innerWidth * innerHeight || 1);

const isDialog = (element: Element): boolean => unshadowed(element).matches(DIALOGS);
const liesOverPage = (element: Element): boolean =>
  isDialog(element) || (element !== document.body && getComputedStyle(element).position === 'fixed');
const isWithin = (element: Element, test: (each: Element) => boolean): boolean => [...lineageOf(element)].some(test);

export interface Scroller {
  element: Element;
  /** Where it stands in this document: itself, or the frame that holds it. */
  box: Element;
}

function asPane(box: Element): Scroller | [] {
  const framed = box instanceof HTMLIFrameElement && box.contentDocument?.documentElement && box.contentDocument;
  const element = framed ? rootOf(framed) : box;
  const scrolls = hiddenHeight(element) > 1 && (framed || /auto|scroll/.test(getComputedStyle(box).overflowY));
  return scrolls && box !== rootOf(document) && isShown(box) ? { element, box } : [];
}

/** Whether the page cuts off what it holds, as it does while a dialog asks for consent. */
function isLocked(elements: Element[]): boolean {
  const cutsOff = (element: Element): boolean => element.scrollHeight - innerHeight > innerHeight / 2;
  const { body, documentElement } = document;
  if ([body, documentElement].some((element) => element && cutsOff(element))) return true;
  const isClipped = (element: Element): boolean =>
    cutsOff(element) && shareOf(element) > 0.5 && /hidden|clip/.test(getComputedStyle(element).overflowY);
  return elements.some((element) => isDialog(element) && isShown(element)) && elements.some(isClipped);
}

/**
 * The page's main panes, largest first, and then the document. Where neither has anything to scroll, the largest
 * part that has. `locked` is set where the page holds more than any of them can reach.
 */
export function findScrollers(): { scrollers: Scroller[]; locked: boolean } {
  const elements = allElements().map(unshadowed);
  const root = rootOf(document);
  const panes = elements.flatMap(asPane).sort((a, b) => shareOf(b.box) - shareOf(a.box));
  const main = panes.filter(({ box }) => shareOf(box) >= MAIN_SHARE && !isWithin(box, isDialog));
  if (hiddenHeight(root) > 1) return { scrollers: [...main, { element: root, box: root }], locked: false };
  const locked = main.every(({ box }) => isWithin(box, liesOverPage)) && isLocked(elements);
  return { scrollers: locked ? [] : main.length > 0 ? main : panes.slice(0, 1), locked };
}
