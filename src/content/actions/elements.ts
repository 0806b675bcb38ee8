import { unshadowed } from '../../core/values/unshadowed';

const OUTLINE_MS = 2500;

/** By the selector that a result gave them, so that a change in the page cannot make it mean another element. */
const named = new Map<string, WeakRef<Element>>();

export const shadowOf = (element: Element): ShadowRoot | null =>
  element instanceof HTMLElement ? chrome.dom.openOrClosedShadowRoot(element) : null;

/** Every element, those in shadow trees included. A parent comes before its children. */
export function allElements(root: ParentNode = document): Element[] {
  return [...root.querySelectorAll('*')].flatMap((element) => {
    const shadow = shadowOf(element);
    return shadow ? [element, ...allElements(shadow)] : element;
  });
}

/** The element, then its ancestors in the same tree. */
export function* lineageOf(element: Element): Generator<Element> {
  for (let node: Element | null = element; node; node = unshadowed(node).parentElement) yield node;
}

function step(element: Element): string {
  const { localName, parentNode } = unshadowed(element);
  const siblings = parentNode ? [...unshadowed(parentNode).children] : [];
  const twins = siblings.filter((sibling) => unshadowed(sibling).localName === localName);
  return `${CSS.escape(localName)}${twins.length > 1 ? `:nth-of-type(${twins.indexOf(element) + 1})` : ''}`;
}

function selectorOf(element: Element): string {
  const root = unshadowed(element).getRootNode() as Document | ShadowRoot;
  const steps: string[] = [];
  for (const node of lineageOf(element)) {
    const id = unshadowed(node).getAttribute('id');
    const unique = id && root.getElementById?.(id) === node;
    steps.unshift(unique ? `#${CSS.escape(id)}` : step(node));
    if (unique || node === document.body || node === document.head) break;
  }
  return `${root instanceof ShadowRoot ? `${selectorOf(root.host)} >>> ` : ''}${steps.join(' > ')}`;
}

/** The element's selector, by which it can later be outlined. */
export function nameElement(element: Element): string {
  const selector = selectorOf(element);
  named.set(selector, new WeakRef(element));
  return selector;
}

/** An animation needs no change to the page's DOM or styles, and no CSP forbids it. */
export function outline(selector: string): boolean {
  const found = named.get(selector)?.deref();
  const element = found && unshadowed(found);
  if (!element?.isConnected || !element.getClientRects().length) return false;
  element.scrollIntoView({ block: 'center', inline: 'nearest', behavior: 'instant' });
  const frame = { outline: '4px solid #e91e63', outlineOffset: '-2px' };
  element.animate([frame, frame], OUTLINE_MS);
  return true;
}
