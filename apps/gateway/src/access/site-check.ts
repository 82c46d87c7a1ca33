import type { IncomingHttpHeaders } from 'node:http';
import { AnnalError } from '#errors';
import { isLoopback } from '#notation';

const ALLOWED_HOSTS = 'http.allowed_hosts';
const FOREIGN_SITES = ['cross-site', 'same-site'];

/** Keeps web pages from driving the server through their visitor's browser. */
export class SiteCheck {
  private readonly allowed: ReadonlySet<string>;
  /** Nearly every request has the same, and parsing it would cost more than all else here. */
  private lastOwnHost?: string;

  constructor(settings: { get(name: string): string | undefined }) {
    const names = settings.get(ALLOWED_HOSTS)?.toLowerCase().split(',') ?? [];
    this.allowed = new Set(names.map((name) => name.trim()));
  }

  /** A page can point its own name at 127.0.0.1, and then counts as same-origin. Only `Host` gives it away. */
  checkHost(host: string | undefined): void {
    if (host === undefined || host === this.lastOwnHost) return;
    const name = urlOf(`http://${host}`)?.hostname ?? '';
    if (!isLoopback(name) && !this.isAllowed(name)) throw refusal(`the Host [${host}] is not this machine's`);
    this.lastOwnHost = host;
  }

  /** It holds with keys too, since a browser sends a remembered Basic password on any page's behalf. */
  checkOrigin(headers: IncomingHttpHeaders): void {
    const { origin, host } = headers;
    if (origin !== undefined) {
      const url = urlOf(origin);
      if (url && (url.host === host?.toLowerCase() || this.isAllowed(url.hostname))) return;
      throw refusal(`the Origin [${origin}] is another site's`);
    }
    // An image or a script is fetched with no Origin. A link that the user follows is let through.
    const site = headers['sec-fetch-site'];
    if (site === undefined || !FOREIGN_SITES.includes(site) || headers['sec-fetch-dest'] === 'document')
      return;
    throw refusal("the request comes from another site's page");
  }

  private isAllowed(name: string): boolean {
    return name !== '' && this.allowed.has(name);
  }
}

function urlOf(text: string): URL | undefined {
  return URL.canParse(text) ? new URL(text) : undefined;
}

function refusal(problem: string): AnnalError {
  return new AnnalError(
    'security_exception',
    `${problem}; to allow a name, add it to --set ${ALLOWED_HOSTS}=…`,
  );
}
