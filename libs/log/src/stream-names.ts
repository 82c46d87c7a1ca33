export interface StreamName {
  /** JetStream's name for the stream. */
  name: string;
  subject: string;
}

export const METADATA_STREAM: StreamName = { name: 'ANNAL_METADATA', subject: 'annal.log.metadata' };

export const INBOX_STREAM = 'ANNAL_INBOX';
export const REJECTED_STREAM = 'ANNAL_REJECTED';

const SHARD_STREAM = /^ANNAL_LOG_(.+)_\d+$/;

function checked(indexUuid: string): string {
  if (!/^[\w-]+$/.test(indexUuid)) throw new Error(`the uuid [${indexUuid}] cannot be part of a subject`);
  return indexUuid;
}

export function shardStream(indexUuid: string, shard: number): StreamName {
  return { name: `ANNAL_LOG_${checked(indexUuid)}_${shard}`, subject: `annal.log.${indexUuid}.${shard}` };
}

/** The subjects of an index's shards, or of every shard. */
export function shardSubjects(indexUuid?: string): string {
  return `annal.log.${indexUuid === undefined ? '*' : checked(indexUuid)}.*`;
}

export function indexUuidOf(streamName: string): string | undefined {
  return SHARD_STREAM.exec(streamName)?.[1];
}
