import type { Settings } from '#events';
import { applySettings, type SettingsUpdate } from '#settings';
import { filtersIn } from './filters';
import { TIER_PREFERENCE } from './tiers';

/** A new index prefers `tier` unless it has a preference or a filter of its own. An empty preference means none. */
export function withDefaultTier(settings: Settings, tier: string): Settings {
  const preference = settings[TIER_PREFERENCE];
  if (preference === '') return applySettings(settings, { [TIER_PREFERENCE]: null });
  if (preference !== undefined || filtersIn(settings).length > 0) return settings;
  return applySettings(settings, { [TIER_PREFERENCE]: tier });
}

/** For the settings of a new index or a template, where a null would otherwise vanish and let the default in. */
export function keepingTierOptOut(settings: SettingsUpdate): SettingsUpdate {
  return settings[TIER_PREFERENCE] === null ? { ...settings, [TIER_PREFERENCE]: '' } : settings;
}
