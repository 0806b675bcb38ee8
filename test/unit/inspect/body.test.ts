import { expect, test } from 'vitest';
import { charsetOf, editableText, receivedBytes, textOf } from '../../../src/core/body';

// 日本語 in Shift_JIS, from the encoding's own table.
const JAPANESE = Buffer.from('93fa967b8cea', 'hex');
const around = (before, after = '') => Buffer.concat([Buffer.from(before), JAPANESE, Buffer.from(after)]);

test.each([
  ['Content-Type', around(''), { contentType: 'text/plain; Charset="Shift_JIS"' }],
  ['<meta charset>', around('<!doctype html><!-- <meta charset=koi8-r> --><META CHARSET=sjis>')],
  ['http-equiv', around('<meta http-equiv="Content-Type" content="text/html; charset=Shift_JIS">')],
  ['@charset', around('@charset "Shift_JIS";a{content:"', '"}')],
  ['an XML declaration', around('<?xml version="1.0" encoding="Shift_JIS"?><svg>')],
  ['the page', around('// '), { contentType: 'text/javascript; charset=nonsense', pageCharset: 'Shift_JIS' }],
])('text is decoded as %s says', (_name, bytes, declared) => {
  expect(textOf(bytes, charsetOf(bytes, declared))).toContain('日本語');
});

test('a byte-order mark beats the header, the header beats the markup, and a script declares nothing', () => {
  const contentType = 'text/html; charset=euc-kr';
  expect(charsetOf(Buffer.from('\ufeffé'), { contentType })).toBe('utf-8');
  expect(charsetOf(Buffer.from('<meta charset=sjis>'), { contentType })).toBe('euc-kr');
  expect(charsetOf(Buffer.from('write("<meta charset=sjis>é")'), { pageCharset: 'sjis' })).toBe('utf-8');
  expect(charsetOf(Buffer.from('café', 'latin1'))).toBe('windows-1252');
});

test.each([
  ['Shift_JIS', (word) => around(`<meta charset=sjis>${word}`)],
  ['UTF-8 with a byte-order mark', (word) => Buffer.from(`\ufeff${word} é`)],
  ['UTF-16BE', (word) => Buffer.from(`\ufeff${word} é😀`, 'utf16le').swap16()],
  ['Latin-1', (word) => Buffer.from(`${word} é`, 'latin1')],
])('an edit to %s changes no other byte', (_name, fileWith) => {
  const { text, encode } = editableText(fileWith('old'));
  expect(Buffer.from(encode(text.replace('old', 'newer')))).toEqual(fileWith('newer'));
});

test('a file with broken characters is not editable, and a character that does not fit is refused', () => {
  expect(editableText(around('<meta charset=utf-8>'))).toBeNull();
  expect(editableText(Buffer.from('é', 'latin1')).encode('日')).toBeNull();
});

test('text whose bytes cannot be found again still decodes to itself under its header', () => {
  for (const text of ['日本語', '日本語\ufffd']) {
    const bytes = receivedBytes(text, 0, ['shift_jis']);
    expect(textOf(bytes, charsetOf(bytes, { contentType: 'text/html;charset=shift_jis' }))).toBe(text);
  }
});
