import { clusterFormed, clusterSettingsChanged } from './cluster-events';

/**
 * Every type of event, with the function that applies its facts. The log is kept for ever: a type or a field
 * may be added, but none is ever renamed or given another meaning.
 */
export const EVOLVERS = {
  cluster_formed: clusterFormed,
  cluster_settings_changed: clusterSettingsChanged,
};
