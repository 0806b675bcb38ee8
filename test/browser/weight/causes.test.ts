// Which rules of a style sheet are used, and which script asked for a file, as Chrome really reports them.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { actionPages } from '../../support/action-pages';
import { file } from '../../support/inspecting';
import { picture } from '../../support/picture';
import { rowsFor, useWeighing } from '../../support/weighing';

const lab = useWeighing();
const face = (family) => `@font-face{font-family:${family};src:url(/font.ttf)}`;
const frames = (name) => `@keyframes ${name}{from{opacity:0}to{opacity:1}}`;

/** The unused parts of each sheet are between « and ». */
const SHEETS = {
  layer: '@layer base,parts;@layer base{p{color:red}«.a{color:blue}»}«@layer parts{.b{color:blue}}»',
  nested: 'p{color:red;«.a{color:blue}»b{color:green}margin:0;}«.c{b{color:red}}»',
  groups: '@media screen{@supports (top:0){«.a{top:0}»p{content:"}"}}}«@media print{p{top:0}}»',
  fonts: `${face('"Brand Sans"')}«${face('Idle')}»${face('Inline')}p{font:9px Brand Sans}`,
  motion: `${frames('fade')}«${frames('spin')}.a{animation:spin 1s}»${frames('attribute')}b{animation:1s fade}`,
  other: '@property --a{syntax:"*";inherits:false}«.é{--b:{top:0}}»p{--c:{top:0}}',
};

test('unused CSS is counted inside layers and nesting, and fonts and animations by their use', async () => {
  const names = Object.keys(SHEETS);
  const { url } = await lab.site({
    '/': `${names.map((name) => `<link rel=stylesheet href=/${name}.css>`).join('')}
      <p>A<b>A</b></p><i style="font-family:Inline;animation:attribute 1s">A</i>`,
    '/font.ttf': actionPages({})['/font.ttf'],
    ...Object.fromEntries(
      names.map((name) => [`/${name}.css`, file('text/css; charset=utf-8', SHEETS[name].replace(/[«»]/g, ''))]),
    ),
  });
  const report = await lab.exact((await lab.wb.openTab()).tabId, { url, coverage: true });
  expect(names.map((name) => [name, rowsFor(report, `${name}.css`)[0].coverage.unused])).toEqual(
    names.map((name) => [name, SHEETS[name].match(/(?<=«).*?(?=»)/g).join('').length]),
  );
});

test.each([false, true])('a request names the script that caused it (coverage: %s)', async (coverage) => {
  const script = (text) => file('text/javascript', text);
  const { url } = await lab.site({
    '/': '<body><script src=/vendor.js></script><script src=/tag.js></script>',
    '/vendor.js': script(readFileSync('node_modules/jquery/dist/jquery.min.js')),
    '/tag.js': script(`debugger; new Image().src = '/i?new';
      setTimeout(() => document.body.insertAdjacentHTML('beforeend', '<img src=/i?markup>'));
      $('body').append('<img src=/i?appended>'); $.getScript('/more.js'); $.get('/more.js?data')`),
    '/more.js': script(''),
    '/i': picture(4),
  });
  const report = await lab.exact((await lab.wb.openTab()).tabId, { url, coverage });
  const asked = report.requests.filter(({ initiator }) => initiator?.url === `${url}tag.js`);
  expect(asked.map((row) => row.url.slice(url.length).replace(/\?_=\d+/, '')).sort()).toEqual([
    'i?appended',
    'i?markup',
    'i?new',
    'more.js',
    'more.js?data',
  ]);
});
