import '../ui/base.css';
import './popup.css';
import { render } from 'preact';
import { App } from './App';
import { currentTab, followTab, type Tab } from './tab';

const show = (tab: Tab | null): void => render(<App tab={tab} />, document.body);

void currentTab().then(show);
followTab(show);
