const STORES = /^https:\/\/(chromewebstore\.google\.com|chrome\.google\.com\/webstore)(\/|$)/;

/** Why Chrome keeps extensions out of a page, or `null` if it does not. Chrome hides the URL of such tabs. */
export function restriction(url: string | undefined): string | null {
  if (url && STORES.test(url)) return 'Chrome does not let extensions work on the Chrome Web Store.';
  if (url && /^(https?|file):/.test(url)) return null;
  if (url === 'about:blank') return 'This tab is empty.';
  if (url?.startsWith('chrome-extension:')) return 'Chrome does not let extensions work on extension pages.';
  return 'Chrome does not let extensions work on its own pages, such as New Tab and Settings, or on sites that are left out of their site access.';
}
