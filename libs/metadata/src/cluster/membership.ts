import { type Context, uuidFor } from '../commands/context';
import type { Change } from '../events/metadata-event';
import type { ClusterMetadata, NodeRegistration } from '../state/cluster-metadata';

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

export function registerNode(
  metadata: ClusterMetadata,
  command: { node: NodeRegistration },
): Change | undefined {
  const { name, roles, attributes, host, ip } = command.node;
  if (isRegistered(metadata, command.node)) return undefined;
  return { type: 'node_joined', node: { name, roles, attributes, host, ip } };
}

export function announceLeaving(metadata: ClusterMetadata, { node }: { node: string }): Change | undefined {
  const known = metadata.nodes.get(node);
  return known && !known.leaving ? { type: 'node_leaving', node } : undefined;
}

export function removeNode(metadata: ClusterMetadata, { node }: { node: string }): Change | undefined {
  return metadata.nodes.has(node) ? { type: 'node_left', node } : undefined;
}

/** Whether the node is known as it describes itself, and is not on its way out. */
export function isRegistered(metadata: ClusterMetadata, node: NodeRegistration): boolean {
  const known = metadata.nodes.get(node.name);
  const summary = ({ roles, attributes, host, ip }: NodeRegistration) =>
    JSON.stringify([roles, attributes, host, ip]);
  return known !== undefined && !known.leaving && summary(known) === summary(node);
}
