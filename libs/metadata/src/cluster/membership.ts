import { isDeepStrictEqual } from 'node:util';
import { type Context, uuidFor } from '../commands/context';
import type { Change } from '../events/metadata-event';
import type { ClusterMetadata, NodeMetadata } from '../state/cluster-metadata';

export function formCluster(
  metadata: ClusterMetadata,
  _command: unknown,
  context: Context,
): Change | undefined {
  if (metadata.clusterUuid !== undefined) return undefined;
  return { type: 'cluster_formed', cluster_uuid: uuidFor(context, 'cluster') };
}

export function registerNode(metadata: ClusterMetadata, command: { node: NodeMetadata }): Change | undefined {
  const { name, roles, attributes } = command.node;
  const known = metadata.nodes.get(name);
  const summary = (node: NodeMetadata) => [[...node.roles], Object.entries(node.attributes)];
  if (known && isDeepStrictEqual(summary(known), summary(command.node))) return undefined;
  return { type: 'node_joined', node: { name, roles, attributes } };
}

export function removeNode(metadata: ClusterMetadata, { node }: { node: string }): Change | undefined {
  return metadata.nodes.has(node) ? { type: 'node_left', node } : undefined;
}
