import type { JsonObject } from '#json';

/** Flat settings with their full names, such as `index.blocks.write`. Values are text, as OpenSearch keeps them. */
export type Settings = Readonly<Record<string, string | string[]>>;

/** All that a shard knows of its index. It holds neither name nor uuid, so a log can move to another index. */
export interface IndexDefinition {
  /** From 1, and higher after each change. An event's `mapping_version` is the one that accepted it. */
  version: number;
  state: 'open' | 'close';
  mappings: JsonObject;
  settings: Settings;
}
