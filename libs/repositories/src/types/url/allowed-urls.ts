import { matchesWildcard } from '#notation';
import { type Environment, repositoryError } from '../../repository-type';

export const ALLOWED_URLS = 'repositories.url.allowed_urls';

const PATTERN = /^(https?:)\/\/(\[[^\]]+\]|[^/?#:@]+)(?::([\d*]+))?(\/[^?#]*)?(?:\?([^#]*))?(?:#.*)?$/i;
/** A server may take these for a slash, or `..;` for `..`, and so leave the path that was allowed. */
const DISGUISED_STEP = /%2f|%5c|\/(\.|%2e){2};/i;

/** The node's list of URL patterns. A `*` stays within its part: the host, the port, the path or the query. */
export class AllowedUrls {
  private readonly patterns: RegExpExecArray[];

  constructor({ nodeSettings }: Environment) {
    // Brackets and quotes are how the list is written in OpenSearch's configuration file.
    const list = (nodeSettings.get(ALLOWED_URLS) ?? '').trim().replace(/^\[(.*)\]$/, '$1');
    const items = list.split(/[\s,"']+/).filter((item) => item !== '');
    this.patterns = items.map((item, place) => {
      const pattern = PATTERN.exec(item);
      if (pattern) return pattern;
      throw repositoryError(
        `item ${place + 1} of [${ALLOWED_URLS}] must look like https://*.example.org/backups/*`,
      );
    });
  }

  allows(url: URL): boolean {
    return isPlain(url) && this.patterns.some((pattern) => fits(pattern, url));
  }
}

/** Whether a URL goes where it seems to, and has no credential before its host. */
export function isPlain(url: URL): boolean {
  return !url.username && !url.password && !DISGUISED_STEP.test(url.pathname);
}

function fits([, protocol, host, port, path = '/', query = '']: RegExpExecArray, url: URL): boolean {
  const usualPort = url.protocol === 'https:' ? '443' : '80';
  return (
    protocol.toLowerCase() === url.protocol &&
    matchesWildcard(host.toLowerCase(), url.hostname) &&
    matchesWildcard(port ?? usualPort, url.port || usualPort) &&
    matchesWildcard(path, url.pathname) &&
    matchesWildcard(query, url.search.slice(1))
  );
}
