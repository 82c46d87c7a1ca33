asyncapi: 3.0.0
info:
  title: Annal
  version: 0.1.0
  description: The NATS subjects of Annal, as a producer or a reader of the log uses them. See events.md and formats.md.
  license: { name: Apache-2.0 }
defaultContentType: application/json

servers:
  embedded:
    host: 127.0.0.1:4222
    protocol: nats
    description: Opened by `annal serve --nats-port 4222`.
    security:
      - { type: userPassword, description: In `keys/nats-producer-url` of the data directory. }

channels:
  index:
    address: annal.index.{index}
    description: Stored in the stream ANNAL_INBOX until it is applied.
    parameters:
      index: { $ref: '#/components/parameters/index' }
    messages:
      write: { $ref: '#/components/messages/write' }
  bulk:
    address: annal.bulk.{index}
    description: Stored in the stream ANNAL_INBOX until it is applied.
    parameters:
      index: { $ref: '#/components/parameters/index' }
    messages:
      bulk: { $ref: '#/components/messages/bulk' }
  rejected:
    address: annal.rejected.{index}
    description: Stored in the stream ANNAL_REJECTED.
    parameters:
      index: { description: 'The end of the original subject, or `_` if that is no usable name.' }
    messages:
      rejected: { $ref: '#/components/messages/rejected' }
  shardLog:
    address: annal.log.{uuid}.{shard}
    description: Stored in the stream ANNAL_LOG_{uuid}_{shard}.
    parameters:
      uuid: { description: The index's uuid. }
      shard: { description: 'The shard, from 0.' }
    messages:
      shardRecords: { $ref: '#/components/messages/shardRecords' }
  metadataLog:
    address: annal.log.metadata
    description: Stored in the stream ANNAL_METADATA.
    messages:
      metadataEvent: { $ref: '#/components/messages/metadataEvent' }

operations:
  applyWrite: { action: receive, channel: { $ref: '#/channels/index' } }
  applyBulk: { action: receive, channel: { $ref: '#/channels/bulk' } }
  rejectMessage: { action: send, channel: { $ref: '#/channels/rejected' } }
  appendShardRecords: { action: send, channel: { $ref: '#/channels/shardLog' } }
  appendMetadataEvent: { action: send, channel: { $ref: '#/channels/metadataLog' } }

components:
  parameters:
    index: { description: 'An index, alias or data stream. It may contain dots.' }

  messages:
    write:
      summary: One write. The envelope of Nest's ClientProxy.emit is unwrapped.
      headers:
        allOf:
          - $ref: '#/components/schemas/inboxHeaders'
          - type: object
            properties:
              Annal-Id: { type: string, description: Needed for an update or a delete. }
              Annal-Op: { type: string, enum: [index, create, update, delete] }
              Annal-Version: { type: string, pattern: '^\d+$' }
              Annal-Version-Type: { type: string, enum: [external, external_gt, external_gte] }
      payload:
        type: object
        description: The document, or for an update the changed fields. The body of a delete is ignored.
      examples:
        - headers: { Annal-Id: boiler, Annal-Actor: sensor-7 }
          payload: { celsius: 20.5 }
    bulk:
      summary: Many writes, as the body of _bulk.
      contentType: application/x-ndjson
      headers: { $ref: '#/components/schemas/inboxHeaders' }
      payload: { type: string }
    rejected:
      summary: A refused message, with its own body and headers.
      contentType: application/octet-stream
      headers:
        type: object
        required: [Annal-Error, Annal-Original-Subject, Annal-Original-Sequence, Annal-Original-Time]
        properties:
          Annal-Error:
            type: string
            description: JSON with `type` and `reason`, and for a bulk `failed_items` and `failures`.
          Annal-Original-Subject: { type: string }
          Annal-Original-Sequence: { type: string, description: As in the acknowledgement of the publish. }
          Annal-Original-Time: { type: string, format: date-time }
          Annal-Original-Inbox: { type: string, description: Changes if the inbox is deleted and made anew. }
          Annal-Original-Nats-Msg-Id: { type: string }
          Annal-Original-Headers-Dropped:
            { type: string, description: Set if some were malformed or past 24 KB. }
      payload: { type: string, format: binary }
    shardRecords:
      summary: A batch of records, one to a line. The schema is that of a line.
      contentType: application/x-ndjson
      headers: { $ref: '#/components/schemas/logHeaders' }
      payload:
        oneOf:
          - $ref: '#/components/schemas/documentEvent'
          - $ref: '#/components/schemas/controlRecord'
    metadataEvent:
      summary: One change of the metadata. formats.md lists the types and their facts.
      contentType: application/x-ndjson
      headers: { $ref: '#/components/schemas/logHeaders' }
      payload:
        type: object
        required: [type, recorded_at, actor, command]
        properties:
          type: { type: string, examples: [index_created, aliases_changed, rolled_over] }
          recorded_at: { $ref: '#/components/schemas/micros' }
          actor: { type: [string, 'null'] }
          reason: { type: string }
          command: { type: string }

  schemas:
    micros: { type: integer, description: Microseconds since 1970. }
    inboxHeaders:
      type: object
      properties:
        Annal-Actor: { type: string }
        Annal-Reason: { type: string }
        Annal-Routing: { type: string }
        Nats-Msg-Id:
          { type: string, description: 'A repeat within the window, by default two minutes, is dropped.' }
        Content-Encoding: { type: string, enum: [gzip, deflate, identity] }
        Content-Type: { type: string, description: Only its charset counts. }
    logHeaders:
      type: object
      required: [Annal-Format, Annal-Crc32]
      properties:
        Annal-Format: { type: string, const: '1' }
        Annal-Crc32: { type: string, description: 'Of the body before compression, in hexadecimal.' }
        Content-Encoding: { type: string, const: gzip }
    documentEvent:
      type: object
      description: One version of one document.
      required: [seq_no, epoch, recorded_at, op, id, version, mapping_version, command]
      properties:
        seq_no: { type: integer, minimum: 0 }
        epoch: { type: integer }
        recorded_at: { $ref: '#/components/schemas/micros' }
        op: { type: string, enum: [index, update, delete, revert] }
        id: { type: string }
        version: { type: integer, format: int64 }
        routing: { type: string }
        actor: { type: string }
        reason: { type: string }
        mapping_version: { type: integer }
        command: { type: string }
        source: { type: object, description: The whole resulting source. A delete has none. }
    controlRecord:
      type: object
      description: A record with a `type` changes no document. Pass over types that you do not know.
      required: [type]
      properties:
        type: { type: string, examples: [epoch_started, time_marked, definition_changed] }
        epoch: { type: integer }
        recorded_at: { $ref: '#/components/schemas/micros' }
