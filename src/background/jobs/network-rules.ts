// What `fetch` cannot do for a job, a network rule can. Each job tags its requests with a secret URL fragment, which
// survives redirects and reaches no server, and its rules match only that.

const FIRST_RULE_ID = 1_000_000_000;
const RULE_ID_RANGE = 500_000_000;

export function referrerOf(address = ''): string | null {
  if (!/^https?:/.test(address)) return null;
  const { origin, pathname, search } = new URL(address);
  const whole = origin + pathname + search;
  // Chrome's own limit for the header.
  return whole.length > 4096 ? `${origin}/` : whole;
}

const ruleIdsOf = (fragment: string): [number, number] => {
  const id = FIRST_RULE_ID + 2 * (Number.parseInt(fragment.slice(-8), 16) % RULE_ID_RANGE);
  return [id, id + 1];
};

/**
 * Names a web page as the referrer of the extension's requests, as by Chrome's default policy: the page's address to
 * its own origin, its origin to others, and nothing from https to http.
 */
export async function startReferring(referrer: string): Promise<string> {
  const fragment = `#job-${crypto.randomUUID()}`;
  const { origin, protocol } = new URL(referrer);
  const ids = ruleIdsOf(fragment);
  const rule = (index: 0 | 1, start: string, value: string): chrome.declarativeNetRequest.Rule => ({
    id: ids[index],
    priority: index + 1,
    condition: { urlFilter: `|${start}*${fragment}|`, initiatorDomains: [chrome.runtime.id] },
    action: { type: 'modifyHeaders', requestHeaders: [{ header: 'referer', operation: 'set', value }] },
  });
  await chrome.declarativeNetRequest.updateSessionRules({
    removeRuleIds: ids,
    addRules: [rule(0, protocol === 'https:' ? 'https:' : 'http', `${origin}/`), rule(1, `${origin}/`, referrer)],
  });
  return fragment;
}

/**
 * Chrome copies a body into a buffer of its own as fast as it comes, unless the response says `no-store`. In a page that
 * takes about 128 MB, and a tenth or more of a fast task's time. The request bypasses the cache anyway.
 */
export function stopReadingAhead(fragment: string): Promise<void> {
  const [id] = ruleIdsOf(fragment);
  const responseHeaders = [{ header: 'cache-control', operation: 'set', value: 'no-store' } as const];
  return chrome.declarativeNetRequest.updateSessionRules({
    removeRuleIds: [id],
    addRules: [{ id, condition: { urlFilter: `${fragment}|` }, action: { type: 'modifyHeaders', responseHeaders } }],
  });
}

export const removeRules = (fragment: string): Promise<void> =>
  chrome.declarativeNetRequest.updateSessionRules({ removeRuleIds: ruleIdsOf(fragment) });
