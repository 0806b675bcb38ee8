import '../ui/base.css';
import './report.css';
import { render } from 'preact';
import { App } from './App';

const show = (): void => render(<App route={location.hash} />, document.body);

show();
addEventListener('hashchange', () => {
  show();
  scrollTo(0, 0);
});
