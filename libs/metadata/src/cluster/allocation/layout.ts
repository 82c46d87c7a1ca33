import type { Settings } from '#events';
import { byName } from '#notation';
import type { Assignment, AssignmentCause } from '../../events/cluster-events';
import { type ClusterMetadata, clusterSettingsOf, type NodeMetadata } from '../../state/cluster-metadata';
import type { Filling } from '../../state/filling';
import { shardsOf } from '../../state/index-metadata';
import { type Copies, copiesOfShard, moveFrom } from '../../state/shard-copies';
import { replicaCountOf } from './replica-count';

/** One shard, while allocation works on it. */
export interface Placement {
  readonly index: string;
  readonly uuid: string;
  readonly shard: number;
  readonly settings: Settings;
  /** None while its index is being filled, since there is nothing to copy yet. */
  readonly wantedReplicas: number;
  readonly filling?: Filling;
  copies: Copies;
}

/** Where every copy is, with the counts that allocation asks for. Changes to it become one event. */
export class Layout {
  readonly settings: Settings;
  /** The live nodes, by name. */
  readonly nodes: NodeMetadata[];
  /** Those of indices with a higher `index.priority` come first. */
  readonly placements: Placement[] = [];
  /** Copies that are moving from one node to another. */
  moves = 0;
  private readonly loads = new Map<string, number>();
  private readonly indexLoads = new Map<string, number>();
  private readonly recoveries = new Map<string, number>();
  private readonly causes = new Map<Placement, AssignmentCause>();

  constructor(readonly metadata: ClusterMetadata) {
    this.settings = clusterSettingsOf(metadata);
    this.nodes = [...metadata.nodes.values()].sort(byName);
    for (const index of metadata.indices.values()) {
      const { name, uuid, definition, filling } = index;
      const wantedReplicas = filling ? 0 : replicaCountOf(metadata, index);
      const shared = { index: name, uuid, settings: definition.settings, wantedReplicas, filling };
      for (const shard of shardsOf(index)) {
        this.placements.push({ ...shared, shard, copies: copiesOfShard(index, shard) });
      }
    }
    this.placements.sort((a, b) => priorityOf(b) - priorityOf(a));
    for (const placement of this.placements) this.tally(placement, 1);
  }

  isLive(node: string | null): node is string {
    return node !== null && this.metadata.nodes.has(node);
  }

  /** The copies that a node will have once all moves are done. */
  loadOf(node: string): number {
    return this.loads.get(node) ?? 0;
  }

  /** The same, of one index. */
  indexLoadOf(node: string, uuid: string): number {
    return this.indexLoads.get(`${uuid}/${node}`) ?? 0;
  }

  recoveriesOn(node: string): number {
    return this.recoveries.get(node) ?? 0;
  }

  /** A shard that changes more than once is recorded with its first cause. */
  change(placement: Placement, copies: Copies, cause: AssignmentCause): void {
    this.tally(placement, -1);
    placement.copies = copies;
    this.tally(placement, 1);
    if (!this.causes.has(placement)) this.causes.set(placement, cause);
  }

  assignments(): Assignment[] {
    return [...this.causes].map(([{ index, uuid, shard, copies }, cause]) => {
      return { index, uuid, shard, node: copies.primary!, replicas: copies.replicas, cause };
    });
  }

  private tally({ uuid, copies }: Placement, step: number): void {
    const add = (counts: Map<string, number>, key: string): unknown =>
      counts.set(key, (counts.get(key) ?? 0) + step);
    for (const node of [copies.primary, ...copies.replicas.map((replica) => replica.node)]) {
      if (node === null || moveFrom(copies, node)) continue;
      add(this.loads, node);
      add(this.indexLoads, `${uuid}/${node}`);
    }
    for (const { node, started, replaces } of copies.replicas) {
      if (!started) add(this.recoveries, node);
      if (replaces !== undefined) this.moves += step;
    }
  }
}

function priorityOf({ settings }: Placement): number {
  return Number(settings['index.priority'] ?? 1);
}
