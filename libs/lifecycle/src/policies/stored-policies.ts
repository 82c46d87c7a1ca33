import { AnnalError, illegalArgument } from '#errors';
import { stringifyJson } from '#json';
import {
  type Change,
  type ClusterMetadata,
  contentOf,
  type Context,
  type IndexMetadata,
  type IndexTemplate,
  indexTemplateFor,
  type LifecycleState,
  type Policy,
  referenceTo,
  type StoredPolicy,
} from '#metadata';
import { executionOf, stepsOf } from '../progress/course';
import { namedPolicyOf } from './governing-policy';
import { historyPolicyOf } from './history-policy';

const MAX_NAME_BYTES = 255;
/** How many of a policy's indices an error names. */
const NAMED_USERS = 10;

/** The same policy again changes nothing, not even the version. */
export function putPolicy(
  metadata: ClusterMetadata,
  { name, policy }: { name: string; policy: Policy },
  { now }: Context,
): Change | undefined {
  if (/^_|[, ]/.test(name) || Buffer.byteLength(name) > MAX_NAME_BYTES) {
    throw illegalArgument(
      `invalid policy name [${name}]: it must not begin with _, hold a comma or a space, or pass ${MAX_NAME_BYTES} bytes`,
    );
  }
  const earlier = metadata.lifecyclePolicies.get(name);
  if (earlier && stringifyJson(earlier.policy) === stringifyJson(policy)) return undefined;
  const stored = { name, version: (earlier?.version ?? 0) + 1, modified_at: now, policy };
  const states = indicesUnder(metadata, name).flatMap((index) => {
    const state = index.lifecycle && refreshed(index.lifecycle, stored);
    return state ? [{ ...referenceTo(index), state }] : [];
  });
  return { type: 'lifecycle_policy_stored', ...stored, lifecycle_states: states };
}

export function deletePolicy(metadata: ClusterMetadata, { name }: { name: string }): Change {
  if (!metadata.lifecyclePolicies.has(name)) throw policyNotFound(name);
  const users = indicesUnder(metadata, name).map((index) => index.name);
  if (users.length === 0) return { type: 'lifecycle_policy_deleted', name };
  throw illegalArgument(
    `the policy [${name}] is in use by ${users.length} indices, among them [${users.slice(0, NAMED_USERS).join(', ')}]; first POST /{index}/_ilm/remove`,
  );
}

export function policyNotFound(name: string): AnnalError {
  return new AnnalError('resource_not_found_exception', `there is no lifecycle policy [${name}]`);
}

/** A policy's `in_use_by`. */
export function usersOf(metadata: ClusterMetadata, policy: string): object {
  const names = (template?: IndexTemplate) =>
    template && contentOf(metadata, template).settings?.['index.lifecycle.name'] === policy;
  return {
    indices: indicesUnder(metadata, policy).map(({ name }) => name),
    data_streams: [...metadata.dataStreams.keys()].filter((name) =>
      names(indexTemplateFor(metadata, name)?.template),
    ),
    composable_templates: [...metadata.indexTemplates]
      .filter(([, template]) => names(template))
      .map(([name]) => name),
  };
}

function indicesUnder(metadata: ClusterMetadata, policy: string): IndexMetadata[] {
  return [...metadata.indices.values()].filter(
    (index) => namedPolicyOf(index) === policy || historyPolicyOf(index) === policy,
  );
}

/** An index takes up the new definition of the phase that it is in only if that has the same steps. */
function refreshed(state: LifecycleState, stored: StoredPolicy): LifecycleState | undefined {
  const { phase } = state.step;
  if (state.execution.policy !== stored.name || !(phase in stored.policy.phases)) return undefined;
  const execution = executionOf(stored, phase);
  const [before, after] = [state.execution, execution].map(({ definition }) =>
    stringifyJson(stepsOf(phase, definition).map(({ key }) => key)),
  );
  return before === after ? { ...state, execution } : undefined;
}
