import '../ui/base.css';
import './report.css';
import { render } from 'preact';
import { joinLog } from '../bridge/log';
import { ReportSections } from './ReportSections';

const show = (): void => render(<ReportSections route={location.hash} />, document.body);

joinLog('report');
show();
addEventListener('hashchange', () => {
  show();
  scrollTo(0, 0);
});
