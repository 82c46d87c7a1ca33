import { isWildcard, matchesWildcard } from '#notation';
import type { ClusterMetadata } from '../state/cluster-metadata';
import type { IndexTemplate, TemplateContent } from '../state/templates';
import { composeContents, contentOf } from './composition';

export interface NamedTemplate {
  name: string;
  template: IndexTemplate;
}

interface Patterned {
  index_patterns: string[];
}

/** The composable template of the highest priority that fits a name. */
export function indexTemplateFor(
  metadata: ClusterMetadata,
  name: string,
  hidden = false,
): NamedTemplate | undefined {
  const fitting = [...metadata.indexTemplates].filter(([, template]) => fits(template, name, hidden));
  const [first] = fitting.sort(([, a], [, b]) => priorityOf(b) - priorityOf(a));
  return first && { name: first[0], template: first[1] };
}

/** What a new index inherits: from one composable template, or failing that from every legacy one that fits. */
export function templatesFor(
  metadata: ClusterMetadata,
  name: string,
  hidden: boolean,
): { winner?: NamedTemplate; content: TemplateContent } {
  const winner = indexTemplateFor(metadata, name, hidden);
  if (winner) return { winner, content: contentOf(metadata, winner.template) };
  const legacy = [...metadata.legacyTemplates.values()].filter((template) => fits(template, name, hidden));
  const ordered = legacy.sort((a, b) => a.order - b.order).map(({ template }) => template);
  const content = composeContents(ordered, 'blend');
  return !hidden && content.settings?.['index.hidden'] === 'true'
    ? templatesFor(metadata, name, true)
    : { content };
}

export function priorityOf(template: IndexTemplate): number {
  return template.priority ?? 0;
}

/** Whether some name fits both templates. */
export function overlap(a: Patterned, b: Patterned): boolean {
  return a.index_patterns.some((first) => b.index_patterns.some((second) => patternsOverlap(first, second)));
}

/** A template for every name does not reach hidden indices. */
function fits({ index_patterns }: Patterned, name: string, hidden: boolean): boolean {
  if (hidden && index_patterns.includes('*')) return false;
  return index_patterns.some((pattern) => matchesWildcard(pattern, name));
}

function patternsOverlap(a: string, b: string): boolean {
  if (!isWildcard(a)) return matchesWildcard(b, a);
  if (!isWildcard(b)) return matchesWildcard(a, b);
  // Each star can swallow whatever the other pattern has in its middle, so only the two ends can disagree.
  const [headA, headB] = [a, b].map((pattern) => pattern.slice(0, pattern.indexOf('*')));
  const [tailA, tailB] = [a, b].map((pattern) => pattern.slice(pattern.lastIndexOf('*') + 1));
  return (
    (headA.startsWith(headB) || headB.startsWith(headA)) && (tailA.endsWith(tailB) || tailB.endsWith(tailA))
  );
}
