export { CLUSTER_SETTINGS } from './cluster-settings';
export { applySettings, flattenIndexSettings, flattenSettings, renderSettings } from './forms';
export type { SettingsUpdate } from './forms';
export { INDEX_SETTINGS } from './index-settings';
export { DATA_TIERS, freeBytesAt } from './allocation-values';
