import { expect, test } from 'vitest';
import { restriction } from '../../../src/core/restricted';

test.each([
  ['https://chromewebstore.google.com/detail/abc', 'Chrome Web Store'],
  ['https://chrome.google.com/webstore', 'Chrome Web Store'],
  ['chrome://settings/', 'its own pages'],
])('%s is refused with its reason', (url, reason) => {
  expect(restriction(url)).toContain(reason);
});

test.each(['https://chromewebstore.google.com.example/', 'https://chrome.google.com/webstores', 'file:///a.html'])(
  '%s is an ordinary page',
  (url) => expect(restriction(url)).toBeNull(),
);
