import * as v from 'valibot';
import type { SignInFields } from '../report/gathered';
import { askedUrl } from '../report/wrong-page';
import type { Gatherer } from './define';

const MAX_PATH_LENGTH = 2048;

/** Runs in each frame. A form that is hidden until a click, as in a site's menu, does not make a sign-in page. */
function readSignIn(): { asks: boolean; path: string; touched: boolean } {
  const isShown = (field: Element): boolean =>
    field.checkVisibility({ visibilityProperty: true }) && field.getBoundingClientRect().width > 0;
  // Some forms ask for the name first, and for the password on the next screen.
  const asks = (root: ParentNode): boolean =>
    [...root.querySelectorAll('input[type=password], input[autocomplete~=username]')].some(isShown) ||
    [...root.querySelectorAll('*')].some(({ shadowRoot }) => shadowRoot && asks(shadowRoot));
  // The rest of a fragment can hold a token.
  const route = /^#!?\/[\w/-]+/.exec(location.hash)?.[0] ?? '';
  return { asks: asks(document), path: location.pathname + route, touched: navigator.userActivation.hasBeenActive };
}

export const signIn: Gatherer<object, SignInFields> = {
  adds: { report: { passwordPath: v.optional(v.nullable(v.string())), movedFrom: v.optional(v.string()) } },
  isIn: ({ passwordPath }) => passwordPath !== undefined,
  whenMissing: 'Whether a page asks for a password can be read only from the open page.',
  async stop(report, page) {
    // What a recording found when it ended stands, whatever the user has opened since.
    if (report.visit !== 'unknown' && signIn.isIn(report)) return {};
    const redirected = askedUrl(report) !== report.url;
    const frames = await page.evaluate(readSignIn, redirected ? 'all' : 'top');
    const [top] = frames;
    if (!top) return {};
    // A user or a step that goes on to the sign-in page leaves the load as it was.
    const wasLedThere = (top.touched || report.conditions?.step) && top.path !== new URL(report.url).pathname;
    if (wasLedThere) return {};
    return { report: { passwordPath: frames.some(({ asks }) => asks) ? top.path.slice(0, MAX_PATH_LENGTH) : null } };
  },
};
