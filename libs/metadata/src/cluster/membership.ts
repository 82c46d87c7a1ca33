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

export function electController(
  metadata: ClusterMetadata,
  { controller }: { controller: string },
): Change | undefined {
  return metadata.controller === controller ? undefined : { type: 'controller_elected', controller };
}

export function registerNode(metadata: ClusterMetadata, command: { node: NodeMetadata }): Change | undefined {
  const { name, roles, attributes } = command.node;
  if (isRegistered(metadata, command.node)) return undefined;
  return { type: 'node_joined', node: { name, roles, attributes } };
}

export function removeNode(metadata: ClusterMetadata, { node }: { node: string }): Change | undefined {
  return metadata.nodes.has(node) ? { type: 'node_left', node } : undefined;
}

/** Whether the node is known, with the same roles and attributes. */
export function isRegistered(metadata: ClusterMetadata, node: NodeMetadata): boolean {
  const known = metadata.nodes.get(node.name);
  const summary = ({ roles, attributes }: NodeMetadata) => JSON.stringify([roles, attributes]);
  return known !== undefined && summary(known) === summary(node);
}
