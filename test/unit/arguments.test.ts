import { expect, test } from 'vitest';
import { parsePageUrl, parseSeconds } from '../../src/cli/arguments';

test.each([
  ['example.com/a?b', 'https://example.com/a?b'],
  ['HTTP://Example.COM', 'http://example.com/'],
  ['localhost:3000', 'http://localhost:3000/'],
  ['127.0.0.1:8080/x', 'http://127.0.0.1:8080/x'],
  ['[::1]:8080', 'http://[::1]:8080/'],
  ['bücher.example', 'https://xn--bcher-kva.example/'],
])('%s is read as the address bar would', (text, url) => {
  expect(parsePageUrl(text)).toBe(url);
});

test.each(['', 'not a url', 'http://', 'javascript:alert(1)', 'chrome://version'])('"%s" is no page', (text) => {
  expect(() => parsePageUrl(text)).toThrow('not a web address');
});

test.each(['0', '-1', 'soon', '', '1e9'])('a timeout of "%s" is refused by name', (text) => {
  expect(() => parseSeconds('timeout', text, 60)).toThrow('--timeout takes a number of seconds');
});
