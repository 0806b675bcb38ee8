/** Colours a window on a body's text, or writes its bytes as hex. */

import { parser as css } from '@lezer/css';
import { classHighlighter, highlightCode } from '@lezer/highlight';
import { parser as html } from '@lezer/html';
import { parser as javascript } from '@lezer/javascript';
import type { RequestRow } from '../../core/report/report';

const PARSERS = { javascript, css, html };
export type Language = keyof typeof PARSERS | 'plain';

/** By the declared type, and else by what the page used the response as. */
export function languageOf({ mimeType, type }: RequestRow): Language {
  if (/script|json/.test(mimeType ?? '') || type === 'script') return 'javascript';
  if (mimeType === 'text/css' || type === 'stylesheet') return 'css';
  return /html|xml/.test(mimeType ?? '') ? 'html' : 'plain';
}

export interface Token {
  text: string;
  /** Such as `tok-keyword`, or empty. */
  classes: string;
  highlighted: boolean;
}

/** The parsers recover from errors, which lets a window start anywhere. The characters of `highlight` get tokens of their own. */
export function tokensOf(text: string, language: Language, [from, to]: [number, number] = [0, 0]): Token[] {
  const tokens: Token[] = [];
  let at = 0;
  const add = (piece: string, classes = ''): void => {
    const [start, end] = [from, to].map((index) => Math.max(0, index - at));
    for (const [i, part] of [piece.slice(0, start), piece.slice(start, end), piece.slice(end)].entries()) {
      const [last, highlighted] = [tokens.at(-1), i === 1];
      if (last?.classes === classes && last.highlighted === highlighted) last.text += part;
      else if (part) tokens.push({ text: part, classes, highlighted });
    }
    at += piece.length;
  };
  const coloured = (piece: string, classes: string): void =>
    add(piece, /tok-(keyword|string|number|bool|atom|comment|typeName|className)/.exec(classes)?.[0]);
  if (language === 'plain') add(text);
  else highlightCode(text, PARSERS[language].parse(text), classHighlighter, coloured, () => add('\n'));
  return tokens;
}

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

/** Lines of sixteen bytes: their offset, their values and their ASCII characters. */
export function hexText(bytes: Uint8Array, offset: number): string {
  const lines: string[] = [];
  for (let at = 0; at < bytes.length; at += 16) {
    const line = [...bytes.subarray(at, at + 16)];
    const characters = line.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '·'));
    lines.push(
      `${hex(offset + at, 8)}  ${line
        .map((byte) => hex(byte, 2))
        .join(' ')
        .padEnd(47)}  ${characters.join('')}`,
    );
  }
  return lines.join('\n');
}
