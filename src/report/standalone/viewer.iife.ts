/** The script inside an exported HTML file. Nothing that it imports may use an extension API. */
import '../../ui/base.css';
import '../report.css';
import { h, render } from 'preact';
import { HTML_CONTENT_ID, type HtmlContent } from '../../core/formats/html-write';
import { Viewer } from './Viewer';

const content = JSON.parse(document.getElementById(HTML_CONTENT_ID)?.textContent ?? '') as HtmlContent;
const root = document.body.appendChild(document.createElement('div'));
const show = (): void => render(h(Viewer, { content, route: location.hash }), root);

show();
addEventListener('hashchange', () => {
  show();
  scrollTo(0, 0);
});
