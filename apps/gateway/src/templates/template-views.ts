import { AnnalError } from '#errors';
import type { TemplateContent } from '#metadata';
import { compareNames, isWildcard, matchesWildcard } from '#notation';
import { renderSettings } from '#settings';
import { renderAliases } from '../aliases/alias-forms';
import { renderLifecycle } from '../data-streams/lifecycle-body';
import { Flag, Reply } from '../http';
import { MetadataReadParameters } from '../indices/index-finder';

export class GetTemplateParameters extends MetadataReadParameters {
  @Flag() flat_settings?: boolean;
}

/** The templates that fit some names or patterns with commas between, in the order of their names. */
export function pickTemplates<T>(templates: ReadonlyMap<string, T>, expression = '*'): [string, T][] {
  const patterns = expression.split(',');
  const picked = [...templates].filter(([name]) =>
    patterns.some((pattern) => matchesWildcard(pattern, name)),
  );
  return picked.sort(([a], [b]) => compareNames(a, b));
}

/** The answer to a GET of component or index templates. To ask for some and find none is a 404. */
export function listingOf(kind: string, expression: string | undefined, entries: object[]): Reply {
  const isMissing = expression !== undefined && entries.length === 0;
  if (isMissing && !isWildcard(expression)) {
    throw new AnnalError(
      'resource_not_found_exception',
      `there is no ${kind.replace('_', ' ')} [${expression}]`,
    );
  }
  return new Reply(isMissing ? 404 : 200, { [`${kind}s`]: entries });
}

export function renderContent(
  { settings, mappings, aliases, lifecycle }: TemplateContent,
  flat?: boolean,
): object {
  return {
    settings: settings && renderSettings(settings, flat),
    mappings,
    aliases: aliases && renderAliases(aliases),
    lifecycle: renderLifecycle(lifecycle),
  };
}
