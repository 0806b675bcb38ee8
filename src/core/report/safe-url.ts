import type { Report } from './report';
import { withCleanAddresses } from './trial';

const MAX_URL_LENGTH = 8192;
const MAX_INLINE_LENGTH = 100;

/** Query parameters that carry a credential. */
const SECRET_NAME =
  /(^|[-_.])(token|secret|password|passwd|pwd|signature|sig|credential|auth|authorization|jwt|session|sid|key)$|(api|access|auth|refresh|secret|session|sess|csrf|client)[-_]?(key|token|id|secret)$|^(code|samlresponse)$/i;

/** A URL without its user name and password, and without the body that a `data:` URL holds. */
export const storableUrl = (url: string): string =>
  /^data:/i.test(url)
    ? url.slice(0, MAX_INLINE_LENGTH)
    : url.slice(0, MAX_URL_LENGTH).replace(/^([a-z][a-z\d+.-]*:\/\/)[^/?#]*@/i, '$1');

/** Gives a function that takes the secrets out of a URL. They are numbered, so that URLs which differed still differ. */
export function redactor(): (url: string) => string {
  const numbers = new Map<string, number>();
  const redact = (whole: string, lead: string, name: string, secret: string): string => {
    if (!SECRET_NAME.test(name)) return whole;
    if (!numbers.has(secret)) numbers.set(secret, numbers.size + 1);
    return `${lead}${name}=redacted-${numbers.get(secret)}`;
  };
  return (url) => storableUrl(url).replace(/([?&#;])([\w.-]{1,64})=([^&#;?]+)/g, redact);
}

/** Free text, such as an error's message, without what is a credential by its form or by its name. */
export const withoutSecrets = (text: string): string =>
  text
    .replace(
      /(?<=:\/\/)(?!name:password@)[^\s/?#]{1,2048}@|(?<![^\s"'])[^\s/?#:@"']{1,256}:[^\s/?#]{1,2048}@(?=[\w[])/g,
      '',
    )
    .replace(/\b(Bearer|Basic) (?=[\w.~+/=-]{0,64}[\d=])[\w.~+/=-]{8,}/g, '$1 redacted')
    .replace(/\beyJ[\w-]{8,2048}\.[\w-]{2,8192}\.[\w-]*/g, 'redacted')
    .replace(
      /([?&#;]([\w.-]{1,64})=)(?!redacted)[^&#;?\s"')]+?(?=[:.,]?(?:[&#;?\s"')]|$))/g,
      (whole, lead: string, name: string) => (SECRET_NAME.test(name) ? `${lead}redacted` : whole),
    );

/** A copy that is fit to pass on. */
export function withoutCredentials(report: Report): Report {
  const clean = redactor();
  return {
    ...report,
    url: clean(report.url),
    // A page with no title goes by its address.
    title: clean(report.title),
    ...(report.steps && {
      steps: report.steps.map((step) => (step.error ? { ...step, error: withoutSecrets(clean(step.error)) } : step)),
    }),
    notices: report.notices.map((notice) => ({ ...notice, message: withoutSecrets(notice.message) })),
    ...(report.timing?.lcpUrl && { timing: { ...report.timing, lcpUrl: clean(report.timing.lcpUrl) } }),
    ...(report.trial && { trial: withCleanAddresses(report.trial, clean) }),
    requests: report.requests.map((row) => ({
      ...row,
      url: clean(row.url),
      contextUrl: row.contextUrl && clean(row.contextUrl),
      redirectUrl: row.redirectUrl && clean(row.redirectUrl),
      ...(row.sourceMap?.url && { sourceMap: { ...row.sourceMap, url: clean(row.sourceMap.url) } }),
      ...(row.initiator?.url && { initiator: { ...row.initiator, url: clean(row.initiator.url) } }),
    })),
  };
}
