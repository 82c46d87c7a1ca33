import type { Copies, Replica } from '../../state/shard-copies';

export function withReplica({ primary, replicas }: Copies, node: string, replaces?: string): Copies {
  return { primary, replicas: [...replicas, { node, started: false, replaces }] };
}

/** A copy that was to replace the one on `node` becomes a replica like any other. */
export function withoutReplica({ primary, replicas }: Copies, node: string): Copies {
  const others = replicas.filter((replica) => replica.node !== node);
  return {
    primary,
    replicas: others.map((replica) => (replica.replaces === node ? settled(replica) : replica)),
  };
}

/** The primary and the replica on `node` change roles. */
export function promoted({ primary, replicas }: Copies, node: string, wasLive: boolean): Copies {
  const successor = replicas.find((replica) => replica.node === node)!;
  const others = replicas.filter((replica) => replica !== successor);
  const copies = {
    primary: node,
    replicas: [...others, { node: primary!, started: wasLive }],
  };
  return successor.replaces === undefined ? copies : withoutReplica(copies, successor.replaces);
}

/** The copy that has caught up takes the place of the one that it replaces. */
export function moved(copies: Copies, target: Replica): Copies {
  if (target.replaces === copies.primary) return promoted(copies, target.node, true);
  return withoutReplica(copies, target.replaces!);
}

function settled({ node, started }: Replica): Replica {
  return { node, started };
}
