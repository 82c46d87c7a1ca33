import { AnnalError, illegalArgument } from '#errors';
import type { Settings } from '#events';
import { getOwn } from '#json';
import { isWildcard, matchesWildcard } from '#notation';
import type { SettingsUpdate } from './forms';
import type { ValueCheck } from './value-checks';

export interface SettingRule {
  /** When it can change: at any time, while the index is closed, or never after the index is created. */
  changes: 'dynamic' | 'static' | 'final';
  check: ValueCheck;
  default?: string | string[];
}

/** By full name. A name with a `*` stands for a group of settings. */
export type SettingRules = Readonly<Record<string, SettingRule>>;

function ruleMaker(changes: SettingRule['changes']) {
  return (check: ValueCheck, fallback?: SettingRule['default']): SettingRule => ({
    changes,
    check,
    default: fallback,
  });
}

export const dynamic = ruleMaker('dynamic');
export const whileClosed = ruleMaker('static');
export const final = ruleMaker('final');

/** The settings that one scope knows. Any other name is refused. */
export class SettingsRegistry {
  private readonly groups: [string, SettingRule][];

  constructor(private readonly rules: SettingRules) {
    this.groups = Object.entries(rules).filter(([name]) => isWildcard(name));
  }

  /** The default of each setting that has one and is not set. */
  defaultsBeside(settings: Settings): Settings {
    const unset = Object.entries(this.rules).filter(([name]) => !(name in settings));
    return Object.fromEntries(
      unset.flatMap(([name, rule]) => (rule.default === undefined ? [] : [[name, rule.default]])),
    );
  }

  /** Throws `settings_exception` for a name that is not known. */
  ruleOf(name: string): SettingRule {
    const rule = getOwn(this.rules, name) ?? this.groups.find(([group]) => matchesWildcard(group, name))?.[1];
    if (rule) return rule;
    throw new AnnalError(
      'settings_exception',
      `unknown setting [${name}]: it is misspelt, or Annal does not support it; docs/indices.md lists the settings`,
    );
  }

  /** Refuses an unknown name or an unfit value. */
  validate(update: SettingsUpdate): void {
    for (const [name, value] of Object.entries(update)) {
      if (isWildcard(name)) {
        if (value !== null) throw illegalArgument(`the pattern [${name}] can only be set to null`);
        continue;
      }
      const rule = this.ruleOf(name);
      if (value !== null) rule.check(value, name);
    }
  }

  /** The value that is set, or else the default. */
  text(settings: Settings, name: string): string | undefined {
    return (settings[name] ?? this.ruleOf(name).default)?.toString();
  }

  number(settings: Settings, name: string): number {
    return Number(this.text(settings, name));
  }

  flag(settings: Settings, name: string): boolean {
    return this.text(settings, name) === 'true';
  }
}
