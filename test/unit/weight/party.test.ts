import { expect, test } from 'vitest';
import { partyOf } from '../../../src/core/report/party';

test.each([
  ['https://img.shop.co.uk/a', 'https://www.shop.co.uk/', 'shop.co.uk', false],
  ['https://other.co.uk/a', 'https://www.shop.co.uk/', 'other.co.uk', true],
  ['https://b.github.io/a', 'https://a.github.io/', 'b.github.io', true],
  ['http://localhost:2/a', 'http://localhost:1/', 'localhost', false],
  ['http://127.0.0.1:1/a', 'http://localhost:1/', '127.0.0.1', true],
  ['https://i.ytimg.com/a', 'https://www.youtube.com/', 'ytimg.com', false],
])('%s on %s belongs to %s (third party: %s)', (url, page, site, thirdParty) => {
  expect(partyOf(url, page)).toMatchObject({ site, thirdParty });
});
