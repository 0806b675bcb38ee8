// What tells a page that works from one that has broken: the errors that it throws, and how much text it shows.
import type { Protocol } from 'devtools-protocol';
import * as v from 'valibot';
import type { DebuggerTarget } from '../protocol';
import type { PageError, PageErrorFields, TextFields } from '../report/health';
import { withoutSecrets } from '../report/safe-url';
import type { Gatherer } from './define';

/** Different ones. A page that throws in a loop repeats itself. */
const MAX_ERRORS = 50;
const MAX_MESSAGE_LENGTH = 300;
/** Rejections that may yet be handled. */
const MAX_HELD = 1000;

type Thrown = Map<string, PageError & { at: number }>;

function errorOf({ exception, text, url, lineNumber, stackTrace }: Protocol.Runtime.ExceptionDetails): PageError {
  const described = exception?.description?.split(/\n\s+at /)[0] ?? String(exception?.value ?? text);
  const place = stackTrace?.callFrames[0] ?? { url, lineNumber };
  const address = place.url?.split(/[?#]/)[0]?.slice(0, MAX_MESSAGE_LENGTH);
  const message = withoutSecrets(described.slice(0, 20 * MAX_MESSAGE_LENGTH)).replace(/\s+/g, ' ');
  return {
    message: message.slice(0, MAX_MESSAGE_LENGTH),
    url: address ? withoutSecrets(address) : null,
    line: address ? place.lineNumber + 1 : null,
  };
}

/** What a frame from another site throws, such as an advertisement, differs on each load and breaks no page. */
const isWatched = ({ context }: DebuggerTarget): boolean => context === 'page' || context === 'worker';

export const pageErrors: Gatherer<object, PageErrorFields, Thrown | undefined> = {
  adds: {
    report: {
      pageErrors: v.optional(
        v.array(v.object({ message: v.string(), url: v.nullable(v.string()), line: v.nullable(v.number()) })),
      ),
    },
  },
  isIn: ({ pageErrors }) => pageErrors !== undefined,
  whenMissing: 'Only an exact recording sees the errors that a page throws.',
  start(session) {
    const thrown: Thrown = new Map();
    session.on('Runtime.exceptionThrown', ({ exceptionDetails, timestamp }, { id }) => {
      const error = errorOf(exceptionDetails);
      if (error.url?.startsWith('chrome-extension:')) return;
      thrown.set(`${id} ${exceptionDetails.exceptionId}`, { ...error, at: timestamp });
      // A page that throws without end must not push its first errors out.
      if (thrown.size > MAX_HELD) {
        const last = new Map([...thrown].map(([key, { message }]) => [message, key]));
        const kept = new Set([...last.values()].slice(0, MAX_HELD / 2));
        for (const key of thrown.keys()) if (!kept.has(key)) thrown.delete(key);
      }
    });
    // A rejection can get its handler late.
    session.on('Runtime.exceptionRevoked', ({ exceptionId }, { id }) => thrown.delete(`${id} ${exceptionId}`));
    session.inEveryTarget(
      (target) => isWatched(target) && target.send('Runtime.enable'),
      (target) => isWatched(target) && target.send('Runtime.disable'),
    );
    return thrown;
  },
  async stop({ startedAt }, _page, thrown) {
    if (!thrown) return {};
    // Chrome also tells of what the page that the tab showed before had thrown.
    const own = [...thrown.values()].filter(({ at }) => at >= startedAt);
    const distinct = new Map(own.map(({ message, url, line }) => [message, { message, url, line }]));
    return { report: { pageErrors: [...distinct.values()].slice(0, MAX_ERRORS) } };
  },
};

/** Runs in the page. `innerText` would leave out shadow trees, in which some apps have all their text. */
function readTextLength(): number {
  const MAX_NODES = 200_000;
  const roots: Node[] = [document];
  let [length, nodes] = [0, 0];
  for (const root of roots) {
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_ELEMENT | NodeFilter.SHOW_TEXT);
    while (walker.nextNode() && nodes++ < MAX_NODES) {
      const node = walker.currentNode;
      if (node instanceof Element && node.shadowRoot) roots.push(node.shadowRoot);
      const characters = node.nodeValue?.replace(/\s+/g, ' ').trim().length;
      const holder = node.parentElement ?? (root instanceof ShadowRoot ? root.host : null);
      if (characters && holder?.checkVisibility({ visibilityProperty: true })) length += characters;
    }
  }
  return length;
}

export const pageText: Gatherer<object, TextFields> = {
  adds: { report: { textLength: v.optional(v.pipe(v.number(), v.minValue(0))) } },
  isIn: ({ textLength }) => textLength !== undefined,
  whenMissing: 'A page’s text can be read only from the open page.',
  async collect(report, page) {
    // The first look is at the loaded page. Outside a recording, a look can come in the middle of a load.
    if (pageText.isIn(report) || report.visit === 'unknown') return {};
    const [textLength] = await page.evaluate(readTextLength, 'top');
    return typeof textLength === 'number' ? { report: { textLength } } : {};
  },
};
