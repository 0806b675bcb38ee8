import entities from 'third-party-web/dist/entities-nostats.json' with { type: 'json' };
import { getDomain } from 'tldts';

export interface Party {
  site: string;
  owner: string;
  thirdParty: boolean;
}

const hostOf = (url: string): string => (URL.canParse(url) ? new URL(url).hostname : '');
const siteOfHost = (host: string): string => getDomain(host, { allowPrivateDomains: true }) ?? host;

/** The registrable domain; the host for an address or `localhost`; empty where the URL has no host. */
export const siteOf = (url: string): string => siteOfHost(hostOf(url));

let owners: Map<string, string> | undefined;

function knownOwner(host: string): string | undefined {
  owners ??= new Map(entities.flatMap(({ name, domains }) => domains.map((domain) => [domain, name] as const)));
  let owner = owners.get(host);
  const labels = host.split('.');
  for (let i = 0; !owner && i < labels.length - 1; i++) owner = owners.get(`*.${labels.slice(i).join('.')}`);
  return owner;
}

/** A request is first party when it shares the page's site or its known owner. */
export function partyOf(url: string, pageUrl: string): Party {
  const [host, pageHost] = [hostOf(url), hostOf(pageUrl)];
  const site = siteOfHost(host);
  const owner = knownOwner(host);
  const samePlace = !host || site === siteOfHost(pageHost);
  // The known owner of a page on shared hosting, such as github.io, is only its landlord.
  const hosted = siteOfHost(pageHost) !== getDomain(pageHost);
  const sameOwner = owner !== undefined && !hosted && owner === knownOwner(pageHost);
  return { site, owner: owner ?? site, thirdParty: !samePlace && !sameOwner };
}
