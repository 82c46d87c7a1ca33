import { illegalArgument } from '#errors';
import { matchesWildcard } from '#notation';
import { checkClientSetting } from '#repositories';

/** The names that `--set` takes, as wildcard patterns. A name belongs here once something reads it. */
const KNOWN_SETTINGS = [
  'node.attr.*',
  'changes.max_open_feeds',
  'http.allowed_hosts',
  'http.max_arrival_time',
  'http.max_content_length',
  'http.max_in_flight_size',
  'inbox.duplicate_window',
  'inbox.max_size',
  'indices.cache.size',
  'indices.memory.index_buffer_size',
  'nats.monitor_url',
  'reindex.remote.allowlist',
  'repositories.url.allowed_urls',
  'search.max_open_contexts',
  's3.client.*',
  'azure.client.*',
  'gcs.client.*',
  'hdfs.client.*',
  'xpack.searchable.snapshot.shared_cache.size',
  'xpack.searchable.snapshot.shared_cache.size.max_headroom',
];

/** The settings of one process, which stay as they are while it runs. */
export class NodeSettings {
  private readonly values: ReadonlyMap<string, string>;

  /** Refuses a name that nothing reads. Of two values for one name, the later holds. */
  constructor(entries: Iterable<readonly [string, string]> = []) {
    this.values = new Map(entries);
    for (const name of this.values.keys()) {
      checkClientSetting(name);
      if (KNOWN_SETTINGS.some((pattern) => matchesWildcard(pattern, name))) continue;
      throw illegalArgument(
        `unknown node setting [${name}]; the known ones are ${KNOWN_SETTINGS.join(', ')}`,
      );
    }
  }

  get(name: string): string | undefined {
    return this.values.get(name);
  }

  /** Throws `illegal_argument_exception` for a value that is not a whole number. */
  count(name: string, fallback: number): number {
    const text = this.values.get(name);
    if (text === undefined) return fallback;
    if (/^\d+$/.test(text)) return Number(text);
    throw illegalArgument(`[${name}] must be a whole number`);
  }

  /** The settings whose names begin with a prefix such as `node.attr.`, by the rest of their names. */
  under(prefix: string): Record<string, string> {
    const matching = [...this.values].filter(([name]) => name.startsWith(prefix));
    return Object.fromEntries(matching.map(([name, value]) => [name.slice(prefix.length), value]));
  }
}
