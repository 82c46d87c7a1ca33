import { illegalArgument } from '#errors';
import type { DslObject } from '#query';
import { INDEX_SETTINGS, type SettingsUpdate } from '#settings';
import type { Action } from './action';
import { awaitPlacement } from './placement';
import { changeSettings } from './shared-steps';

const FILTERS = ['include', 'exclude', 'require'] as const;

interface Options extends Record<(typeof FILTERS)[number], Record<string, string>> {
  number_of_replicas?: number;
  total_shards_per_node?: number;
}

export const allocate: Action<Options> = {
  phases: ['warm', 'cold'],
  parse(json) {
    const options = {
      number_of_replicas: json.integer('number_of_replicas', 0),
      total_shards_per_node: json.integer('total_shards_per_node', -1),
      include: json.object('include', parseFilter) ?? {},
      exclude: json.object('exclude', parseFilter) ?? {},
      require: json.object('require', parseFilter) ?? {},
    };
    const settings = settingsOf(options);
    INDEX_SETTINGS.validate(settings);
    if (Object.keys(settings).length > 0) return options;
    throw illegalArgument(
      '[allocate] needs [number_of_replicas], [total_shards_per_node], or an attribute in [include], [exclude] or [require]',
    );
  },
  steps: (options) => [
    changeSettings('allocate', settingsOf(options)),
    { name: 'check-allocation', waitsFor: awaitPlacement },
  ],
};

function parseFilter(filter: DslObject): Record<string, string> {
  return Object.fromEntries(filter.remainingKeys().map((key) => [key, filter.string(key) ?? '']));
}

function settingsOf(options: Options): SettingsUpdate {
  const settings = new Map<string, string | number | undefined>([
    ['index.number_of_replicas', options.number_of_replicas],
    ['index.routing.allocation.total_shards_per_node', options.total_shards_per_node],
  ]);
  for (const kind of FILTERS) {
    for (const [attribute, value] of Object.entries(options[kind]))
      settings.set(`index.routing.allocation.${kind}.${attribute}`, value);
  }
  const given = [...settings].filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [name, String(value)]));
}
